#include "materialLaws/planeStress.h"

// Enough for bisection alone to reach round-off.
enum { MOST_ITERATIONS = 80 };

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

// What is known of where a point's normal strain lies.
typedef struct {
    double low, high;
    double lastStrain, lastStress;
    int nSteps;
} Bracket;

// Newton's step, unless it leaves the bracket, as it can where a law has yielded.
static double safeStep(Bracket *bracket, double strain, double stress, double slope, double reach)
{
    // A tangent by differences may straddle a kink, as where a fibre engages. The secant does not.
    if (++bracket->nSteps > 8 && strain != bracket->lastStrain)
        slope = (stress - bracket->lastStress) / (strain - bracket->lastStrain);
    bracket->lastStrain = strain;
    bracket->lastStress = stress;
    *(stress > 0 ? &bracket->high : &bracket->low) = strain;
    const double target = strain - stress / slope;
    if (stress == 0 || !isfinite(stress))
        return stress;
    if (slope > 0 && target >= bracket->low && target <= bracket->high &&
        fabs(target - strain) <= reach)
        return target - strain;
    return isfinite(bracket->high - bracket->low) ? (bracket->low + bracket->high) / 2 - strain
                                                  : copysign(reach, -stress);
}

// One step. False if it was negligible; otherwise the stress is out of date, and is left as not a
// number.
static bool relax(const LawBatch *batch, int i, Tensor direction, Bracket *bracket)
{
    const Coupling coupling = couplingOf(&batch->tangent[i], direction);
    const double size = sqrt(doubleDot(batch->gradient[i], batch->gradient[i]));
    const double step =
        safeStep(bracket, doubleDot(batch->gradient[i], direction),
                 doubleDot(batch->stress[i], direction), coupling.pivot, fmax(4 * size, 0.01));
    const bool counts = fabs(step) > 1e-15 + 1e-12 * size;
    bracket->nSteps *= counts;
    batch->gradient[i] = tensorAddScaled(batch->gradient[i], step, direction);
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
    Bracket brackets[BATCH_SIZE];
    for (int i = 0; i < batch->count; i++)
        brackets[i] = (Bracket){.low = p->finiteStrain ? -1 : -INFINITY, .high = INFINITY};
    bool moved = true;
    for (int iteration = 0; moved && iteration < MOST_ITERATIONS; iteration++) {
        respond(p->inner, &inner);
        moved = false;
        for (int i = 0; i < batch->count; i++)
            moved |= relax(&inner, i, p->direction, &brackets[i]);
    }
    for (int i = 0; batch->tangent && i < batch->count; i++) {
        const Coupling coupling = couplingOf(&tangents[i], p->direction);
        batch->tangent[i] = tangents[i];
        const double factor = coupling.pivot > 0 ? -1 / coupling.pivot : 0;
        addToTangent(&batch->tangent[i], factor, coupling.column, coupling.row);
        if (batch->thinning)
            batch->thinning[i] = tensorScale(factor, coupling.row);
    }
}

Response withPlaneStress(Response response, Vector normal, bool finiteStrain)
{
    const Parameters parameters = {response, outer(normal, normal), finiteStrain};
    return (Response){evaluate, duplicate(&parameters, 1, sizeof parameters)};
}
