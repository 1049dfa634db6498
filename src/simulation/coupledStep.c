#include "simulation/coupledStep.h"

#include "dictionary/parser.h"
#include "simulation/explicitRun.h"
#include "simulation/undoableStep.h"

// A fluid that fails on several milder guesses fails for reasons of its own. One wide gap under
// weak coupling may be a jolt, but a run of them is an instability.
enum { MOST_RETREATS = 3, MOST_UNSTABLE_STEPS = 5 };

Dict *readCouplingFile(const Simulation *simulation)
{
    return readDictionary(casePath(&simulation->foamCase, "constant", "fsiProperties"),
                          simulation->foamCase.absolute);
}

static bool isDisplaced(const Solid *solid)
{
    return onAnyRank(distanceBetween(solid->u, NULL, solid->d->nNodes) > 0);
}

// Returns whether the checkpoint had it.
static bool recallHistory(Simulation *simulation)
{
    const Coupling *c = simulation->coupling;
    const MemoryMark mark = memoryMark();
    const bool isFound = onAnyRank(
        simulation->isResumed && thisRank() == 0 &&
        loadHistory(c->accelerator, openCheckpoint(&simulation->foamCase, simulation->clock.name)));
    releaseSince(mark);
    if (isFound)
        return true;
    if (isDisplaced(simulation->solid))
        followSolid(c->interface, freshResults(simulation), c->accelerator->answer);
    beginHistory(c->accelerator, simulation->clock.time);
    return false;
}

static void checkStart(const Coupling *c, const Vector *motion, Place place)
{
    const Accelerator *a = c->accelerator;
    Vector *whole = duplicate(a->store, (size_t)a->n, sizeof(Vector));
    collectMotion(c->interface, motion, whole);
    const double gap = distanceBetween(whole, a->store, a->n);
    if (gap > 0.01 * a->known.largest + 1e-6 * c->interface->solid->mesh->size)
        warnAt(
            place,
            "at the start the fluid's mesh is %.3g m from the displaced solid. It will jump there "
            "in the first step, and jolt the flow",
            gap);
    release(whole);
}

void startCoupling(Simulation *simulation, CouplingSettings settings, const Surface *fluid,
                   const Vector *motion)
{
    Coupling *c = NEW(Coupling, 1);
    c->settings = settings;
    c->interface = newInterface(simulation->solid, setting(settings.entries, "solidPatch"), fluid);
    c->accelerator = newAccelerator(&c->settings, c->interface->positions, c->interface->nStates);
    simulation->coupling = c;
    const bool goesOn = recallHistory(simulation);
    c->isFirstStep = !goesOn;
    if (iterates(&settings) || (settings.scheme == WEAK && !goesOn))
        checkStart(c, motion, settings.entries.dict->place);
}

void logCoupling(const Simulation *simulation)
{
    const Coupling *c = simulation->coupling;
    const Mapping *m = c->interface->mapping;
    logLine("Coupling:  %s%s; %d fluid faces of %.6g m^2 on %d solid faces of %.6g m^2, at most "
            "%.2g m apart",
            c->settings.schemeName,
            iterates(&c->settings) ? format(", tolerance %g", c->settings.tolerance) : "",
            m->fluid.nFaces, m->fluidArea, m->solid.nFaces, m->solidArea, m->largestGap);
}

void beginCoupledStep(Simulation *simulation, double step)
{
    Coupling *c = simulation->coupling;
    openUndoableStep(simulation, step);
    predictMotion(c->accelerator, simulation->clock.time);
    c->nFluidCalls = c->nRetreats = 0;
}

void guessedMotion(const Simulation *simulation, Vector *motion)
{
    spreadMotion(simulation->coupling->interface, simulation->coupling->accelerator->guess, motion);
}

// Sets the fluid's load at the start of the step, from which it runs straight to that at the end.
// - In the first step it is unknown. If it is taken as constant, the trapezoidal rule's impulse
//   equals the momentum that a `backward` fluid loses.
// - An explicit model follows that line closely, and an added mass would then make it alternate
//   and grow. Giving it the slope of the step before stops that, and is of second order too.
static void shapeFluidLoad(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    const Coupling *c = simulation->coupling;
    const double step = simulation->clock.step;
    for (int k = 0; k < solid->d->nSurfaceFaces && isDynamic(solid); k++) {
        AddedLoad *start = &solid->old.addedLoads[k], *end = &solid->loads.added[k];
        if (c->isFirstStep)
            start->fluid = end->fluid;
        end->fluidRate =
            addFluidLoad((FluidLoad){0}, 1 / step, addFluidLoad(end->fluid, -1, start->fluid));
        if (isExplicit(solid) && iterates(&c->settings) && !c->isFirstStep)
            start->fluid = addFluidLoad(end->fluid, -step, start->fluidRate);
    }
}

static void solveSolid(void *simulation)
{
    solveUndoableStep(simulation);
}

// It may be the fluid that has diverged, which its forces then show.
static void solveUnderFluid(Simulation *simulation, const Vector *forces)
{
    const Failure failure = sessionTry(currentSession(), solveSolid, simulation);
    if (failure.status != SOLIDFOAM_NOT_CONVERGED) {
        passOn(&failure);
        return;
    }
    double total = 0;
    for (int f = 0; f < simulation->coupling->interface->nFluidFaces; f++)
        total += magnitude(forces[f]);
    fail(failure.status,
         "the solid could not carry the fluid's forces, of %.3g N in all. If that "
         "is too much, the fluid has diverged: shorten deltaT.\nFor the solid, %s",
         globalSum(total), failure.message);
}

