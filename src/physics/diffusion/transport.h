// c ∂φ/∂t = ∇·(k ∇φ) + q for a scalar that the solid's motion does not change, by Newton's method.
// Both c and k may depend on φ.
//
// A physics reads the materials and the conditions into a Transport, and passes its hooks on to the
// functions below. All of them are collective.
#pragma once

#include "linearAlgebra/condensedFactors.h"
#include "linearAlgebra/linearSolver.h"
#include "physics/diffusion/diffusion.h"
#include "solid/stateBlocks.h"

typedef struct {
    Property conductivity, capacity;
    Load source; // per m³
} TransportMaterial;

typedef struct {
    Solid *solid;
    const Scalar *scalar;
    Diffusion *diffusion;
    TransportMaterial *materials;
    bool isPerMass;       // the capacity is, and so takes the density
    const char *gainName; // of its blocks in a checkpoint
    double tolerance;
    bool crossesInterfaces; // those that conduct

    bool isLinear;
    double *gain, *oldGain; // the content's, in each cell: over this step, and the last
    double oldStep;         // which is never cut
    LinearSolver *solver;
    CondensedFactors *factors; // in its place, where the cells have polynomials
} Transport;

// Its owner then sets the `materials`.
Transport *newTransport(Solid *solid, const Scalar *scalar, Diffusion *diffusion, double tolerance);
// Sets the conditions at the end of a step, and refuses those that have no answer.
void checkTransportStep(Transport *t, double time, double step);
// From the scalar's old values to its present ones. Returns it if that does not converge.
const Scalar *solveTransport(Transport *t, double time, double step);
// Takes up the interfaces as they are now.
void relinkTransport(Transport *t);
// For the next step's `backward`.
void endTransportStep(Transport *t, double step);
void addTransportBlocks(const Transport *t, StateBlocks *blocks);
