#include "solidModels/stability.h"

#include "linearAlgebra/arnoldi.h"
#include "solid/cells/confinement.h"
#include "solid/interfaces/interfaces.h"
#include "solid/unknowns.h"

// Enough to show a negative eigenvalue that is up to about a hundred times as far from zero as the
// nearest.
enum { ARNOLDI_STEPS = 8 };
// A matrix from within this imbalance of the balance speaks for it.
static const double nearBalance = 0.01;

// The cells' displacement under forces on them, both weighted so as to keep a symmetric matrix so.
static void applyCompliance(void *context, const double *in, double *out)
{
    Model *model = context;
    const Solid *solid = model->solid;
    const int n = solid->mesh->space.nDimensions, count = n * solid->d->nCells;
    double *forces = NEW(double, unknownCount(solid)), *motion = NEW(double, unknownCount(solid));
    for (int i = 0; i < count; i++)
        forces[i / n * blockSize(solid) + i % n] = sqrt(solid->mesh->volume[i / n]) * in[i];
    model->type->findStep(model, forces, motion,
                          1e-4 * sqrt(globalDot(forces, forces, unknownCount(solid))));
    for (int i = 0; i < count; i++)
        out[i] = sqrt(solid->mesh->volume[i / n]) * motion[i / n * blockSize(solid) + i % n];
    release(forces);
    release(motion);
}

// An unstable mode moves against its force. Its value lies apart from all others, so few steps find
// it.
static bool hasNegativeCompliance(Model *model)
{
    const int count = model->solid->mesh->space.nDimensions * model->solid->d->nCells;
    double *start = NEW(double, count);
    fillAtRandom(start, count, 0);
    Arnoldi a = startArnoldi((LinearOperator){count, model, .multiply = applyCompliance}, start);
    while (a.count < ARNOLDI_STEPS && extendArnoldi(&a))
        continue;
    bool isNegative = false;
    const MemoryMark mark = memoryMark();
    if (a.count > 0 && isfinite(a.columns[a.count - 1][0])) {
        const RitzPairs pairs = findRitzPairs(&a);
        double largest = 0;
        for (int i = 0; i < a.count; i++)
            largest = fmax(largest, fabs(pairs.values[i]));
        for (int i = 0; i < a.count; i++)
            isNegative |=
                -pairs.values[i] >
                    fmax(1e-3 * largest,
                         3 * pairs.remainder * fabs(*entryOf(pairs.vectors, a.count - 1, i))) &&
                fabs(pairs.imaginaryParts[i]) < -0.1 * pairs.values[i];
    }
    releaseSince(mark);
    releaseArnoldi(&a);
    release(start);
    return onAnyRank(isNegative);
}

static bool isStable(Model *model)
{
    if (!(model->linearisedAt < nearBalance))
        model->type->linearise(model);
    return model->solid->cells && model->nNegative >= 0 ? model->nNegative == 0
                                                        : !hasNegativeCompliance(model);
}

static const char *describeLoad(const Solid *solid)
{
    double sum = 0;
    for (int k = 0; k < solid->d->firstInterface; k++)
        sum += magnitude(solid->forces.applied[k]);
    for (int c = 0; c < solid->d->nCells; c++)
        sum += magnitude(solid->loads.bodyForce[c]);
    sum = globalSum(sum);
    return format("time %.6g%s", solid->time.moment.time,
                  sum > 0 ? format(", under loads that sum to %.4g N", sum) : "");
}

static void warnOfInstability(const Solid *solid, bool isLocated)
{
    const MemoryMark mark = memoryMark();
    if (isLocated)
        warnAt((Place){0},
               "the critical load is at %s. The part would then buckle or neck, but it has no "
               "preferred side, so the run goes on along an unstable path that no real part would "
               "follow. "
               "Give it an 'imperfection' or a small side load",
               describeLoad(solid));
    else
        warnAt(
            (Place){0},
            "the balance at %s, is unstable: the part would have buckled or necked before that, so "
            "these results are not a real part's. Choose %s, which looks for the stable path",
            describeLoad(solid),
            solid->cells ? "'linearSolver direct'" : "'controlVolumes hybrid' with blockCoupled");
    releaseSince(mark);
}

// Small strain has no stiffness of the stress, and inertia leads away from such a balance. A
// crack's steps already leave one.
static bool mayBeUnstable(const Solid *solid)
{
    return isFiniteStrain(solid) && !isDynamic(solid) && solid->time.massDamping == 0 &&
           !solid->loads.isScaled && !hasSofteningInterfaces(solid) && !firstUnknownField(solid);
}

static Outcome judgeConfinement(Model *model)
{
    if (model->mayChangeVolumes)
        return CONFINED;
    if (!model->hasWarnedOfConfinement)
        warnAt((Place){0},
               "at time %g the solid is confined, under a pressure near its shear modulus. Hybrid "
               "cells may then buckle "
               "against one another, and give too little force or fail to converge. Choose "
               "'controlVolumes cellCentred'",
               model->solid->time.moment.time);
    model->hasWarnedOfConfinement = true;
    return BALANCED;
}

Outcome judgeStability(Model *model, bool canCut)
{
    Solid *solid = model->solid;
    if (solid->cells && isConfined(solid))
        return judgeConfinement(model);
    const bool isCheap = solid->cells && model->isDirect,
               wasUnstable = solid->old.path.isUnstable > 0;
    if (!mayBeUnstable(solid) ||
        !(isCheap || (model->checksStability && solid->time.moment.progress == 1)))
        return BALANCED;
    if (!solid->cells && isConfined(solid))
        return BALANCED;
    const bool isUnstable = !isStable(model);
    if (isUnstable && !wasUnstable && isCheap && canCut)
        return UNSTABLE;
    if (isUnstable && !wasUnstable)
        warnOfInstability(solid, isCheap);
    solid->old.path.isUnstable = isUnstable;
    return BALANCED;
}
