#include "simulation/summary.h"

#include "results/surfaceResults.h"
#include "simulation/analysis.h"
#include "simulation/errorReport.h"
#include "simulation/explicitRun.h"
#include "simulation/likelyMistakes.h"
#include "simulation/peaks.h"
#include "simulation/report.h"
#include "simulation/stockFluid.h"
#include "solid/loads/heldCells.h"
#include "solid/loads/loads.h"
#include "solid/loads/tiedLoads.h"
#include "solid/physics.h"
#include "solid/unknowns.h"

typedef struct {
    double area, isHeld;
    Vector applied, force;
} PatchTotals;

static PatchTotals sumPatch(const Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    PatchTotals totals = {0};
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        totals.area += magnitude(d->flux[d->firstSurface + k].area);
        totals.isHeld += trace(solid->loads.faces[k].fixed) + trace(supportStiffness(solid, k)) +
                         solid->conditions[patch].isInterface;
        totals.applied = add(totals.applied, solid->forces.applied[k]);
        totals.force = add(totals.force, surfaceForce(solid, k));
    }
    sumOverRanks((double *)&totals, sizeof totals / sizeof(double));
    return totals;
}

static Vector totalBodyForce(const Solid *solid)
{
    Vector total = {0};
    for (int c = 0; c < solid->d->nCells; c++)
        total = add(total, solid->loads.bodyForce[c]);
    sumOverRanks(total.c, 3);
    return total;
}

static const char *describeScheme(const Solid *solid)
{
    static const char *const names[] = {
        "static", "dynamic (Euler)",
        "dynamic (backward)", [SCHEME_EXPLICIT] = "dynamic (explicit)"};
    return solid->time.scheme.kind == SCHEME_NEWMARK
               ? format("dynamic (Newmark %g %g)", solid->time.scheme.beta,
                        solid->time.scheme.gamma)
               : names[solid->time.scheme.kind];
}

static void logMesh(const Solid *solid)
{
    const PolyMesh *poly = solid->mesh->poly;
    logLine("Mesh:      %.0f cells in %d %s, %s", solid->mesh->nCellsInAll, solid->bodies.count,
            solid->bodies.count == 1 ? "body" : "bodies",
            describeSpace(&solid->mesh->space, solid->stiffest.planeStress));
    for (int z = 0; z < (int)globalMin(poly->nZones); z++)
        if (poly->zones[z].kind == CELL_ZONE)
            logLine("           cell zone %s has %.0f cells", poly->zones[z].name,
                    globalSum(poly->zones[z].size));
    const double mostCells = globalMax(poly->nCells),
                 mostGhosts = globalMax(solid->d->halo->nGhosts);
    if (rankCount() > 1)
        logLine("Ranks:     %d, %s; the largest has %.0f cells, and the largest halo %.0f nodes",
                rankCount(), poly->sharesFiles ? "partitioned by Scotch" : "from processor folders",
                mostCells, mostGhosts);
}

static void logMaterial(const Material *m)
{
    const char *line = format("Material:  %s, %s%s", m->name, m->lawName,
                              m->density > 0 ? format(", density %g kg/m^3", m->density) : "");
    FOR_EACH_WRAPPER (w, m->wrappers)
        line = w->type->describe ? format("%s, %s", line, w->type->describe(w)) : line;
    for (int i = 0; i < m->varying->count; i++)
        line = format("%s%s %s", line, i == 0 ? ", varying" : "",
                      m->varying->properties[i].entry->key);
    logLine("%s", line);
}

