#include "solidModels/explicit/integrator.h"

#include "solid/loads/loads.h"
#include "solid/loads/solvability.h"
#include "solid/oldTime.h"
#include "solidModels/explicit/energyBalance.h"
#include "solidModels/explicit/explicitDisplacement.h"
#include "solidModels/explicit/godunov/explicitGodunov.h"
#include "solidModels/explicit/momentumCorrection.h"
#include "solidModels/explicit/waves.h"

// A balance costs a few steps, and an instability shows well within this many.
enum { STEPS_BETWEEN_BALANCES = 200 };

const Registry explicitModels = {
    "explicit solid model",
    (const TypeInfo *const[]){&explicitGodunov.info, &explicitDisplacement.info, NULL}};

void remember(Solid *solid, CheckpointBlock block)
{
    APPEND(solid->old.modelBlocks, solid->old.nModelBlocks, block);
}

Integrator *newIntegrator(const ExplicitType *type, Solid *solid, Settings settings)
{
    static const int onlyKey[] = {0};
    const int nCells = solid->d->nCells;
    Integrator *integrator = NEW(Integrator, 1);
    *integrator = (Integrator){
        .type = type,
        .solid = solid,
        .isAdjusted = true,
        .longestStep = INFINITY,
        .lengths = NEW(double, nCells),
        .waveModuli = NEW(double, solid->d->nMaterials),
        .waves = NEW(Wave, nCells),
        .isNewWave = NEW(bool, nCells),
        .lastInCells = solid->isLinear ? NULL : allocate((size_t)nCells, sizeof(Tensor[2])),
        .spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize)};
    for (int i = 0; i < solid->d->nMaterials; i++) {
        integrator->waveModuli[i] = waveModulus(&solid->mesh->space, &solid->materials[i].elastic);
        integrator->waveModulus = fmax(integrator->waveModulus, integrator->waveModuli[i]);
    }
    remember(solid,
             (CheckpointBlock){"ledger in all", 1, sizeof integrator->balance / sizeof(double),
                               onlyKey, (double *)&integrator->balance});
    remember(solid, (CheckpointBlock){"wave in cells", nCells, sizeof(Wave) / sizeof(double), NULL,
                                      (double *)integrator->waves});
    type->create(integrator, settings);
    return integrator;
}

static void renewWave(Integrator *integrator, int cell, Tensor gradient)
{
    const Solid *solid = integrator->solid;
    Tangent tangent;
    integrator->waves[cell] =
        findWave(integrator, cell, gradient,
                 solid->old.cellState + (size_t)cell * (size_t)solid->laws.stateSize, &tangent);
    integrator->isNewWave[cell] = integrator->hasNewWaves = integrator->limitIsStale = true;
}

// Over no time, the state is only taken up, and no work is done.
void acceptCells(Integrator *integrator, int first, double step, Workspace *work)
{
    Solid *solid = integrator->solid;
    const size_t stateSize = (size_t)solid->laws.stateSize;
    const bool isResuming = step == NO_TIME;
    respondInCells(solid, first, step, integrator->spareState, work);
    if (solid->laws.hasHistory && !isResuming)
        memcpy(solid->old.cellState + (size_t)first * stateSize, integrator->spareState,
               (size_t)work->batch.count * stateSize * sizeof(double));
    for (int i = 0; integrator->lastInCells && i < work->batch.count; i++) {
        Tensor *last = integrator->lastInCells[first + i];
        if (!isResuming)
            solid->old.stressWork[first + i] +=
                0.5 * solid->mesh->volume[first + i] *
                doubleDot(tensorAddScaled(work->gradients[i], -1, last[0]),
                          tensorAddScaled(work->stresses[i], 1, last[1]));
        last[0] = work->gradients[i];
        last[1] = work->stresses[i];
    }
    for (int i = 0; (isResuming || isFiniteStrain(solid)) && i < work->batch.count; i++)
        if (isOutdated(integrator, first + i, &integrator->waves[first + i], &work->gradients[i]))
            renewWave(integrator, first + i, work->gradients[i]);
}

static void takeSupports(Integrator *integrator)
{
    integrator->type->takeSupports(integrator);
    integrator->solid->supports.changed = false;
    integrator->limitIsStale = true;
}

void moveLoads(Integrator *integrator, Moment moment)
{
    setVaryingLoads(integrator->solid, moment);
    if (!integrator->solid->supports.changed)
        return;
    takeSupports(integrator);
    if (integrator->freeBodies)
        findFreeBodies(integrator);
}

// Loads that a calling program added before a restart fade over the first step.
static void takeLoads(Integrator *integrator)
{
    Solid *solid = integrator->solid;
    const Discretisation *d = solid->d;
    setLoads(solid, (Moment){.time = solid->old.when.time, .end = solid->old.when.time});
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            solid->conditions[p].variesInTime |= solid->old.addedLoads[k].pressure != 0 ||
                                                 magnitude(solid->old.addedLoads[k].traction) > 0 ||
                                                 isWet(solid->old.addedLoads[k].fluid);
    integrator->hasBodyForce = variesInTime(&solid->loads.body);
    for (int c = 0; c < d->nCells; c++)
        integrator->hasBodyForce |= magnitude(solid->loads.bodyForce[c]) > 0;
}