void answerFluid(Simulation *simulation, const Vector *forces)
{
    Coupling *c = simulation->coupling;
    const Accelerator *a = c->accelerator;
    loadSolid(c->interface, forces, a->guess);
    restoreOldTime(simulation->solid, simulation->beforeStep);
    shapeFluidLoad(simulation);
    solveUnderFluid(simulation, forces);
    updateResults(simulation->results);
    simulation->resultsAreFresh = true;
    followSolid(c->interface, simulation->results, a->answer);
    const double leap = distanceBetween(a->answer, a->store, a->n);
    if (!(leap < 100 * simulation->solid->mesh->size))
        fail(SOLIDFOAM_NOT_CONVERGED,
             "the fluid or the coupling diverged: the forces move the solid by %.3g m in one step",
             leap);
    c->gap = globalMax(measureGap(a));
}

typedef struct {
    Simulation *simulation;
    const Vector *forces;
} Question;

static void findAnswer(void *question)
{
    answerFluid(((const Question *)question)->simulation, ((const Question *)question)->forces);
}

static void countFluidCall(Coupling *c)
{
    c->nFluidCalls++;
    c->nAllFluidCalls++;
}

void retreatFrom(Simulation *simulation, const Failure *failure)
{
    Coupling *c = simulation->coupling;
    countFluidCall(c);
    if (failure->status != SOLIDFOAM_NOT_CONVERGED || c->accelerator->nExchanges == 0 ||
        c->nRetreats++ == MOST_RETREATS)
        passOn(failure);
    retreatGuess(c->accelerator);
}

static _Noreturn void failToAgree(const Simulation *simulation)
{
    const Coupling *c = simulation->coupling;
    const char *advice = c->gap < 100 * c->settings.tolerance
                             ? "Tighten the tolerances in the fluid's fvSolution"
                             : "Check that an incompressible fluid has an outlet, shorten deltaT";
    if (simulation->integrator)
        advice = "Use an implicit solid model, or explicitGodunov with 'limiter none'";
    if (c->settings.scheme != IQN_ILS)
        advice = "Use 'fluidSolidInterface IQNILS'";
    fail(SOLIDFOAM_NOT_CONVERGED,
         "the coupling did not converge: after %d exchanges the gap between the two sides is %.2g "
         "of the step's motion, and the tolerance is %g. %s, or raise nOuterCorr",
         c->nFluidCalls, c->gap, c->settings.tolerance, advice);
}

bool exchangeWithFluid(Simulation *simulation, const Vector *forces)
{
    Coupling *c = simulation->coupling;
    const Failure failure =
        sessionTry(currentSession(), findAnswer, &(Question){simulation, forces});
    if (failure.status != SOLIDFOAM_OK) {
        retreatFrom(simulation, &failure);
        return false;
    }
    countFluidCall(c);
    learnFromAnswer(c->accelerator);
    if (c->gap <= c->settings.tolerance || !iterates(&c->settings))
        return true;
    if (c->nFluidCalls >= c->settings.mostExchanges)
        failToAgree(simulation);
    improveGuess(c->accelerator);
    return false;
}

// A fluid that is far from converged can seem to agree, and then move on.
static void checkLastForces(const Coupling *c)
{
    if (c->gap > fmin(100 * c->settings.tolerance, fmax(0.02, 10 * c->settings.tolerance)))
        fail(SOLIDFOAM_NOT_CONVERGED,
             "the two sides agreed, but the fluid's last corrector opened a gap of %.2g of the "
             "step's motion. Raise its nOuterCorrectors, and relax it less",
             c->gap);
}

static void checkStability(const Coupling *c)
{
    if (onAnyRank(c->gap > 1 && c->accelerator->known.nUnstableSteps + 1 >= MOST_UNSTABLE_STEPS))
        fail(SOLIDFOAM_NOT_CONVERGED,
             "weak coupling is unstable here: in %d recent steps the fluid's mesh has missed the "
             "solid by "
             "more than a step's motion. Use 'fluidSolidInterface IQNILS'",
             MOST_UNSTABLE_STEPS);
}

static void checkFreedom(const Coupling *c)
{
    const Interface *interface = c->interface;
    const Solid *solid = interface->solid;
    bool isFree = false;
    for (const int *k = interface->surfaceFaces;
         k < interface->surfaceFaces + interface->surface.nFaces; k++)
        isFree |= *k >= 0 && isFreeAcross(solid, *k);
    if (!onAnyRank(isFree))
        warnAt(solid->fieldPlace,
               "the condition of the coupled patch holds it, so the fluid cannot "
               "move it. A wetted surface is usually a solidTraction");
}

void endCoupledStep(Simulation *simulation)
{
    Coupling *c = simulation->coupling;
    if (c->nFluidCalls == 0)
        countFluidCall(c);
    if (iterates(&c->settings))
        checkLastForces(c);
    if (c->settings.scheme == WEAK)
        checkStability(c);
    if (c->nSteps == 0)
        checkFreedom(c);
    acceptMotion(c->accelerator);
    closeUndoableStep(simulation);
    c->nSteps++;
    c->isFirstStep = false;
    if (c->settings.scheme == ONE_WAY)
        logLine("Time = %s", simulation->clock.name);
    else
        logLine("Time = %s: interface gap %.1e after %d fluid call%s", simulation->clock.name,
                c->gap, c->nFluidCalls, c->nFluidCalls == 1 ? "" : "s");
    if (simulation->integrator)
        logExplicitStep(simulation);
}
