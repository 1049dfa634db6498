// Interpolation between scattered points, as OpenFOAM's mapped conditions do it.
// A mapped condition builds it once for each set of points.
#pragma once

#include "core/session.h"
#include "core/tensor.h"

enum { MOST_SOURCES = 8 };

typedef struct {
    int count, points[MOST_SOURCES];
    double weights[MOST_SOURCES];
} Sources;

typedef struct Scatter Scatter;

// Linear over the Delaunay triangles of the points, in their plane; or the nearest point's value.
// `points` must outlive it.
Scatter *newScatter(const Vector *points, int count, bool takesNearest, Place place);
Sources sourcesAt(const Scatter *scatter, Vector position);
