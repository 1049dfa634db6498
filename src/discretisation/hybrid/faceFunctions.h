// A face's quadrature, and the functions φ that its unknowns multiply: 1, its coordinates and, if
// it is warped, its height. They are orthonormal in the mean, and the same from either side.
// The checkpoint's moments are those of these functions, so their axes and order must stay.
#pragma once

#include "discretisation/operations.h"
#include "mesh/mesh.h"

typedef struct {
    Vector offset, area; // from the face's origin; and dS, out of its owner. In solved directions
    double share;        // of the face, in a mean over it
    double phi[MOST_FACE_NODES];
} QuadraturePoint;

// In a wedge it is an edge of the section, with a thickness of one.
typedef struct {
    Vector origin, centre; // the latter from the former
    Vector normal;
    double area;
    QuadraturePoint *points;
    int nPoints, nFunctions;
    Vector slopes[MOST_FACE_NODES]; // of φ, which is zero at the centre but for the first
    double warp;                    // the root mean square of its height, m
} FaceRule;

// How many points the rule of a face with so many corners may need.
int quadratureRoom(int nCorners);
// With the warp's function last, whether or not that is wanted. It keeps `room`.
FaceRule findFaceRule(const Mesh *mesh, int face, bool isOnSurface, QuadraturePoint *room);
// The same for the edge that a cell of a wedge has on the axis. It has no points if there is none.
FaceRule findAxisRule(const Mesh *mesh, const int *faces, int nFaces, QuadraturePoint *room);
// An order of positions that round-off does not change, since no mesh favours its direction.
int compareAlongSkew(Vector a, Vector b);
// The mean of φ (x − centre).
Vector armOf(const FaceRule *rule, int function);

static inline Vector centreOf(const FaceRule *rule)
{
    return add(rule->origin, rule->centre);
}
