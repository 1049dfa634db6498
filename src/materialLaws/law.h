// A material law is a pure function over a batch of points. It knows no mesh, file or solver.
#pragma once

#include "dictionary/values.h"

enum { BATCH_SIZE = 32 };

// c[3i + j][3k + l] = ∂stress[i][j]/∂gradient[k][l]
typedef struct {
    double c[9][9];
} Tangent;

static inline Tensor applyTangent(const Tangent *tangent, Tensor change)
{
    Tensor result = {0};
    for (int i = 0; i < 9; i++)
        for (int k = 0; k < 9; k++)
            result.c[i / 3][i % 3] += tangent->c[i][k] * change.c[k / 3][k % 3];
    return result;
}

typedef struct {
    int count;        // at most BATCH_SIZE
    Tensor *gradient; // of displacement; plane stress fills in its out-of-plane part
    Tensor *stress;
    Tangent *tangent; // NULL if not wanted
} LawBatch;

typedef struct {
    void (*evaluate)(const void *parameters, const LawBatch *batch);
    const void *parameters;
} Law;

typedef struct {
    TypeInfo info;
    const void *(*read)(Settings settings);
    void (*evaluate)(const void *parameters, const LawBatch *batch);
} LawType;

extern const Registry materialLaws;

static inline void evaluateLaw(Law law, const LawBatch *batch)
{
    law.evaluate(law.parameters, batch);
}

// The same law with no normal stress in one direction.
Law withPlaneStress(Law law, Vector normal);
