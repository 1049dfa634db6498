#include "simulation/input/automaticChoice.h"

#include <stdio.h>

#include "core/files.h"
#include "discretisation/regularity.h"
#include "simulation/analysis.h"
#include "simulation/input/pointConstraints.h"
#include "solid/interfaces/interfaces.h"
#include "solid/loads/solvability.h"
#include "solid/unknowns.h"
#include "solidModels/condensedSystem.h"
#include "solidModels/segregated.h"

// With so many regular cells across it, a wall bends within about 1% of what hybrid volumes give.
enum { ENOUGH_CELLS_ACROSS = 10 };
// From so many faces between cells, hybrid volumes take over ten seconds and a gigabyte.
static const double manyFaces = 1e5;
// With so many cells on a cut through the mesh, a factorisation takes ten seconds. That is too long
// for a solid that needs many; and where a trial can spare them, so is an eighth of it.
static const double wideFront = 400;
// A cellCentred answer stays if the part of its estimate that hybrid volumes would mend is below
// the first. On irregular cells, whose stress scatters, the whole must also be below the second.
static const double smallImbalance = 0.025, smallError = 0.07;
// What hybrid volumes need for a cell, in bytes, over the square of its number of faces.
static const double bytesPerSquare = 2000;

static void decide(Simulation *simulation, bool takesHybrid, const char *reason)
{
    simulation->takesHybrid = takesHybrid;
    snprintf(simulation->reason, sizeof simulation->reason, "%s", reason);
}

const char *modelBeyondHybrid(const Simulation *simulation)
{
    return simulation->explicitType                ? "an explicit model"
           : simulation->model.type == &segregated ? "the segregated model"
           : simulation->analysis->needsFluxPoints ? simulation->analysis->info.names
                                                   : NULL;
}

const char *featureOfHybrid(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    return simulation->analysis->needsCellMatrices
               ? format("the analysis %s", simulation->analysis->info.names)
           : solid->loads.spin && isFiniteStrain(solid) ? "a rotation in finite strain"
                                                        : NULL;
}

// Hybrid volumes solve some systems only by factorisation.
static bool asksForIterations(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;

    return simulation->model.choice == CHOOSE_MULTIGRID &&
           (solid->interfaces || firstUnknownField(solid));
}

static const char *optionOfCellCentred(const Simulation *simulation, Settings settings)
{
    const char *option = findChosenOption(&simulation->solid->d->method, settings);
    return option                                                      ? option
           : same(wordOf(setting(settings, "pressureUnknown")), "yes") ? "a pressure unknown"
           : choosesPreconditioner(simulation->model.petscOptions)     ? "a preconditioner"
           : asksForIterations(simulation)                             ? "multigrid"
                                                                       : NULL;
}

typedef enum { NOT_STORED, STORED_BY_OTHERS, STORED_BY_HYBRID } Stored;

static Stored volumesOf(const Checkpoint *checkpoint)
{
    return (Stored)globalMax(
        !checkpoint || !findBlockName(checkpoint, "displacement") ? NOT_STORED
        : findBlockName(checkpoint, format("displacement in %s", addedNodeNameOf("hybrid")))
            ? STORED_BY_HYBRID
            : STORED_BY_OTHERS);
}

// The volumes of the checkpoint that a run starts from, or of the last that is to be
// post-processed.
static Stored findStoredVolumes(const Simulation *simulation)
{
    if (!simulation->foamCase.folder)
        return NOT_STORED;
    const MemoryMark mark = memoryMark();
    int nTimes = 0;
    const Instant *times =
        simulation->purpose == TO_POST_PROCESS ? listTimes(&simulation->foamCase, &nTimes) : NULL;
    const Checkpoint *checkpoint =
        times ? NULL : openCheckpoint(&simulation->foamCase, simulation->clock.name);
    while (times && !checkpoint && nTimes > 1)
        checkpoint = openCheckpoint(&simulation->foamCase, times[--nTimes].name);
    const Stored stored = volumesOf(checkpoint);
    releaseSince(mark);
    return stored;
}

bool followsCheckpoint(Simulation *simulation, const Case *folder)
{
    const MemoryMark mark = memoryMark();
    const Stored stored = volumesOf(openCheckpoint(folder, ""));
    releaseSince(mark);
    const bool changes = simulation->reason[0] && stored != NOT_STORED &&
                         simulation->takesHybrid != (stored == STORED_BY_HYBRID) &&
                         simulation->hybridServes;
    if (changes)
        decide(simulation, !simulation->takesHybrid, "the checkpoint is of these volumes");
    return changes;
}

// Results without one are of cellCentred volumes: another program's, or those of release 0.1.0.
static bool hasErrorField(const Case *foamCase)
{
    int nTimes = 0;
    const Instant *times = listTimes(foamCase, &nTimes);
    return onAnyRank(fileExists(dataPath(foamCase, times[nTimes - 1].name, "errorEstimate")));
}

static bool hybridFitsMemory(const Solid *solid)
{
    int *counts = countFaces(solid->d);
    double bytes = 0;
    for (int c = 0; c < solid->d->nCells; c++)
        bytes += bytesPerSquare * counts[c] * counts[c];
    release(counts);
    return !onAnyRank(bytes > memoryOfRank());
}

