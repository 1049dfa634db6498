// Small motions about a static state, which frequencies, buckling and harmonic response share.
// Such an analysis refuses what it cannot take, starts, loads the solid, and takes that state as
// its base. It can then factorise a matrix, solve with it, and show any motion as the results. A
// motion is a vector of the solid's unknowns. All are collective.
#pragma once

#include "simulation/simulation.h"
#include "solid/interfaces/interfaces.h"
#include "solid/unknowns.h"

typedef struct {
    Simulation *simulation;
    Solid *solid;
    Unknowns *base;
    double *baseResults;
    Constraints constraints; // of any interfaces
    Vector *onNodes;         // room, over the local nodes
    double *right;           // and over the unknowns
} SmallMotions;

// For an analysis's reader. It makes the solid static.
void readSmallMotions(Simulation *simulation, Place place, bool needsMass);
// Sets the loads of the end time, and logs what was understood.
void startSmallMotions(Simulation *simulation);
// Solves for those loads, if there are any. Returns whether there are.
bool loadStatically(Simulation *simulation);
SmallMotions *takeBase(Simulation *simulation);
// The base's own matrix, with so much more of the mass and of the geometric stiffness.
void factoriseShifted(const SmallMotions *s, double mass, double geometric);
// With that matrix. The first is for a residual, and the second for the forces in `onNodes`.
void solveMotion(const SmallMotions *s, const double *residual, double *motion);
void solveForForces(const SmallMotions *s, double *motion);
// With the mass matrix BᵀB: these give Bx, which is three numbers for each integration point, and
// solve for the forces Bᵀy.
void weigh(const SmallMotions *s, const double *motion, double *weighed);
void solveForWeighed(const SmallMotions *s, const double *weighed, double *motion);
// Makes `factor` times a motion the solid's displacement, and the results its own.
void showMotion(const SmallMotions *s, const double *motion, double factor);

static inline int weighedCount(const Solid *solid)
{
    return 3 * solid->d->nPoints;
}
