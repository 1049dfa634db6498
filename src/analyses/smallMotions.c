#include "analyses/smallMotions.h"

#include "analyses/shapeFolders.h"
#include "core/files.h"
#include "discretisation/ties.h"
#include "results/increments.h"
#include "simulation/analysis.h"
#include "simulation/likelyMistakes.h"
#include "simulation/peaks.h"
#include "simulation/steps.h"
#include "simulation/summary.h"
#include "solid/cells/cellInertia.h"
#include "solid/loads/freeMotions.h"
#include "solid/loads/loads.h"
#include "solidModels/failures.h"
#include "solidModels/newton.h"
#include "solidModels/segregated.h"
#include "solidModels/stepping.h"

// s. A law gives its instantaneous stiffness over so short a step.
static const double instant = 1e-20;

void readSmallMotions(Simulation *simulation, Place place, bool needsMass)
{
    Solid *solid = simulation->solid;
    const char *name = simulation->analysis->info.names;
    if (simulation->purpose == TO_EMBED)
        failAt(place, "a program that drives the solid takes its own steps. Remove 'analysis %s'",
               name);
    if (simulation->explicitType || simulation->model.type == &segregated)
        failAt(place, "the analysis %s needs 'solidModel blockCoupled'", name);
    if (firstUnknownField(solid))
        failAt(
            place,
            "the analysis %s cannot have a %s. Use the drained or the undrained constants instead",
            name, firstUnknownField(solid)->noun);
    if (simulation->model.choice == CHOOSE_MULTIGRID ||
        choosesPreconditioner(simulation->model.petscOptions))
        failAt(place,
               "the analysis %s needs a direct solver. Remove 'linearSolver multigrid' and any "
               "-pc_type",
               name);
    for (const Material *m = solid->materials;
         needsMass && m < solid->materials + solid->d->nMaterials; m++)
        if (m->density == 0)
            failAt(m->dict->place, "the analysis %s needs a density. Give '%s' a positive 'rho'",
                   name, m->name);
    const char *coupling = casePath(&simulation->foamCase, "constant", "fsiProperties");
    if (fileExists(coupling))
        warnAt((Place){coupling, 0},
               "the analysis %s leaves the fluid out, with its loads and its added mass", name);
    solid->time.scheme = (TimeScheme){.kind = SCHEME_STATIC};
    solid->time.massDamping = 0;
}

static void holdByMass(Solid *solid, bool isHeld)
{
    solid->bodies.areHeldByMass = isHeld;
    solid->supports.changed = true;
}

static double lengthOfRun(const Clock *clock)
{
    return isfinite(clock->endTime) && clock->endTime > clock->time ? clock->endTime - clock->time
                                                                    : clock->deltaT;
}

void startSmallMotions(Simulation *simulation)
{
    const Clock *clock = &simulation->clock;
    checkRoomForShapes(simulation);
    keepThoseOfIncrements(simulation->observers);
    holdByMass(simulation->solid, true);
    beginStep(&simulation->model, clock->time + lengthOfRun(clock), lengthOfRun(clock));
    logUnderstanding(simulation);
    warnOfLikelyMistakes(simulation->solid);
}

// A solid with no history can take its loads in one step, which is cut if need be.
bool loadStatically(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    Clock *clock = &simulation->clock;
    const bool followsClock = solid->laws.hasHistory || solid->physics;
    if (!followsClock && measureImbalance(solid) == 0 && largestDirichletResidual(solid) == 0)
        return false;
    holdByMass(solid, false);
    do {
        advanceClock(clock, followsClock ? 0 : lengthOfRun(clock));
        const Convergence convergence = solveClockStep(simulation);
        if (convergence.outcome != BALANCED)
            failToConverge(&simulation->model, clock->time, convergence, "");
        logClockStep(simulation, convergence);
    } while (followsClock && !clock->finished);
    releaseSolvers(&simulation->model);
    updateResults(simulation->results);
    recordPeaks(simulation);
    return true;
}

