#include "solidModels/runaway.h"

#include "solid/physics.h"

// Within a substep in finite strain, the other branches of a balance lie further off than these.
static const double largestStrainStep = 0.4, largestTurn = PI / 3;
// In small strain, a collapse reaches this at once, and no sound answer does.
static const double largestSmallStrain = 2;

// The step's logarithmic strain or its rotation, roughly, over the most that is allowed.
static double stepSize(Tensor before, Tensor after)
{
    const Tensor F = product(deformation(after), inverse(deformation(before))),
                 b = product(F, transpose(F));
    const Tensor strain = tensorScale(0.25, tensorAddScaled(b, -1, inverse(b)));
    const double cosine = (trace(F) / sqrt(trace(b) / 3) - 1) / 2;
    return fmax(sqrt(doubleDot(strain, strain)) / largestStrainStep,
                (1 - cosine) / (1 - cos(largestTurn)));
}

static bool accumulatesStrain(const Solid *solid)
{
    bool accumulates = isFiniteStrain(solid);
    FOR_EACH_PHYSICS (p, solid, letsStrainAccumulate)
        accumulates = true;
    return accumulates;
}

// A cell's polynomial may be steep beside a sharp corner, so only its mean counts.
static Tensor gradientOf(const Solid *solid, int item, const Vector *u, const Tensor *gradients)
{
    return solid->cells ? gradientInCell(solid->d, item, u, gradients)
                        : gradientAtPoint(solid->d, item, u, gradients);
}

bool hasRunAway(const Solid *solid, bool isDisplaced, Vector *worst)
{
    const Discretisation *d = solid->d;
    Tensor *before = NEW(Tensor, localCount(d->halo));
    Vector *u =
        memcpy(NEW(Vector, localCount(d->halo)), solid->old.u, (size_t)d->nNodes * sizeof(Vector));
    updateGhosts(d->halo, u, sizeof(Vector));
    d->operations->findNodeGradients(d, u, before);
    const bool accumulates = isDisplaced || accumulatesStrain(solid);
    Least least = {0};
    for (int i = 0; i < (solid->cells ? d->nCells : d->nFlux); i++) {
        const Tensor now = gradientOf(solid, i, solid->u, solid->gradients),
                     then = accumulates ? gradientOf(solid, i, u, before) : (Tensor){0},
                     strain = smallStrain(tensorAddScaled(now, -1, then));
        const double excess = isFiniteStrain(solid)
                                  ? stepSize(then, now)
                                  : sqrt(doubleDot(strain, strain)) / largestSmallStrain;
        keepLeast(&least, -excess, solid->mesh->cellCentre[solid->cells ? i : cellOfPoint(d, i)]);
    }
    release(u);
    release(before);
    least = leastOfAll(least);
    *worst = least.position;
    return least.value < -1;
}
