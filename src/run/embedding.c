// The public functions that let another program drive a solid.
#include "run/embedding.h"

#include <stdlib.h>

#include "analyses/analyses.h"
#include "caseFiles/patches.h"
#include "dictionary/parser.h"
#include "results/pointResults.h"
#include "results/resultFields.h"
#include "run/run.h"
#include "simulation/input/automaticChoice.h"
#include "simulation/input/setup.h"
#include "simulation/steps.h"
#include "simulation/undoableStep.h"
#include "simulation/writing.h"
#include "solid/oldTime.h"
#include "solid/restart.h"

SolidFoamStatus perform(void (*work)(void *), Call *call)
{
    return call->handle ? sessionRun(&call->handle->session, work, call) : SOLIDFOAM_BAD_INPUT;
}

static Text textFrom(const char *string)
{
    return (Text){format("%s", string), strlen(string)};
}

static void build(void *argument)
{
    const Call *call = argument;
    const SolidFoamOptions *options = call->options;
    const SolidFoamMesh *m = call->mesh;
    if (m && (!call->text || !m->boundary))
        fail(SOLIDFOAM_BAD_INPUT, "solidFoamCreate needs a dictionary and the mesh's boundary");
    Simulation *simulation =
        m ? buildSimulation(polyMeshFromArrays(m),
                            parseDictionary(textFrom(call->text), (Place){"dictionary", 1},
                                            options->caseFolder ? options->caseFolder : "."),
                            &analyses)
          : readSimulation(openCase(options->caseFolder, options->region, options->parallel),
                           TO_EMBED, &analyses);
    call->handle->simulation = simulation;
    keepAddedLoads(simulation->solid);
}

static SolidFoamStatus start(Call call, SolidFoam **solid)
{
    *solid = call.handle = calloc(1, sizeof **solid);
    if (!call.handle)
        return SOLIDFOAM_SYSTEM_FAILURE;
    openSessionFor(&call.handle->session, call.options);
    const SolidFoamStatus status = perform(build, &call);
    if (status != SOLIDFOAM_OK) {
        solidFoamClose(call.handle);
        *solid = NULL;
    }
    return status;
}

SolidFoamStatus solidFoamOpen(const SolidFoamOptions *options, SolidFoam **solid)
{
    return start((Call){.options = options}, solid);
}

SolidFoamStatus solidFoamCreate(const SolidFoamOptions *options, const SolidFoamMesh *mesh,
                                const char *dictionary, SolidFoam **solid)
{
    return start((Call){.options = options, .mesh = mesh, .text = dictionary}, solid);
}

void solidFoamClose(SolidFoam *solid)
{
    if (solid)
        sessionClose(&solid->session);
    free(solid);
}

static int surfacePatch(const Solid *solid, const char *name)
{
    const int index = requirePatch(solid->mesh->poly, name ? name : "", (Place){0});
    if (!isSurface(&solid->mesh->poly->patches[index]))
        fail(SOLIDFOAM_BAD_INPUT, "patch '%s' is no surface of the solid", name);
    return index;
}

static void setLoad(void *argument)
{
    const Call *call = argument;
    Solid *solid = call->handle->simulation->solid;
    const int index = surfacePatch(solid, call->patch);
    const Patch *patch = &solid->mesh->poly->patches[index];
    if (call->count != (size_t)patch->size)
        fail(SOLIDFOAM_BAD_INPUT, "patch '%s' has %d faces on this rank, not %zu", patch->name,
             patch->size, call->count);
    for (size_t i = 0; i < call->count; i++)
        if (!isfinite((call->traction ? magnitude(loadVector(call->traction + 3 * i)) : 0) +
                      (call->pressure ? call->pressure[i] : 0)))
            fail(SOLIDFOAM_BAD_INPUT, "the load on face %zu of patch '%s' is not a finite number",
                 i, patch->name);
    rollCall();
    solid->conditions[index].variesInTime = true;
    for (int k = solid->d->patchStart[index]; k < solid->d->patchStart[index + 1]; k++) {
        const int i = solid->d->surfaceFace[k] - patch->start;
        solid->loads.added[k].pressure = call->pressure ? call->pressure[i] : 0;
        solid->loads.added[k].traction =
            call->traction ? loadVector(call->traction + 3 * i) : (Vector){0};
    }
}

SolidFoamStatus solidFoamSetLoad(SolidFoam *solid, const char *patch, size_t nFaces,
                                 const double *traction, const double *pressure)
{
    return perform(setLoad, &(Call){.handle = solid,
                                    .patch = patch,
                                    .count = nFaces,
                                    .traction = traction,
                                    .pressure = pressure});
}

static void rollBack(void *argument)
{
    Simulation *simulation = ((const Call *)argument)->handle->simulation;
    if (!simulation->beforeStep)
        fail(SOLIDFOAM_BAD_INPUT, "there is no step to roll back: only the last one can be, and "
                                  "only before it is written");
    undoStep(simulation);
}

SolidFoamStatus solidFoamRollBack(SolidFoam *solid)
{
    return perform(rollBack, &(Call){.handle = solid});
}

SolidFoamStatus performInStep(void (*work)(void *), Call *call)
{
    const SolidFoamStatus status = perform(work, call);
    if (status != SOLIDFOAM_OK && call->handle && call->handle->simulation->beforeStep)
        perform(rollBack, call);
    return status;
}

static void step(void *argument)
{
    const Call *call = argument;
    Simulation *simulation = call->handle->simulation;
    if (simulation->coupling)
        fail(SOLIDFOAM_BAD_INPUT, "a coupled solid steps with solidFoamBeginStep");
    openUndoableStep(simulation, call->step);
    logClockStep(simulation, solveUndoableStep(simulation));
}

