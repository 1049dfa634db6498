// What the solvers see of a material: any law with its mean stress, initial stress and tangent,
// over a batch of points, and perhaps in plane stress.
#pragma once

#include "dictionary/property.h"
#include "materialLaws/law.h"

// So that a batch's gradients, stresses and tangents fit in the first cache.
enum { BATCH_SIZE = 32 };

typedef struct {
    int count;        // at most BATCH_SIZE
    Tensor *gradient; // of displacement; plane stress fills in its out-of-plane part
    Tensor *stress;   // force per undeformed area: the first Piola-Kirchhoff stress
    const double *oldState;
    double *newState;
    double time, step;
    // These may be NULL.
    Tangent *tangent;
    const double *meanStress;    // where it is an unknown of its own
    const MaterialPoint *points; // without them, the material is in its reference state
    const Surroundings *surroundings;
    const Law *law;       // for a wrapped response: in place of the one with mean constants
    Tensor *thinning;     // with a tangent, in plane stress: ∂(normal strain)/∂gradient
    unsigned idleColumns; // a bit for each column of the tangent that will not be used
} LawBatch;

typedef struct {
    void (*evaluate)(const void *parameters, const LawBatch *batch);
    const void *parameters;
} Response;

static inline void respond(Response response, const LawBatch *batch)
{
    response.evaluate(response.parameters, batch);
}

// Some of a batch's points, each with `stateSize` numbers of state.
LawBatch partOfBatch(const LawBatch *batch, int first, int count, int stateSize);
// Keeps the pointer.
Response responseOf(const Law *law);

// The mean stress over the bulk modulus, and its derivative by the gradient.
double dilation(const Law *law, Tensor gradient, Tensor *derivative);
// The change of volume that a mean stress makes, and its derivative by that.
double volumeStrainAt(const Law *law, double meanStress, double *compliance);
double meanStressOf(const Law *law, Tensor gradient);
Tensor cauchyStress(const Law *law, Tensor gradient, Tensor stress);