void resumeIntegration(Integrator *integrator)
{
    Solid *solid = integrator->solid;
    OldTime *old = &solid->old;
    if (!old->wasReturnedTo)
        return;
    double material[3] = {0};
    for (int i = 0; i < solid->d->nMaterials; i++) {
        material[0] += solid->materials[i].density;
        material[1] += solid->materials[i].shearModulus;
        material[2] += integrator->waveModuli[i];
    }
    bool isOwn = integrator->balance.model == integrator->type->number;
    for (int i = 0; i < 3; i++)
        isOwn &= fabs(integrator->balance.material[i] - material[i]) < 1e-6 * material[i];
    takeLoads(integrator);

    if (!isOwn)
        memset(integrator->waves, 0, (size_t)solid->d->nCells * sizeof(Wave));
    if (solid->supports.changed) {
        checkThickness(solid);
        takeSupports(integrator);
    }
    memset(&integrator->work, 0, sizeof integrator->work);
    memset(integrator->isNewWave, true, (size_t)solid->d->nCells);
    integrator->hasNewWaves = integrator->limitIsStale = true;
    integrator->type->resume(integrator, isOwn);
    findLimit(integrator);
    findFreeBodies(integrator);
    old->wasReturnedTo = false;
    settleIntegration(integrator);
    if (isOwn)
        return;
    openEnergyBalance(integrator);
    memcpy(integrator->balance.material, material, sizeof material);
    // An implicit model that goes on from here must start its scheme afresh.
    old->when.nDynamicSteps = 0;
    forgetIncrements(solid);
}

double allowedStep(Integrator *integrator)
{
    resumeIntegration(integrator);
    return integrator->isAdjusted
               ? fmin(integrator->maxCo * integrator->limit, integrator->longestStep)
               : integrator->limit;
}

void checkStep(Integrator *integrator, double step)
{
    if (integrator->isAdjusted || step <= (1 + 1e-5) * allowedStep(integrator))
        return;
    const char *text =
        format("a step of %g s is not stable at time %g: the cell at %s limits it to %.6g s. "
               "Shorten it, or let the model choose it: 'adjustTimeStep yes', and no setTimeStep",
               step, integrator->solid->old.when.time, vectorText(limitingPosition(integrator)),
               integrator->limit);
    if (integrator->solid->old.when.step == 0)
        failAt(integrator->stepPlace, "%s", text);
    fail(SOLIDFOAM_NOT_CONVERGED, "%s", text);
}

static void takeOneStep(Integrator *integrator, Moment moment, double step)
{
    Solid *solid = integrator->solid;
    solid->time.step = step;
    integrator->type->advance(integrator, moment, step);
    solid->old.when.time = moment.time;
    solid->old.when.step = step;
    integrator->work.peak = fmax(integrator->work.peak, fabs(integrator->work.external));
    findLimit(integrator);
    if (fmod(++integrator->balance.nSteps, STEPS_BETWEEN_BALANCES) > 0)
        return;
    settleIntegration(integrator);
    balanceEnergy(integrator);
}

void integrate(Integrator *integrator, double time, double step)
{
    Solid *solid = integrator->solid;
    checkStep(integrator, step);
    for (double left = step; left > 0;) {
        const double nSubsteps = fmax(ceil(left / allowedStep(integrator) - 1e-5), 1),
                     part = left / nSubsteps;
        if (nSubsteps > 2e9)
            fail(SOLIDFOAM_NOT_CONVERGED, "a step of %g s would take over 2e9 explicit ones", step);
        left = nSubsteps > 1 ? left - part : 0;
        takeOneStep(integrator,
                    (Moment){.time = time - left,
                             .start = time - step,
                             .progress = 1 - left / step,
                             .share = part / step,
                             .end = time},
                    part);
    }
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++) {
        const int first = solid->d->patchStart[p];
        if (solid->conditions[p].variesInTime)
            memcpy(solid->old.addedLoads + first, solid->loads.added + first,
                   (size_t)(solid->d->patchStart[p + 1] - first) * sizeof(AddedLoad));
    }
}

void settleIntegration(Integrator *integrator)
{
    Solid *solid = integrator->solid;
    integrator->type->settle(integrator);
    copyPresent(solid);
    memcpy(solid->old.stressForce, solid->forces.stress, (size_t)solid->d->nNodes * sizeof(Vector));
    sumOverRanks((double *)&integrator->work, sizeof integrator->work / sizeof(double));
    integrator->balance.scale = fmax(
        integrator->balance.scale, fabs(integrator->balance.initial) +
                                       fabs(integrator->balance.external) + integrator->work.peak);
    integrator->balance.external += integrator->work.external;
    integrator->balance.damped += integrator->work.damped;
    memset(&integrator->work, 0, sizeof integrator->work);
}
