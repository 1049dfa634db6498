// Finds, for any law, the strain in one direction that leaves no normal stress in it.
#include "core/memory.h"
#include "materialLaws/law.h"

enum { MOST_ITERATIONS = 30 };

typedef struct {
    Law inner;
    Tensor direction; // nn
} Parameters;

// C:nn, nn:C and nn:C:nn
typedef struct {
    double column[9], row[9], pivot;
} Coupling;

static Coupling couplingOf(const Tangent *tangent, Tensor direction)
{
    Coupling coupling = {0};
    for (int k = 0; k < 9; k++) {
        const double weight = direction.c[k / 3][k % 3];
        for (int i = 0; weight != 0 && i < 9; i++) {
            coupling.column[i] += tangent->c[i][k] * weight;
            coupling.row[i] += weight * tangent->c[k][i];
        }
    }
    for (int i = 0; i < 9; i++)
        coupling.pivot += direction.c[i / 3][i % 3] * coupling.column[i];
    return coupling;
}

static void condense(const Tangent *full, Tensor direction, Tangent *reduced)
{
    const Coupling coupling = couplingOf(full, direction);
    for (int i = 0; i < 9; i++)
        for (int k = 0; k < 9; k++)
            reduced->c[i][k] =
                full->c[i][k] - coupling.column[i] * coupling.row[k] / coupling.pivot;
}

// One Newton step; false if none was needed.
static bool relax(const LawBatch *batch, int i, Tensor direction)
{
    const double step =
        -doubleDot(batch->stress[i], direction) / couplingOf(&batch->tangent[i], direction).pivot;
    if (!(step * step > 1e-28 * doubleDot(batch->gradient[i], batch->gradient[i])))
        return false;
    batch->gradient[i] = tensorAddScaled(batch->gradient[i], step, direction);
    return true;
}

static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Parameters *p = parameters;
    Tangent tangents[BATCH_SIZE];
    LawBatch inner = *batch;
    inner.tangent = tangents;
    bool moved = true;
    for (int iteration = 0; moved && iteration < MOST_ITERATIONS; iteration++) {
        evaluateLaw(p->inner, &inner);
        moved = false;
        for (int i = 0; i < batch->count; i++)
            moved |= relax(&inner, i, p->direction);
    }
    for (int i = 0; batch->tangent && i < batch->count; i++)
        condense(&tangents[i], p->direction, &batch->tangent[i]);
}

Law withPlaneStress(Law law, Vector normal)
{
    const Parameters parameters = {law, outer(normal, normal)};
    return (Law){evaluate, duplicate(&parameters, 1, sizeof parameters)};
}