SmallMotions *takeBase(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    SmallMotions s = {simulation, solid, copyUnknowns(solid),
                      .onNodes = NEW(Vector, localCount(solid->d->halo)),
                      .right = NEW(double, unknownCount(solid))};
    solid->time.step = instant;
    solid->time.stiffening = 0;
    solid->time.velocity = solid->time.surfaceVelocity = (Rate){0};
    if (solid->interfaces)
        solid->interfaces->secantShare = 0;
    findResidual(solid, s.right);
    if (solid->interfaces)
        s.constraints = lineariseConstraints(solid);
    updateResults(simulation->results);
    s.baseResults = copyResults(simulation->results);
    simulation->model.choice = CHOOSE_DIRECT;
    return duplicate(&s, 1, sizeof s);
}

void factoriseShifted(const SmallMotions *s, double mass, double geometric)
{
    Solid *solid = s->solid;
    solid->time.extraMass = mass;
    solid->time.extraGeometric = geometric;
    if (mass != 0) {
        holdByMass(solid, true);
        findFreeMotions(solid);
    }
    s->simulation->model.type->linearise(&s->simulation->model);
}

void solveMotion(const SmallMotions *s, const double *residual, double *motion)
{
    Model *model = &s->simulation->model;
    if (model->type->findStep(model, residual, motion, 0).failed)
        fail(SOLIDFOAM_NOT_CONVERGED,
             "the matrix of small motions is singular. Check the supports, and the mesh");
}

void solveForForces(const SmallMotions *s, double *motion)
{
    const Solid *solid = s->solid;
    collectForces(solid->d, s->onNodes);
    if (solid->interfaces)
        passThroughInterfaces(solid, &s->constraints, s->onNodes);
    memset(s->right, 0, (size_t)unknownCount(solid) * sizeof *s->right);
    for (int node = 0; node < solid->d->nNodes; node++)
        packNode(solid, keepFree(solid, node, s->onNodes[node]), s->right, node);
    solveMotion(s, s->right, motion);
}

static void unpackMotion(const SmallMotions *s, const double *motion)
{
    for (int node = 0; node < s->solid->d->nNodes; node++)
        s->onNodes[node] = unpackNode(s->solid, motion, node);
    spreadValues(s->solid->d, s->onNodes);
}

void weigh(const SmallMotions *s, const double *motion, double *weighed)
{
    unpackMotion(s, motion);
    weighMotion(s->solid, s->onNodes, (Vector *)weighed);
}

void solveForWeighed(const SmallMotions *s, const double *weighed, double *motion)
{
    memset(s->onNodes, 0, (size_t)localCount(s->solid->d->halo) * sizeof(Vector));
    addWeighedForces(s->solid, (const Vector *)weighed, s->onNodes);
    solveForForces(s, motion);
}

// So small that a nonlinear solid answers in proportion. A linear one keeps more digits with more.
static double probingShare(const SmallMotions *s)
{
    const Solid *solid = s->solid;
    double largest = 0;
    for (int node = 0; node < solid->d->nNodes; node++)
        largest = fmax(largest, magnitude(s->onNodes[node]));
    largest = globalMax(largest);
    return largest > 0 ? (solid->isLinear ? 1e-2 : 1e-6) * solid->scales.cellSize / largest : 1;
}

void showMotion(const SmallMotions *s, const double *motion, double factor)
{
    Solid *solid = s->solid;
    const int nLocal = localCount(solid->d->halo),
              first = unknownCount(solid) - solid->inCells.count;
    unpackMotion(s, motion);
    const double share = probingShare(s);
    restoreUnknowns(solid, s->base);
    for (int node = 0; node < nLocal; node++)
        solid->u[node] = addScaled(solid->u[node], share, s->onNodes[node]);
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.values[i] += share * scalarUnit(solid) * motion[first + i];
    findResidual(solid, s->right);
    updateResults(s->simulation->results);
    takeIncrement(s->simulation->results, s->baseResults, factor / share);
    for (int node = 0; node < nLocal; node++)
        solid->u[node] = scale(factor, s->onNodes[node]);
}
