// The solid's unknowns as a solver sees them: one vector, with blockSize() numbers for each owned
// node. Those are its displacement in the space's basis, and then perhaps the scalar unknown of its
// material, in units of scalarUnit(), which makes that a length too. The cells' own unknowns come
// after all nodes', in the same unit.
#pragma once

#include "solid/solid.h"

static inline bool hasScalarUnknowns(const Solid *solid)
{
    return solid->scalars.nUnknowns > 0;
}

// One that is a field of its own, and not the mean stress; or NULL.
static inline const Scalar *firstUnknownField(const Solid *solid)
{
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        if (s->name)
            return s;
    return NULL;
}

static inline int blockSize(const Solid *solid)
{
    return solid->mesh->space.nDimensions + hasScalarUnknowns(solid);
}

// Pa/m: every scalar unknown is a stress.
static inline double scalarUnit(const Solid *solid)
{
    return solid->stiffest.shearModulus / solid->scales.cellSize;
}

static inline int unknownCount(const Solid *solid)
{
    return solid->d->nNodes * blockSize(solid) + solid->inCells.count;
}

// The place of a node's scalar in that vector.
static inline int scalarRow(const Solid *solid, int node)
{
    return (node + 1) * blockSize(solid) - 1;
}

// NULL if its material has none. A face between cells with polynomials may have either's.
static inline const Scalar *unknownAt(const Solid *solid, int node)
{
    if (solid->cells)
        FOR_EACH_UNKNOWN (s, &solid->scalars)
            return s;
    return solid->scalars.unknownOf[solid->d->materialOf[node]];
}

Vector unpackNode(const Solid *solid, const double *unknowns, int node);
void packNode(const Solid *solid, Vector value, double *unknowns, int node);
// False where it is fixed, follows a twin, or is not used.
bool isFreeScalar(const Solid *solid, int node);

// A copy of them all, to go back to. Free it with release().
typedef struct Unknowns Unknowns;
Unknowns *copyUnknowns(const Solid *solid);
void restoreUnknowns(Solid *solid, const Unknowns *copy);
// Adds factor · step in the free directions. Collective, as is the next.
void moveSolid(Solid *solid, double factor, const double *step);
// Gives the ghosts, and the nodes that follow others, their values.
void shareUnknowns(Solid *solid);
