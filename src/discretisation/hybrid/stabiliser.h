// What holds a hybrid cell's nodes to its polynomial q. The jumps j are the nodes' values less q's,
// and G − ∇q is their gradient. With the mean deformation gradient F in finite strain, and the
// slips s, the jumps e = Fᵀj − s store the energy ½ m e·S e, where
//     e·S e = β/h Σ_F ∫ e·M̂ e dA + γ ∫ |G(e)|² dV
// That energy defines a von Mises stress, which a radial return keeps within the strength.
#pragma once

#include "discretisation/hybrid/cellPolynomials.h"

// For the table of cell operations.
double stabiliseHybridCell(const Discretisation *d, int index, const Vector *u,
                           const Stabiliser *stabiliser, Vector *slips, Vector *forces);
// Its derivative. `room` has stabiliserRoom() numbers for a cell of so many nodes.
void addStabiliserStiffness(const Discretisation *d, int index, const Vector *u,
                            const Stabiliser *stabiliser, double *room, Dense stiffness);

// The same for a scalar, with no more than the jumps.
void addScalarStabiliser(const Discretisation *d, int index, double *room, Dense matrix);

static inline size_t stabiliserRoom(size_t count)
{
    return count * (4 * count + 6 * MOST_MODES + 9);
}
