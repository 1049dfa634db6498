// The only user of Qhull.
// It triangulates scattered points, for the interpolation between them.
#pragma once

#include "core/session.h"

// Its corners may repeat, which makes it a segment or a point.
typedef struct {
    int corner[3];
} Simplex;

// The Delaunay triangles of points (x, y) that do not all lie on a line.
Simplex *triangulate(double *xy, int nPoints, Place place, int *nTriangles);
