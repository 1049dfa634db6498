#include "physics/fracture/fracture.h"

#include "physics/fracture/cohesiveConditions.h"
#include "physics/fracture/crackInputs.h"
#include "physics/fracture/crackResults.h"
#include "physics/fracture/cracks.h"
#include "solid/lineSearch.h"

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
    fracture->breaksNow = NEW(bool, fracture->solid->d->nSurfaceFaces);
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
        search->tryShare(search, start, 1);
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

static void forgetBreaks(void *state)
{
    const Fracture *fracture = state;
    memset(fracture->breaksNow, false, (size_t)fracture->solid->d->nSurfaceFaces);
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
    .needsFluxPoints = true,
    .conditions = (const ConditionType *const[]){&simpleCohesiveZone, &solidCohesive, NULL},
    .listKeywords = list,
    .findLooseFaces = findCohesiveFaces,
    .read = read,
    .prepare = prepare,
    .addConstraints = addConstraints,
    .heldDirections = heldDirections,
    .takeNewtonStep = stepThroughCracks,
    .afterBalance = growCracks,
    .accept = forgetBreaks,
    .revert = forgetBreaks,
    .markOpenFaces = markOpenFaces,
    .reopenFaces = reopenFaces,
    .writeFields = writeFields,
    .logOutcome = logAreas};
