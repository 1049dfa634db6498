// The opening and the end of the log.
#include "core/memory.h"
#include "run/simulation.h"
#include "solidModels/heat.h"
#include "solidModels/pores.h"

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
        totals.isHeld += trace(solid->loads[k].fixed) + trace(supportStiffness(solid, k)) +
                         (solid->conditions[patch].contact || solid->conditions[patch].cohesion);
        totals.applied = add(totals.applied, solid->appliedForce[k]);
        totals.force = add(totals.force, surfaceForce(solid, k));
    }
    sumOverRanks((double *)&totals, sizeof totals / sizeof(double));
    return totals;
}

static Vector totalBodyForce(const Solid *solid)
{
    Vector total = {0};
    for (int c = 0; c < solid->d->nCells; c++)
        total = add(total, solid->bodyForce[c]);
    sumOverRanks(total.c, 3);
    return total;
}

static const char *describeSpace(const Solid *solid)
{
    const Space *space = &solid->mesh->space;
    if (space->axisymmetric)
        return format("axisymmetric about %s; forces are those on the wedge",
                      vectorText(space->basis[1]));
    if (space->nDimensions == 3)
        return "3-D";
    if (space->nDimensions == 1)
        return format("1-D, uniaxial %s along %s",
                      solid->material.planeStress ? "stress" : "strain",
                      vectorText(space->basis[0]));
    return format("2-D, plane %s normal to %s", solid->material.planeStress ? "stress" : "strain",
                  vectorText(space->basis[2]));
}

static const char *describeScheme(const Solid *solid)
{
    static const char *const names[] = {
        "static", "dynamic (Euler)",
        "dynamic (backward)", [SCHEME_EXPLICIT] = "dynamic (explicit)"};
    return solid->scheme.kind == SCHEME_NEWMARK
               ? format("dynamic (Newmark %g %g)", solid->scheme.beta, solid->scheme.gamma)
               : names[solid->scheme.kind];
}

static void logMesh(const Solid *solid)
{
    const PolyMesh *poly = solid->mesh->poly;
    logLine("Mesh:      %.0f cells in %d %s, %s", solid->mesh->nCellsInAll, solid->nBodies,
            solid->nBodies == 1 ? "body" : "bodies", describeSpace(solid));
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

static double countUnknowns(const Solid *solid)
{
    const Discretisation *d = solid->d;
    const int nSingle = d->nodeAxis ? d->nNodes - sampleCount(d) : 0;
    const int nCopies = hasCellPolynomials(d) ? d->nSurfaceFaces - d->firstInterface : 0;
    return globalSum((double)(d->nNodes - d->nTied - nSingle - nCopies) * blockSize(solid) +
                     nSingle);
}

static void logPhysics(const Solid *solid)
{
    static const char *const schemes[] = {"steady", "transient (Euler)", "transient (backward)"};
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++) {
        Text varying = {0};
        for (int i = 0; i < m->influences->nVariables; i++)
            textAddWord(&varying, m->influences->variables[i].property.entry->key);
        logLine("Material:  %s, %s%s%s%s%s%s", m->name, m->lawName,
                m->density > 0 ? format(", density %g kg/m^3", m->density) : "",
                m->influences->thermalDict ? format(", free of thermal stress at %g K",
                                                    m->influences->stressFreeTemperature)
                                           : "",
                isPorous(m) ? ", porous" : "", varying.length > 0 ? ", varying " : "",
                textOf(&varying));
    }
    const Heat *heat = solid->heat;
    if (heat)
        logLine("Heat:      %s", heat->origin == HEAT_SOLVED
                                     ? format("conduction, %s", schemes[heat->diffusion->order])
                                 : heat->origin == HEAT_READ
                                     ? format("T is read from %s", heat->from.absolute)
                                     : "T is given");
    if (solid->pores)
        logLine("Pores:     %s is solved for, %s", solid->pores->fieldName,
                schemes[solid->pores->diffusion->order]);
}

static void logInflows(const Diffusion *diffusion, const double *values, const char *title)
{
    double *inflows = findPatchInflows(diffusion, values);
    logLine("%s", title);
    for (int p = 0; p < diffusion->d->mesh->poly->nCommonPatches; p++)
        if (diffusion->conditions[p].patch->kind == PATCH_ORDINARY &&
            !same(diffusion->conditions[p].name, "zeroGradient"))
            logLine("    %-20s %.6g", diffusion->conditions[p].patch->name, inflows[p]);
    release(inflows);
}

