// Finds, for any law, the strain in one direction that leaves no normal stress in it.
#include "materialLaws/response.h"

enum { MOST_ITERATIONS = 40 };

typedef struct {
    Response inner;
    Tensor direction; // nn
    bool finiteStrain;
} Parameters;

// C:nn, nn:C and nn:C:nn
typedef struct {
    Tensor column, row;
    double pivot;
} Coupling;

static Coupling couplingOf(const Tangent *tangent, Tensor direction)
{
    Coupling coupling = {0};
    for (int k = 0; k < 9; k++) {
        const double weight = direction.c[k / 3][k % 3];
        for (int i = 0; weight != 0 && i < 9; i++) {
            coupling.column.c[i / 3][i % 3] += tangent->c[i][k] * weight;
            coupling.row.c[i / 3][i % 3] += weight * tangent->c[k][i];
        }
    }
    coupling.pivot = doubleDot(direction, coupling.column);
    return coupling;
}

// One Newton step, which never takes more than half of the thickness. False if it was negligible;
// otherwise the stress is out of date, and is left as not a number.
static bool relax(const LawBatch *batch, int i, const Parameters *p)
{
    const Tensor direction = p->direction;
    const Coupling coupling = couplingOf(&batch->tangent[i], direction);
    const double step = -doubleDot(batch->stress[i], direction) / coupling.pivot;
    const bool counts =
        fabs(step) > 1e-15 + 1e-10 * sqrt(doubleDot(batch->gradient[i], batch->gradient[i]));
    const double thickness = 1 + doubleDot(batch->gradient[i], direction);
    batch->gradient[i] = tensorAddScaled(
        batch->gradient[i], p->finiteStrain ? fmax(step, -thickness / 2) : step, direction);
    batch->stress[i] =
        counts ? spherical(NAN) : tensorAddScaled(batch->stress[i], step, coupling.column);
    return counts;
}

static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Parameters *p = parameters;
    Tangent tangents[BATCH_SIZE];
    LawBatch inner = *batch;
    inner.tangent = tangents;
    bool moved = true;
    for (int iteration = 0; moved && iteration < MOST_ITERATIONS; iteration++) {
        respond(p->inner, &inner);
        moved = false;
        for (int i = 0; i < batch->count; i++)
            moved |= relax(&inner, i, p);
    }
    for (int i = 0; batch->tangent && i < batch->count; i++) {
        const Coupling coupling = couplingOf(&tangents[i], p->direction);
        batch->tangent[i] = tangents[i];
        addToTangent(&batch->tangent[i], -1 / coupling.pivot, coupling.column, coupling.row);
        if (batch->thinning)
            batch->thinning[i] = tensorScale(-1 / coupling.pivot, coupling.row);
    }
}

Response withPlaneStress(Response response, Vector normal, bool finiteStrain)
{
    const Parameters parameters = {response, outer(normal, normal), finiteStrain};
    return (Response){evaluate, duplicate(&parameters, 1, sizeof parameters)};
}