void logUnderstanding(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    const char *method = simulation->integrator ? simulation->explicitType->info.names
                                                : simulation->model.type->info.names;
    const MemoryMark mark = memoryMark();
    enterLogPart(simulation->report, LOG_OF_INPUT);
    logLine("Model:     %s%s, %s, %s strain%s", simulation->modelName,
            same(method, simulation->modelName) ? "" : format(" (%s)", method),
            describeScheme(solid), isFiniteStrain(solid) ? "finite" : "small",
            simulation->integrator
                ? ""
                : format("%s, tolerance %g", hasScalarUnknowns(solid) ? ", with pressure" : "",
                         simulation->model.tolerance));
    if (!simulation->integrator || !isPlain(solid->d))
        logLine("Method:    %s; %.0f unknowns", describeMethod(&solid->d->method),
                countUnknowns(solid->d, blockSize(solid)));
    if (!simulation->integrator && *simulation->reason)
        logLine("           chosen automatically, since %s", simulation->reason);
    if (simulation->analysis->printResults)
        logLine("Analysis:  %s", simulation->analysis->info.names);
    if (solid->loads.isScaled)
        logLine("Path:      by arc length, with a factor on all loads");
    logMesh(solid);
    logSize(solid);
    for (int i = 0; i < solid->d->nMaterials; i++)
        logMaterial(&solid->materials[i]);
    FOR_EACH_PHYSICS (p, solid, logInput)
        p->type->logInput(p->state);
    if (simulation->integrator) {
        logStepLimit(simulation);
        logLine("Energy:    %.6g J at the start", simulation->integrator->balance.initial);
    }
    if (simulation->fluid)
        logFluid(simulation);
    if (simulation->isResumed)
        logLine("Restart:   from the checkpoint of time %g", solid->old.when.time);
    if (simulation->tuning.length > 0)
        logLine("Set aside, as another program's tuning: %s", textOf(&simulation->tuning));
    logLine("\nLoads at time %g:\n    %-20s %-28s %-12s %s", solid->time.moment.time, "patch",
            "condition", "area, m^2", "applied force, N");
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++) {
        const Condition *condition = &solid->conditions[p];
        const PatchTotals totals = sumPatch(solid, p);
        if (condition->type)
            logLine("    %-20s %-28s %-12.6g %s", condition->patch->name, condition->name,
                    totals.area, vectorText(totals.applied));
        else
            logLine("    %-20s %s", condition->patch->name, condition->name);
    }
    for (const PointConstraint *c = solid->supports.constraints;
         c < solid->supports.constraints + solid->supports.nConstraints; c++) {
        Least first = NONE_YET;
        for (int i = 0; i < c->nPoints; i++)
            keepLeast(&first, 0, solid->mesh->poly->points[c->points[i]]);
        logLine("    %-20s holds points in %.0f directions, from %s", c->dict->name,
                trace(c->fixed), vectorText(leastOfAll(first).position));
    }
    for (int i = 0; i < solid->supports.nHeldCells; i++)
        logLine("    %-20s holds the cell at %s", solid->supports.heldCells[i].dict->name,
                vectorText(solid->supports.heldCells[i].centre));
    logLine("    %-62s %s\n", "body force", vectorText(totalBodyForce(solid)));
    enterLogPart(simulation->report, LOG_OF_STEPS);
    releaseSince(mark);
}

static Vector heldCellReaction(const Solid *solid)
{
    Vector sum = {0};
    for (int i = 0; i < solid->supports.nHeldCells; i++)
        sum = add(sum, heldCellForce(solid, &solid->supports.heldCells[i]));
    sumOverRanks(sum.c, 3);
    return sum;
}

void logOutcome(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    Vector applied = totalBodyForce(solid), reactions = {0};
    logLine("%s", "");
    enterLogPart(simulation->report, LOG_OF_OUTCOME);
    if (simulation->coupling)
        logLine("Fluid calls: %.0f, or %.2f in a step", simulation->coupling->nAllFluidCalls,
                simulation->coupling->nAllFluidCalls / simulation->coupling->nSteps);
    logPeaks(simulation);
    Vector *areas = deformedAreas(simulation->results);
    FOR_EACH_PHYSICS (p, solid, logOutcome)
        p->type->logOutcome(p->state, areas);
    release(areas);
    logLine("Reactions at time %g, N:", solid->time.moment.time);
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++) {
        const PatchTotals totals = sumPatch(solid, p);
        const Vector reaction = subtract(totals.force, totals.applied);
        applied = add(applied, totals.applied);
        if (totals.isHeld == 0)
            continue;
        reactions = add(reactions, reaction);
        logLine("    %-20s %s", solid->conditions[p].patch->name, vectorText(reaction));
    }
    if (solid->supports.nConstraints > 0) {
        logLine("    %-20s %s", "pointConstraints", vectorText(constraintReaction(solid)));
        reactions = add(reactions, constraintReaction(solid));
    }
    if (solid->supports.nHeldCells > 0) {
        logLine("    %-20s %s", "cellDisplacements", vectorText(heldCellReaction(solid)));
        reactions = add(reactions, heldCellReaction(solid));
    }
    logLine("    %-20s %s\n    %-20s %s", "all reactions", vectorText(reactions), "all loads",
            vectorText(applied));
    if (describeHiddenReaction(&solid->mesh->space))
        logLine("%s", describeHiddenReaction(&solid->mesh->space));
    if (isDynamic(solid) || solid->time.massDamping > 0)
        logLine("Inertia and damping carry the difference.");
    logError(simulation);
}
