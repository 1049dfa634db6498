#include "simulation/input/initialFields.h"

#include "core/files.h"
#include "discretisation/ties.h"
#include "simulation/peaks.h"
#include "solid/cells/cellInertia.h"
#include "solid/cells/cells.h"
#include "solid/interfaces/interfaces.h"
#include "solid/oldTime.h"
#include "solid/physics.h"
#include "solid/restart.h"
#include "solid/unknowns.h"

// A face starts from its cell's value unless its patch lists values, as a written one does.
static void readSurfaceValues(const Solid *solid, Dict *boundaryField, int index,
                              Vector *nodeValues)
{
    const Discretisation *d = solid->d;
    const Patch *patch = &d->mesh->poly->patches[index];
    Dict *dict = boundaryField ? patchDictionary(boundaryField, patch) : NULL;
    const Entry *entry = isSurface(patch) ? findEntry(dict, "value") : NULL;
    Vector *values = NEW(Vector, patch->size);
    if (entry)
        readSiteValues(dict, entry, patch->sites, d->mesh->faceCentre + patch->start, 3,
                       (double *)values);
    for (int k = d->patchStart[index]; k < d->patchStart[index + 1]; k++)
        nodeValues[d->nCells + k] = entry ? values[d->surfaceFace[k] - patch->start]
                                          : nodeValues[d->flux[d->firstSurface + k].left];
    release(values);
}

static Vector valueNear(const CellField *field, const Load *formula, int node, Vector offset)
{
    const Discretisation *d = field->d;
    const int cell = cellOfNode(d, node);
    const Vector position = add(nodePosition(d, node), offset);
    Vector value = {0};
    if (formula)
        loadAt(formula, 0, position, 0, value.c);
    else
        extrapolate(field, cell, cell, subtract(position, nodePosition(d, cell)), value.c);
    return value;
}

// An explicit model cannot first bring its surface to rest, so that must start close to it. A
// variant's added nodes have no values of their own in a field.
static void extendFromCells(const Discretisation *d, const Load *formula, int first, Vector *values)
{
    const CellField field = newCellField(d, 3);
    memcpy(field.values, values, (size_t)d->nCells * sizeof *values);
    shareCellField(&field);
    for (int node = first; node < d->nNodes; node++) {
        const LinearValue linear = linearValueOf(d, node);
        values[node] =
            linear.mean > 0
                ? valueNear(&field, formula, node, (Vector){0})
                : scale(0.5, subtract(valueNear(&field, formula, node, linear.moment),
                                      valueNear(&field, formula, node, scale(-1, linear.moment))));
        if (node >= sampleCount(d))
            values[node] = inertialPart(d, node, values[node]);
    }
    releaseCellField(&field);
}

// Without `withSurface`, a patch's `value` is taken for a condition or a placeholder, and not read.
// Returns the internal field if that is an expression, and so has a value anywhere.
static const Load *readNodeValues(const Solid *solid, Dict *field, bool withSurface, Vector *values)
{
    const Mesh *mesh = solid->mesh;
    const Entry *internal = requireEntry(field, "internalField");
    const Load load = readSiteValues(field, internal, mesh->poly->cellSites, mesh->cellCentre, 3,
                                     (double *)values);
    for (int p = 0; p < mesh->poly->nCommonPatches; p++)
        readSurfaceValues(solid, withSurface ? findDict(field, "boundaryField") : NULL, p, values);
    const Load *formula = load.expressions[0] ? duplicate(&load, 1, sizeof load) : NULL;
    for (int node = solid->d->nCells + solid->d->firstInterface; node < sampleCount(solid->d);
         node++)
        values[node] = values[cellOfNode(solid->d, node)];
    if (solid->d->actsOnGhosts || (isExplicit(solid) && !withSurface))
        extendFromCells(solid->d, formula, withSurface ? sampleCount(solid->d) : solid->d->nCells,
                        values);
    for (int node = 0; node < solid->d->nNodes; node++)
        values[node] = inSpace(&mesh->space, values[node]);
    followTies(solid->d, values);
    return formula;
}

static Dict *optionalField(const Simulation *simulation, const char *name, const char *unit)
{
    const char *time = simulation->clock.name;
    return fileExists(dataPath(&simulation->foamCase, time, name))
               ? readFieldFile(&simulation->foamCase, time, name, unit)
               : NULL;
}