static bool runsAlone(const Simulation *simulation)
{
    return simulation->purpose != TO_EMBED &&
           !fileExists(casePath(&simulation->foamCase, "constant", "fsiProperties"));
}

// The first step of a dynamic run says little about the rest, and another program's cannot be
// undone.
static bool canStartAgain(const Simulation *simulation)
{
    return !isDynamic(simulation->solid) && runsAlone(simulation);
}

static bool isLargeForHybrid(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    const double faces = globalSum(solid->d->firstSurface), front = estimateFrontSize(solid->d, 1);
    return faces * (solid->mesh->space.nDimensions == 3 ? 1 : 0.2) > manyFaces ||
           ((!solid->isLinear || needsFactors(solid)) &&
            front > (canStartAgain(simulation) ? wideFront / 2 : wideFront));
}

static void chooseByMesh(Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    const char *fault = findIrregularity(solid->d, ENOUGH_CELLS_ACROSS);
    const bool isLarge = isLargeForHybrid(simulation);
    const bool takesCellCentred =
        !fault || (!onAnyRank(findTangledFace(solid->d) >= 0) && !isOneCellThick(solid));
    if (!fault)
        decide(simulation, false, "the cells are regular, and each wall has enough of them");
    else if (isLarge && takesCellCentred)
        decide(simulation, false,
               canStartAgain(simulation) ? "the mesh is large, so this is tried first"
                                         : "the mesh is large");
    else
        decide(simulation, true, fault);
    simulation->mayLeaveHybrid = takesCellCentred && runsAlone(simulation);
    // A nonlinear solid may fail to converge for a good reason, which stiffer volumes would hide.
    simulation->trial = !takesCellCentred || !canStartAgain(simulation) ? NO_TRIAL
                        : !fault                                        ? REGULAR_MESH
                        : isLarge                                       ? LARGE_MESH
                        : solid->isLinear                               ? OTHER_MESH
                                                                        : NO_TRIAL;
}

void chooseVolumes(Simulation *simulation, Settings settings)
{
    const Solid *solid = simulation->solid;
    const char *feature = modelBeyondHybrid(simulation),
               *option = feature ? NULL : optionOfCellCentred(simulation, settings);
    const Stored stored = findStoredVolumes(simulation);
    if (feature || option)
        decide(simulation, false, format("the case asks for %s", feature ? feature : option));
    else if (featureOfHybrid(simulation))
        decide(simulation, true, format("the case asks for %s", featureOfHybrid(simulation)));
    else if (solid->supports.nConstraints > 0)
        decide(simulation, true, "the case has point constraints");
    else if (solid->interfaces && solid->interfaces->conductance &&
             solid->scalars.slots[TEMPERATURE].conditions)
        decide(simulation, true, "an interface conducts");
    else if (stored != NOT_STORED)
        decide(simulation, stored == STORED_BY_HYBRID, "the checkpoint is of these volumes");
    else if (simulation->purpose == TO_POST_PROCESS && !hasErrorField(&simulation->foamCase))
        decide(simulation, false, "the times hold only the cells' displacement");
    else
        chooseByMesh(simulation);
    if (simulation->takesHybrid)
        return;
    if (solid->supports.nConstraints > 0)
        refusePointConstraints(setting(settings, "pointConstraints"));
    if (stored == STORED_BY_HYBRID)
        warnAt(
            solid->d->method.place,
            "hybrid volumes wrote the checkpoint, but %s. The run goes on with cellCentred, whose "
            "balance differs. To avoid a jump, start again with 'controlVolumes cellCentred'",
            simulation->reason);
    checkFaces(solid->d);
    if (simulation->trial == NO_TRIAL)
        warnOfSlantedFaces(solid->d->plain);
}

static bool isProved(const ErrorEstimate *estimate, Trial trial)
{
    return estimate->imbalance < smallImbalance &&
           (trial == REGULAR_MESH || estimate->error < smallError);
}

bool failsTrial(Simulation *simulation, const ErrorEstimate *estimate)
{
    const Trial trial = simulation->trial;
    simulation->trial = NO_TRIAL;
    if (trial == OTHER_MESH) {
        if (estimate)
            return false;
        decide(simulation, false, "hybrid did not converge");
        logLine("The run starts again with cellCentred volumes.\n");
        return true;
    }
    if (estimate && isProved(estimate, trial)) {
        if (trial == LARGE_MESH)
            logLine("The estimated error of cellCentred is %.2g%%, so it stays.",
                    100 * estimate->error);
    } else if (!hybridFitsMemory(simulation->solid)) {
        logLine("Hybrid volumes would outgrow the memory, so cellCentred stays.");
        warnOfSlantedFaces(simulation->solid->d);
    } else {
        decide(simulation, true,
               estimate
                   ? format("cellCentred had an estimated error of %.0f%%", 100 * estimate->error)
                   : "cellCentred did not converge");
        logLine("The run starts again with hybrid volumes.\n");
    }
    return simulation->takesHybrid;
}

void leaveHybrid(Simulation *simulation)
{
    simulation->trial = NO_TRIAL;
    decide(simulation, false, "the solid is confined, under a pressure near its shear modulus");
    logLine("The run starts again with cellCentred volumes.\n");
}
