// Biot's pore flow: ∂(S p + b e)/∂t = ∇·(κ ∇p), with e the skeleton's change of volume.
//
// A cell's e is blind to the shortest waves in p. The content makes up for them with
// −β ∇²p. With β = b² h²/(4M) and M = 2μ + λ, an undrained column's pressure is exactly local, and
// with more it is smooth. Cells with polynomials see those waves, and need none.
#pragma once

#include "physics/diffusion/diffusion.h"
#include "solid/solid.h"

typedef struct {
    Property conductivity, porosity; // m/s; and a share
    double specificWeight;
    double fluidCompliance, ownStorage; // 1/Pa: S is the porosity times the first, and the second
} PoreMaterial;

typedef struct {
    Solid *solid;
    const Scalar *pressure;
    Diffusion *diffusion;
    PoreMaterial *materials;
    double *storage;              // S V, of each cell
    double *smoothing;            // m³/Pa, at each flux point
    double rowScale;              // turns a flow into a force
    double *contentBefore, *gain; // m³, on each local node
    double *oldGain;              // of each owned node in the last step, for `backward`
    bool hasWarnedOfCollapse;
} Pores;

// Its owner is a Pores, as is the state of the two collective hooks below.
extern const ScalarEquation poreEquation;

// Refuses a case that has no one answer.
void checkDrainage(const void *state);
// From the solid's old time, and the new temperature.
bool beginPoreSubstep(void *state, double time, double step);
