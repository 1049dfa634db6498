#include "physics/fracture/fracture.h"

#include "physics/fracture/cohesiveConditions.h"
#include "physics/fracture/crackInputs.h"
#include "physics/fracture/crackResults.h"
#include "physics/fracture/cracks.h"
#include "solid/lineSearch.h"
#include "solid/stateBlocks.h"

static void list(void)
{
    logLine("\n## Fracture, in constant/solidProperties");
    listKeywords(zoneKeywords);
    logLine("\n### An entry of cohesiveZones");
    listKeywords(cohesionKeywords);
}

static void *read(Solid *solid, Inputs *inputs)
{
    return readFracture(solid, inputs);
}

static void prepare(void *state)
{
    Fracture *fracture = state;
    const int count = fracture->solid->d->nSurfaceFaces;
    fracture->breaksNow = NEW(PointFlags, count);
    if (!hasCellPolynomials(fracture->solid->d))
        return;
    fracture->points = NEW(PointStates, count);
    fracture->oldPoints = NEW(PointStates, count);
}

static void addConstraints(const void *state, Constraints *constraints)
{
    addCohesiveConstraints(state, constraints);
}

static Tensor heldDirections(const void *state, int surfaceFace)
{
    const Fracture *fracture = state;
    const Discretisation *d = fracture->solid->d;
    const Vector n = unit(d->flux[d->firstSurface + surfaceFace].area);
    return cohesionAt(fracture, surfaceFace) ? outer(n, n) : (Tensor){0};
}

// Doubles the step for as long as the energy still falls at its end, up to a limit.
static void descendFar(LineSearch *search, const Unknowns *start)
{
    double share = 1;
    search->tryShare(search, start, share);
    while (share < 64 && search->findWork(search) > 0)
        search->tryShare(search, start, share *= 2);
    if (share > 1 && !(search->findWork(search) > 0))
        search->tryShare(search, start, share / 2);
}

// Where a crack jumps, Newton's method goes back and forth round an unstable balance. Steps that
// leave out the softening only go forward, though slowly, so ever longer runs of them are taken.
static StepOutcome stepThroughCracks(void *state, LineSearch *search)
{
    Fracture *fracture = state;
    const double before = search->balance.squares;
    fracture->leavesOutSoftening = search->nCautious > 0;
    search->findDirection(search);
    fracture->leavesOutSoftening = false;
    Unknowns *start = copyUnknowns(fracture->solid);
    if (search->nCautious > 0) {
        search->nCautious--;
        descendFar(search, start);
    } else if (!(search->backtrack(search) && search->balance.squares < before) &&
               search->nIterations > 3) {
        search->nCautious = search->cautiousRun = (int)fmin(2 * search->cautiousRun + 1, 127);
        search->tryShare(search, start, 0);
    }
    release(start);
    return isfinite(search->balance.squares) ? STEP_TAKEN : STEP_FAILED;
}

static Event growCracks(void *state)
{
    return cutOverstressedFaces(state) ? NODES_CHANGED
           : breakSpentFaces(state)    ? STATE_CHANGED
                                       : NO_EVENT;
}

static void copyPoints(const Fracture *fracture, PointStates *to, const PointStates *from)
{
    const size_t count = (size_t)fracture->solid->d->nSurfaceFaces;
    memset(fracture->breaksNow, false, count * sizeof(PointFlags));
    if (from)
        memcpy(to, from, count * sizeof(PointStates));
}

static void accept(void *state)
{
    const Fracture *fracture = state;
    copyPoints(fracture, fracture->oldPoints, fracture->points);
}

static void revert(void *state)
{
    const Fracture *fracture = state;
    copyPoints(fracture, fracture->points, fracture->oldPoints);
}

static void addBlocks(void *state, StateBlocks *blocks)
{
    addSurfaceBlock(blocks, "softening of points", ((const Fracture *)state)->oldPoints,
                    sizeof(PointStates) / sizeof(double));
}

static void markOpenFaces(const void *state, bool *isOpen)
{
    markCrackedFaces(state, isOpen);
}

static void reopenFaces(void *state, bool *isOpen)
{
    reopenCracks(state, isOpen);
}

static void writeFields(const void *state, const Vector *areas, Destination destination)
{
    (void)areas;
    writeCracks(state, destination);
}

static void logAreas(const void *state, const Vector *areas)
{
    (void)areas;
    logCracks(state);
}

const PhysicsType fracturePhysics = {
    .feature = "cracks",
    .conditions = (const ConditionType *const[]){&simpleCohesiveZone, &solidCohesive, NULL},
    .listKeywords = list,
    .findLooseFaces = findCohesiveFaces,
    .read = read,
    .prepare = prepare,
    .addConstraints = addConstraints,
    .heldDirections = heldDirections,
    .takeNewtonStep = stepThroughCracks,
    .afterBalance = growCracks,
    .accept = accept,
    .revert = revert,
    .addBlocks = addBlocks,
    .markOpenFaces = markOpenFaces,
    .reopenFaces = reopenFaces,
    .writeFields = writeFields,
    .logOutcome = logAreas};