// From U, or else from the old-time fields of solids4foam and OpenFOAM.
static void readVelocity(Simulation *simulation, const Inputs *inputs)
{
    Solid *solid = simulation->solid;
    Dict *velocity = optionalField(simulation, "U", "m/s"),
         *older = optionalField(simulation, "D_0", "m");
    const bool hasOldIncrement =
        simulation->dialect.isIncremental && optionalField(simulation, "DD_0", "m");
    if (!velocity && !older && !hasOldIncrement)
        return;
    readNodeValues(solid,
                   velocity ? velocity
                   : older  ? older
                            : inputs->field,
                   false, solid->old.velocity);
    for (int node = 0; node < solid->d->nNodes && !velocity; node++) {
        const Vector read = solid->old.velocity[node];
        solid->old.velocity[node] =
            scale(1 / simulation->clock.deltaT,
                  older ? subtract(solid->u[isExplicit(solid) || solid->d->actsOnGhosts
                                                ? node
                                                : cellOfNode(solid->d, node)],
                                   read)
                        : read);
    }
    if (solid->cells)
        startCellMotions(solid);
}

// A checkpoint fits only the volumes that the case ends with, so a second reading loads it, and
// gives its warnings.
static bool resume(const Simulation *simulation)
{
    const Case *foamCase = &simulation->foamCase;
    const char *time = simulation->clock.name;
    if (simulation->takesHybrid && simulation->solid->d->method.isProvisional)
        return onAnyRank(fileExists(dataPath(foamCase, time, "uniform/solidFoamCheckpoint")));
    const bool wasMuted = currentSession()->isMuted;
    currentSession()->isMuted = false;
    const bool isLoaded = loadCheckpoint(simulation->solid, foamCase, time);
    currentSession()->isMuted = wasMuted;
    return isLoaded;
}

void readInitialFields(Simulation *simulation, const Inputs *inputs)
{
    Solid *solid = simulation->solid;
    const bool isWritten = simulation->clock.index > 0;
    Dict *total =
        simulation->dialect.isIncremental ? optionalField(simulation, "D", "m") : inputs->field;
    if (simulation->dialect.isIncremental)
        findEntry(inputs->field, "internalField");
    if (total && (inputs->foamCase || findEntry(total, "internalField")))
        solid->initialFormula = readNodeValues(solid, total, isWritten, solid->u);
    FOR_EACH_PHYSICS (p, solid, readStart)
        p->type->readStart(p->state, inputs);
    startOldTime(solid, simulation->clock.time);
    if (!inputs->foamCase)
        return;
    simulation->isResumed = resume(simulation);
    if (simulation->isResumed) {
        resumePeaks(simulation);
        return;
    }
    if (isDynamic(solid))
        readVelocity(simulation, inputs);
    if (isWritten && (solid->laws.hasHistory || hasSofteningInterfaces(solid)))
        warnAt((Place){dataPath(inputs->foamCase, simulation->clock.name, ""), 0},
               "this time has no checkpoint, so the material starts with no history");
}

// A scalar that is solved for has a history of its own.
static bool canSolveAgain(const Solid *solid)
{
    FOR_EACH_SCALAR (s, &solid->scalars)
        if (s->conditions)
            return false;
    return solid->cells && !solid->laws.hasHistory && !solid->cells->motions && !solid->interfaces;
}

// Whether the stress does, from that of the cells and the patches.
static bool followsFromDisplacement(const Solid *solid)
{
    return !hasScalarUnknowns(solid) && !solid->physics && !isExplicit(solid) &&
           !solid->d->actsOnGhosts && !solid->d->isCut &&
           solid->stiffest.law->type->traits & LAW_ELASTIC;
}

bool readStoredFields(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    simulation->isResumed = loadCheckpoint(solid, &simulation->foamCase, simulation->clock.name);
    keepAddedLoads(solid);
    if (simulation->isResumed)
        return true;
    const MemoryMark mark = memoryMark();
    Dict *field = optionalField(simulation, "D", "m");
    const bool isThere = !onAnyRank(!field);
    if (field && !canSolveAgain(solid) && !followsFromDisplacement(solid))
        failAt(field->place,
               "stress cannot be found from this displacement alone, and the time has no "
               "checkpoint that fits. Post-process in the folders that the run wrote");
    if (field && isThere) {
        readNodeValues(solid, field, true, solid->u);
        startOldTime(solid, simulation->clock.time);
    }
    releaseSince(mark);
    return isThere;
}
