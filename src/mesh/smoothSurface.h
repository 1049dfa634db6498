// The smooth surface that a patch's flat faces stand for. It is fitted to the mesh's points, over
// the faces whose kinks are under a feature angle, and is exact for a cylinder or a sphere.
#pragma once

#include "mesh/mesh.h"

// Near one face. At an offset x from its centre, the surface lies (height − ½ x·K x) along the
// normal. K is positive where the solid is convex, and zero if the face is flat.
typedef struct {
    bool isCurved;
    Vector normal;    // out of the solid, and through the face's centre
    double height;    // m
    Tensor curvature; // K, 1/m
} SmoothFace;

// Collective. One for each boundary face. `featureAngle` is in radians.
SmoothFace *fitSmoothSurface(const Mesh *mesh, double featureAngle);

// From the surface to a position at that offset from the face's centre, and positive outside the
// solid. It is exact for a cylinder or a sphere, since an interference is far less than the sag.
double distanceFrom(const SmoothFace *face, Vector offset);
// Of the surface, where it is nearest to that position.
Vector normalAt(const SmoothFace *face, Vector offset);
