// What the solid asks of a physics. Each is a folder under src/physics, which fills one PhysicsType
// and has one line in the table there. The solid, Newton's method, the checkpoint and the results
// loop over those that a case has.
//
// A physics acts on the solid in three ways: by a scalar field (scalars.h), which reaches the laws
// through a wrapper (materialLaws/wrappers.h); by constraints between surface faces
// (interfaces/interfaces.h); or by the hooks below. Every hook may be NULL, and is collective
// unless it takes a face.
#pragma once

#include "discretisation/nodeFields.h"
#include "solid/inputs.h"
#include "solid/solid.h"

struct Constraints;
struct LineSearch;
struct StateBlocks;

typedef enum { STEP_NOT_TAKEN, STEP_TAKEN, STEP_FAILED } StepOutcome;
typedef enum { NO_EVENT, STATE_CHANGED, NODES_CHANGED } Event;

typedef struct {
    const char *feature; // such as "pore pressure", for a model or a method that refuses it

    bool letsStrainAccumulate; // without bound, so that only a step's strain shows a runaway

    // What it adds to the language of a case.
    const WrapperType *wrapper;
    const ConditionType *const *conditions; // of the displacement; ends with NULL
    const Registry *fieldConditions;        // of its own field
    void (*listKeywords)(void);

    // Reading, in this order. The first two come before there is a solid.
    // The faces of the mesh that are to be cut, and left loose; or NULL.
    bool *(*findLooseFaces)(Inputs *inputs, const Method *method);
    // The wrapper that OpenFOAM's own properties imply; or NULL.
    const Wrapper *(*findHostWrapper)(Inputs *inputs);
    // After the materials and the conditions. Returns its state, or NULL if the case has none of
    // it.
    void *(*read)(Solid *solid, Inputs *inputs);
    // When the solid has its arrays, and again whenever its nodes change.
    void (*prepare)(void *state);
    // Sets its initial field. A checkpoint is read after that.
    void (*readStart)(void *state, const Inputs *inputs);
    void (*checkStart)(const void *state, const Inputs *inputs);
    // For a dry run that lists every fault: the name of its field, if the case seems to solve it.
    const char *(*findFieldToCheck)(Inputs *inputs);

    // A step. The first is for one that is only looked at, and refuses what has no answer.
    void (*checkStep)(void *state, double time, double step);
    // Finds its scalar for the end of the step, if that is no unknown. Returns the scalar if it
    // fails.
    const Scalar *(*solveStep)(void *state, double time, double step);
    // `step` is zero if it has failed.
    void (*endStep)(void *state, double step);

    // A substep. The first two return whether the Jacobian's coefficients, or the supports,
    // changed.
    bool (*beginSubstep)(void *state, double time, double step);
    bool (*setSupports)(void *state);
    void (*checkSupports)(const void *state);
    // For the residual and the Jacobian.
    void (*addConstraints)(const void *state, struct Constraints *constraints);
    // The directions in which those can hold a surface face.
    Tensor (*heldDirections)(const void *state, int surfaceFace);
    // In place of one ordinary iteration of Newton's method.
    StepOutcome (*takeNewtonStep)(void *state, struct LineSearch *search);
    // Once the forces balance. After an event they are balanced again.
    Event (*afterBalance)(void *state);
    void (*accept)(void *state);
    void (*revert)(void *state);

    // Its old time, for a checkpoint and for undoing a step.
    void (*addBlocks)(void *state, struct StateBlocks *blocks);
    // Over the mesh's faces: marks those that are open, and opens and unmarks those that it can.
    void (*markOpenFaces)(const void *state, bool *isOpen);
    void (*reopenFaces)(void *state, bool *isOpen);

    // Results. `areas` are those of the deformed surface faces.
    void (*logInput)(const void *state);
    void (*writeFields)(const void *state, const Vector *areas, Destination destination);
    void (*logOutcome)(const void *state, const Vector *areas);
} PhysicsType;

typedef struct Physics {
    const PhysicsType *type;
    void *state;
    struct Physics *next;
} Physics;

// Over those of a solid that have a hook, or a trait.
// clang-format off
#define FOR_EACH_PHYSICS(p, solid, hook)                              \
    for (const Physics *(p) = (solid)->physics; (p); (p) = (p)->next) \
        if ((p)->type->hook)
// clang-format on