SolidFoamStatus solidFoamStep(SolidFoam *solid, double deltaT)
{
    return performInStep(step, &(Call){.handle = solid, .step = deltaT});
}

static void requireWholeStep(Simulation *simulation)
{
    if (simulation->coupling && simulation->beforeStep)
        fail(SOLIDFOAM_BAD_INPUT, "the coupled step has not ended");
    closeUndoableStep(simulation);
}

static void writeCase(void *argument)
{
    Simulation *simulation = ((const Call *)argument)->handle->simulation;
    if (!simulation->observers)
        fail(SOLIDFOAM_BAD_INPUT, "a solid that was built from arrays has no case to write to");
    if (simulation->solid->old.when.step == 0)
        fail(SOLIDFOAM_BAD_INPUT,
             "no step has been taken, and the initial fields are not to be overwritten");
    requireWholeStep(simulation);
    freshResults(simulation);
    simulation->clock.writeNow = true;
    observeStep(simulation->observers);
    writeTime(simulation);
}

SolidFoamStatus solidFoamWrite(SolidFoam *solid)
{
    return perform(writeCase, &(Call){.handle = solid});
}

static Case folderAsCase(const Call *call)
{
    if (call->handle->simulation->observers || !call->text)
        fail(SOLIDFOAM_BAD_INPUT, "solidFoamSave and solidFoamLoad need a folder, and a solid that "
                                  "was built from arrays");
    return (Case){call->text, call->text, "", call->text, rankCount() > 1};
}

static void save(void *argument)
{
    const Case folder = folderAsCase(argument);
    saveState(((const Call *)argument)->handle->simulation, &folder, "");
}

SolidFoamStatus solidFoamSave(SolidFoam *solid, const char *folder)
{
    return perform(save, &(Call){.handle = solid, .text = folder});
}

static void load(void *argument)
{
    const Case folder = folderAsCase(argument);
    SolidFoam *handle = ((const Call *)argument)->handle;
    Simulation *simulation = handle->simulation;
    closeUndoableStep(simulation);
    if (!simulation->coupling && followsCheckpoint(simulation, &folder)) {
        handle->answer = NULL; // it goes with the old volumes
        buildAgain(simulation);
    }
    if (!loadCheckpoint(simulation->solid, &folder, ""))
        failAt((Place){folder.data, 0},
               "there is no checkpoint here for this mesh and these ranks");
    keepAddedLoads(simulation->solid);
    simulation->clock.time = simulation->solid->old.when.time;
    simulation->resultsAreFresh = false;
}

SolidFoamStatus solidFoamLoad(SolidFoam *solid, const char *folder)
{
    return perform(load, &(Call){.handle = solid, .text = folder});
}

double solidFoamTime(const SolidFoam *solid)
{
    return solid->simulation->clock.time;
}

static double *newAnswer(Call *call, int nItems, int width)
{
    release(call->handle->answer);
    call->handle->answer = NULL;
    call->count = (size_t)nItems * (size_t)width;
    return call->handle->answer = NEW(double, call->count);
}

static void getPointField(Call *call, Results *results)
{
    const PolyMesh *poly = results->solid->mesh->poly;
    const Sample *samples = same(call->text, "pointD") ? pointSamples(results, NULL) : NULL;
    const int count = poly->nPoints - (poly->sharesFiles ? 0 : poly->nPointCopies);
    Vector *values = (Vector *)newAnswer(call, count, 3);
    for (int p = 0; p < count; p++)
        values[p] = samples ? samples[p].displacement : poly->points[p];
}

static void getField(void *argument)
{
    Call *call = argument;
    Results *results = freshResults(call->handle->simulation);
    const Discretisation *d = results->solid->d;
    if (!call->patch && isOneOf(call->text, "pointD points")) {
        getPointField(call, results);
        return;
    }
    const Quantity *quantity = findQuantity(results, call->text);
    const bool isForce = call->patch && same(call->text, "force");
    if (!quantity && !isForce && !same(call->text, "C"))
        fail(SOLIDFOAM_BAD_INPUT,
             "there is no field '%s' there. The fields of cells and faces are: C %s", call->text,
             quantityNames(results));
    const int index = call->patch ? surfacePatch(results->solid, call->patch) : -1,
              width = quantity ? quantity->width : 3;
    const Patch *patch = index < 0 ? NULL : &d->mesh->poly->patches[index];
    double *values = newAnswer(call, patch ? patch->size : d->nCells, width);
    for (int node = patch ? d->nCells + d->patchStart[index] : 0;
         node < d->nCells + (patch ? d->patchStart[index + 1] : 0); node++) {
        double *value =
            values + (size_t)(patch ? d->surfaceFace[node - d->nCells] - patch->start : node) *
                         (size_t)width;
        const Sample sample = sampleAtNode(results, node);
        const Vector other =
            isForce ? surfaceForce(results->solid, node - d->nCells) : nodePosition(d, node);
        if (quantity)
            quantity->extract(quantity->parameters, &sample, other, value);
        else
            memcpy(value, &other, sizeof other);
    }
}

SolidFoamStatus solidFoamGet(SolidFoam *solid, const char *field, const char *patch,
                             const double **values, size_t *count)
{
    Call call = {.handle = solid, .text = field ? field : "", .patch = patch};
    const SolidFoamStatus status = perform(getField, &call);
    *values = status == SOLIDFOAM_OK ? solid->answer : NULL;
    *count = status == SOLIDFOAM_OK ? call.count : 0;
    return status;
}