void logUnderstanding(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    const char *method = simulation->marcher ? simulation->explicitType->info.names
                                             : simulation->model.type->info.names;
    const MemoryMark mark = memoryMark();
    enterLogPart(simulation->report, LOG_OF_INPUT);
    logLine("Model:     %s%s, %s, %s strain%s", simulation->modelName,
            same(method, simulation->modelName) ? "" : format(" (%s)", method),
            describeScheme(solid), isFinite(solid) ? "finite" : "small",
            simulation->marcher
                ? ""
                : format("%s, tolerance %g", solid->pressure ? ", with pressure" : "",
                         simulation->model.tolerance));
    if (!simulation->marcher || solid->d->pointForms)
        logLine("Method:    %s; %.0f unknowns", describeMethod(&solid->d->method),
                countUnknowns(solid));
    if (!simulation->marcher && *simulation->reason)
        logLine("           chosen automatically, since %s", simulation->reason);
    logMesh(solid);
    logSize(solid);
    logPhysics(solid);
    if (simulation->marcher) {
        logStepLimit(simulation);
        logLine("Energy:    %.6g J at the start", simulation->marcher->ledger.initial);
    }
    if (simulation->fluid)
        logFluid(simulation);
    if (simulation->isResumed)
        logLine("Restart:   from the checkpoint of time %g", solid->past.when.time);
    if (simulation->tuning.length > 0)
        logLine("Set aside, as another program's tuning: %s", textOf(&simulation->tuning));
    logLine("\nLoads at time %g:\n    %-20s %-28s %-12s %s", solid->moment.time, "patch",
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
    for (const PointConstraint *c = solid->constraints;
         c < solid->constraints + solid->nConstraints; c++) {
        Least first = NONE_YET;
        for (int i = 0; i < c->nPoints; i++)
            keepLeast(&first, 0, solid->mesh->poly->points[c->points[i]]);
        logLine("    %-20s holds points in %.0f directions, from %s", c->dict->name,
                trace(c->fixed), vectorText(leastOfAll(first).position));
    }
    for (int i = 0; i < solid->nHeldCells; i++)
        logLine("    %-20s holds the cell at %s", solid->heldCells[i].dict->name,
                vectorText(solid->heldCells[i].centre));
    logLine("    %-62s %s\n", "body force", vectorText(totalBodyForce(solid)));
    enterLogPart(simulation->report, LOG_OF_STEPS);
    releaseSince(mark);
}

static Vector heldCellReaction(const Solid *solid)
{
    Vector sum = {0};
    for (int i = 0; i < solid->nHeldCells; i++)
        sum = add(sum, heldCellForce(solid, &solid->heldCells[i]));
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
    if (solid->joints)
        logJoints(simulation->results);
    if (solid->heat && solid->heat->diffusion)
        logInflows(solid->heat->diffusion, solid->temperature, "Heat flows in, W:");
    if (solid->pores)
        logInflows(solid->pores->diffusion, solid->pressure, "Pore flows in, m^3/s:");
    logLine("Reactions at time %g, N:", solid->moment.time);
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++) {
        const PatchTotals totals = sumPatch(solid, p);
        const Vector reaction = subtract(totals.force, totals.applied);
        applied = add(applied, totals.applied);
        if (totals.isHeld == 0)
            continue;
        reactions = add(reactions, reaction);
        logLine("    %-20s %s", solid->conditions[p].patch->name, vectorText(reaction));
    }
    if (solid->nConstraints > 0) {
        logLine("    %-20s %s", "pointConstraints", vectorText(constraintReaction(solid)));
        reactions = add(reactions, constraintReaction(solid));
    }
    if (solid->nHeldCells > 0) {
        logLine("    %-20s %s", "cellDisplacements", vectorText(heldCellReaction(solid)));
        reactions = add(reactions, heldCellReaction(solid));
    }
    logLine("    %-20s %s\n    %-20s %s", "all reactions", vectorText(reactions), "all loads",
            vectorText(applied));
    if (solid->mesh->space.axisymmetric)
        logLine("Hoop stress carries the radial difference.");
    if (isDynamic(solid) || solid->damping > 0)
        logLine("Inertia and damping carry the difference.");
    logError(simulation);
}
