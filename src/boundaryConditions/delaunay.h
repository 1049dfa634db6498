// The only user of Qhull.
#pragma once

#include "core/session.h"

// Its corners may repeat, which makes it a segment or a point.
typedef struct {
    int corner[3];
} Simplex;

// The Delaunay triangles of points (x, y) that do not all lie on a line.
Simplex *triangulate(double *xy, int nPoints, Place place, int *nTriangles);
