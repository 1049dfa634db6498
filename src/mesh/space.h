// The directions that are solved for: three, or fewer with empty or wedge patches. What is special
// about a wedge is answered here and in the discretisation, so that nothing above need ask.
#pragma once

#include <stdbool.h>

#include "core/tensor.h"

typedef struct {
    int nDimensions;
    Vector basis[3]; // orthonormal, the solved directions first
    Tensor projector;
    int nThin; // the directions after the solved ones in which plane strain or stress holds
    // The rigid motions that cause no strain.
    int nTranslations, nRotations;
    Vector translations[3], rotations[3];
    bool axisymmetric; // then the basis is radial, axial, hoop
    Vector origin;     // on the axis
    Vector hoop;       // along which a wedge stretches as it moves out; else zero
} Space;

struct Mesh;

// Collective.
Space findSpace(const struct Mesh *mesh);
// Such as "2-D, plane strain normal to (0 0 1)".
const char *describeSpace(const Space *space, bool planeStress);
// What else than the supports balances the loads, as a sentence; or NULL.
const char *describeHiddenReaction(const Space *space);
// A mesh point's displacement, from that of the solved section.
Vector offSection(const struct Mesh *mesh, Vector position, Vector u);

// How far some points reach in a direction that is not solved.
typedef struct {
    double least, most;
    const char *measure, *cause; // words for a message: of those numbers, and of what sets them
} Depth;

Depth findDepth(const Space *space, const Vector *points, int count, Vector direction);

static inline Vector inSpace(const Space *space, Vector a)
{
    return space->nDimensions == 3 ? a : apply(space->projector, a);
}

// Its components along the basis.
static inline Tensor inBasis(const Space *space, Tensor t)
{
    Tensor basis;
    FOR_EACH_AXIS (i)
        FOR_EACH_AXIS (k)
            basis.c[i][k] = space->basis[i].c[k];
    return pushForward(basis, t);
}

static inline double radiusOf(const Space *space, Vector position)
{
    return dot(subtract(position, space->origin), space->basis[0]);
}

// The part of the gradient that no change of u within the solved directions shows: u_r/r.
static inline Tensor hoopGradient(const Space *space, Vector position, Vector u)
{
    return space->axisymmetric
               ? outer(scale(dot(u, space->basis[0]) / radiusOf(space, position), space->hoop),
                       space->hoop)
               : (Tensor){0};
}

// Whether the centrifugal force about an axis keeps to the space's symmetry.
bool allowsSpin(const struct Mesh *mesh, Vector origin, Vector axis);

// Whether the mesh stands for a body that is many times its size, so that a total is ambiguous.
static inline bool isPartOfBody(const Space *space)
{
    return space->axisymmetric;
}
