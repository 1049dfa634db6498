// Cohesive laws that are rigid until their strength is reached. See docs/fracture.md.
//
// As in contact, the traction t is found from a trial one, z = t + κ δ, with the opening δ and any
// stiffness κ above the law's steepest fall.
#pragma once

#include "solid/interfaces/interfaces.h"

typedef struct CohesiveLaw {
    bool softens; // linearly; else the traction stays at the strength, and then drops
    double sigmaMax, tauMax, GIc, GIIc;
    Place place;
} CohesiveLaw;

extern const Keyword cohesionKeywords[];
// `name` is the entry that names the law.
const CohesiveLaw *readCohesiveLaw(const Entry *name, Dict *coefficients);

typedef struct {
    const CohesiveLaw *law;
    Vector multiplier, trial, normal; // the first is t before the law has spoken
    double stiffness;
    Softening before;
    bool breaksNow; // a sudden drop waits for this, so that no Newton iterate can set it off
} CohesivePoint;

// Pa/m
double leastStiffness(const CohesiveLaw *law);
// Above 1, a traction is more than an intact face can carry.
double overstress(const CohesiveLaw *law, Vector traction, Vector normal);
Vector cohesiveTraction(const CohesivePoint *point, Softening *after);
// ∂t/∂z. Without `withSoftening`, the fall of the traction is left out.
Tensor cohesiveTangent(const CohesivePoint *point, bool withSoftening);
