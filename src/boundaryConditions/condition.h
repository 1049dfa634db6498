// A boundary condition says, direction by direction, which displacement or traction holds.
// A type reads its parameters once, and is then asked for the FaceLoad at any place and time.
#pragma once

#include "caseFiles/fields.h"
#include "mesh/space.h"

typedef struct {
    int index; // in the patch
    Vector position, normal;
    double area;
    Moment moment;
    Vector before; // the displacement at the start of this substep
} FacePoint;

// On top of a face's own condition.
typedef struct {
    Vector force;    // N, however the face deforms
    double pressure; // on the deformed face
} FluidLoad;

static inline FluidLoad addFluidLoad(FluidLoad a, double factor, FluidLoad b)
{
    return (FluidLoad){addScaled(a.force, factor, b.force), a.pressure + factor * b.pressure};
}

static inline bool isWet(FluidLoad load)
{
    return load.pressure != 0 || dot(load.force, load.force) > 0;
}

// Starts as zero: a free surface.
typedef struct {
    Tensor fixed; // the projector on the directions in which `displacement` holds
    Vector displacement;
    // In the others, σ·n = traction − pressure n − spring·u − dashpot·∂u/∂t.
    Vector traction;
    double pressure;
    Tensor spring, dashpot;
    FluidLoad fluid;
    // In finite strain a load is per deformed area, unless it is dead. A pressure always turns.
    bool tractionIsDead, pressureIsDead;
    bool canTouch;     // a wall or another body
    bool absorbsWaves; // asks for the solid's impedance as the dashpot
} FaceLoad;

static inline bool isLoaded(const FaceLoad *load)
{
    return load->pressure != 0 || dot(load->traction, load->traction) > 0 || isWet(load->fluid);
}

static inline bool hasFoundation(const FaceLoad *load)
{
    return trace(load->spring) + trace(load->dashpot) > 0;
}

// Something fixed and smooth that an explicit model keeps its own surface nodes out of.
typedef struct Obstacle {
    Vector normal;
    // The force along the normal that keeps out a node which would reach `position`, and which a
    // force moves by `compliance`. It is negative if the node is clear.
    double (*force)(const struct Obstacle *obstacle, Vector position, Tensor compliance);
} Obstacle;

typedef struct {
    Vector position, normal;
    double area;
} PatchPoint;

// This rank's part of an undeformed patch.
typedef struct {
    const Space *space;
    Moment moment;
    bool isFiniteStrain;
    PatchPoint *points;
    int nPoints;
} PatchShape;

typedef struct Condition Condition;

enum {
    CONDITION_TAKES_SYMMETRY = 1, // it may stand on a symmetry patch, in place of the roller
    CONDITION_NEEDS_NO_FACES = 2
};

typedef struct {
    TypeInfo info;
    // Sets the condition's parameters. May be NULL.
    void (*read)(Condition *condition, Settings settings);
    void (*evaluate)(const void *parameters, const FacePoint *point, FaceLoad *load);
    unsigned traits;
    // Collective, before each evaluation: writes to the condition's `measures`. May be NULL.
    void (*measure)(const Condition *condition, const PatchShape *shape);
} ConditionType;

// What conditions need to know of their case.
typedef struct {
    bool pressurePulls;    // in tractionDisplacement, as in solidEquilibriumDisplacementFoam
    bool tractionsAreDead; // as in unsNonLinearGeometryTotalLagrangian
    bool isIncremental;    // the field is DD, whose fixedValue is added in every step
    bool takesObstacles;   // the model keeps to those by itself
    Vector gravity;        // that of constant/g, for the weight of a liquid
    Text *tuning;          // gains the keywords that only tune other programs
    const Case *foamCase;  // and the field's name, for conditions that have files
    const char *fieldName;
} Dialect;

struct Condition {
    const ConditionType *type; // NULL on empty, wedge and cyclic patches
    const char *name;
    const Patch *patch;
    Dict *dict; // may be NULL on a symmetry patch
    const void *parameters;
    void *measures;
    PatchRecord record;
    Function1 **functions; // of its loads
    int nFunctions;
    bool isPerFace; // a displacement is given as a list, so it has no value between the faces
    bool variesInTime;
    bool isInterface;         // a physics finds the force on it; see solid/interfaces
    const Obstacle *obstacle; // or NULL
    Dialect dialect;
};
