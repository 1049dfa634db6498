// Flat polygons, cut by planes.
// Overlaps between faces are found with them.
#pragma once

#include "core/tensor.h"

enum { MOST_POLYGON_CORNERS = 64 };

typedef struct {
    int count;
    Vector at[MOST_POLYGON_CORNERS];
} Polygon;

// Keeps what lies within a convex outline, seen along the normal that the outline runs round.
void clipPolygon(Polygon *polygon, const Vector *outline, int nCorners, Vector normal);
// Its area as seen along the normal. Adds ∫ x dA to `moment`.
double projectedArea(const Polygon *polygon, Vector normal, Vector *moment);
// The same area's ∫ x ⊗ x dA.
Tensor projectedSecondMoment(const Polygon *polygon, Vector normal);
