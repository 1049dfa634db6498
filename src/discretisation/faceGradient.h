// The damped gradient at a flux point: G = Ḡ + (A j) ⊗ n, with the jump
// j = (u_right − u_left − ½(G_left + G_right)·d)/(n·d). See docs/method.md.
// A variant has forms for Ḡ and j instead, and its own A.
// In finite strain j is first turned back into the undeformed solid, and the correction forward.
#pragma once

#include "discretisation/discretisation.h"

// For cells, and for the surface faces that need one. The ghosts of `u` must be fresh.
void findNodeGradients(const Discretisation *d, const Vector *u, Tensor *gradients);
// Only for the surface faces and their cells.
void findSurfaceGradients(const Discretisation *d, const Vector *u, Tensor *gradients);
// With the hoop strain, in a wedge.
Tensor gradientInCell(const Discretisation *d, int cell, const Vector *u, const Tensor *gradients);
Tensor gradientAtPoint(const Discretisation *d, int point, const Vector *u,
                       const Tensor *gradients);
// The same at `count` points, with their (n·d) j, turned back in finite strain.
void gradientsAtPoints(const Discretisation *d, int first, int count, const Vector *u,
                       const Tensor *gradients, Tensor *results, Quad *jumps);
// Ḡ, with the hoop strain.
Tensor meanGradient(const Discretisation *d, int point, const Vector *u, const Tensor *gradients);
// The stress that gives a variant's force: only along the point's axis, and with its stabilisation.
Tensor variantStress(const Discretisation *d, int point, const Vector *u, double modulus,
                     Tensor stress);
Vector forceAtPoint(const Discretisation *d, int point, const Tensor *stress);

// ∂force/∂G: the change of force is Σ_l byColumn[l]·(column l of the change of G).
typedef struct {
    Tensor byColumn[3];
} ForceTangent;

// `tangent` holds ∂stress[i][j]/∂G[k][l] in row 3i + j and column 3k + l.
ForceTangent forceTangent(const Discretisation *d, int point, const double *tangent);

// The force from a change v ⊗ w of G is this times v.
static inline Tensor tangentAlong(const ForceTangent *tangent, Vector w)
{
    return tensorAddScaled(
        tensorAddScaled(tensorScale(w.c[0], tangent->byColumn[0]), w.c[1], tangent->byColumn[1]),
        w.c[2], tangent->byColumn[2]);
}

// The same slope, by the two parts of a flux point's gradient: Ḡ, and (n·d) j.
typedef struct {
    ForceTangent byMean;
    Tensor byJump;
} PointTangent;

PointTangent pointTangent(const Discretisation *d, int point, const Vector *u,
                          const Tensor *gradients, const ForceTangent *tangent);

static inline double radiusAtPoint(const Discretisation *d, const FluxPoint *point)
{
    return radiusOf(&d->mesh->space, addScaled(d->mesh->cellCentre[point->left],
                                               1 - point->leftWeight, point->delta));
}
