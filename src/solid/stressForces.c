#include "solid/stressForces.h"

#include "discretisation/ties.h"
#include "discretisation/viscosity.h"
#include "solid/cells/cellPressure.h"
#include "solid/cells/cells.h"
#include "solid/loads/loads.h"
#include "solid/loads/tiedLoads.h"
#include "solid/materialPoints.h"
#include "solid/meanStress.h"
#include "solid/surroundings.h"

static void startBatch(const Solid *solid, int remaining, double step, Workspace *work)
{
    work->batch = (LawBatch){
        .count = remaining < BATCH_SIZE ? remaining : BATCH_SIZE,
        .gradient = work->gradients,
        .stress = work->stresses,
        .time = solid->time.moment.time,
        .step = step,
        .meanStress =
            meanStressScalar(solid) || solid->inCells.count > 0 ? work->meanStresses : NULL,
        .points = solid->laws.needPoints ? work->points : NULL,
        .surroundings = solid->laws.seeSurroundings ? work->surroundings : NULL,
        .thinning = work->thinning,
        .idleColumns = solid->d->idleGradients};
}

static void addMacroGradient(const Solid *solid, Workspace *work)
{
    for (int i = 0; solid->loads.macroGradient && i < work->batch.count; i++)
        work->gradients[i] = tensorAddScaled(work->gradients[i], 1, *solid->loads.macroGradient);
}

static void startAtPoints(const Solid *solid, int first, int end, double step, double *newState,
                          Workspace *work)
{
    startBatch(solid, end - first, step, work);
    work->batch.oldState = solid->old.pointState + (size_t)first * (size_t)solid->laws.stateSize;
    work->batch.newState = newState;
    solid->d->operations->gradientsAtPoints(solid->d, first, work->batch.count, solid->u,
                                            solid->gradients, work->gradients, work->jumps);
}

static int materialIn(const Solid *solid, int item, bool isCell)
{
    return isCell ? solid->d->materialOf[item] : materialIndexOfPoint(solid->d, item);
}

static void stiffenTangents(const LawBatch *batch, double share, const Tangent *elastic)
{
    for (int point = 0; point < batch->count; point++)
        for (int i = 0; i < 81; i++)
            batch->tangent[point].c[i / 9][i % 9] += share * elastic->c[i / 9][i % 9];
}

// Each run of one material is a batch of its own.
static void respondByMaterial(const Solid *solid, int first, bool isInCells, Workspace *work)
{
    const int count = work->batch.count;
    addMacroGradient(solid, work);
    for (int i = 0; solid->laws.needPoints && i < count; i++)
        work->points[i] = isInCells ? materialPointOfNode(solid, first + i)
                                    : materialPointAt(solid, solid->d, first + i);
    for (int i = 0; solid->laws.seeSurroundings && i < count; i++)
        work->surroundings[i] = surroundingsOf(solid, first + i, isInCells, work->gradients[i]);
    for (int start = 0, end = 0; start < count; start = end) {
        const int index = materialIn(solid, first + start, isInCells);
        end = solid->d->nMaterials == 1 ? count : start + 1;
        while (end < count && materialIn(solid, first + end, isInCells) == index)
            end++;
        LawBatch run = partOfBatch(&work->batch, start, end - start, solid->laws.stateSize);
        run.meanStress = solid->materials[index].hasPressure ? run.meanStress : NULL;
        respond(solid->materials[index].response, &run);
        if (run.tangent && solid->time.stiffening > 0 && canYield(solid->materials[index].law))
            stiffenTangents(&run, solid->time.stiffening, &solid->materials[index].elastic);
    }
}

void respondAtPoints(const Solid *solid, int first, double step, double *newState,
                     Tangent *tangents, Workspace *work)
{
    respondBetween(solid, first, solid->d->nPoints, step, newState, tangents, work);
}

void respondBetween(const Solid *solid, int first, int end, double step, double *newState,
                    Tangent *tangents, Workspace *work)
{
    startAtPoints(solid, first, end, step, newState, work);
    work->batch.tangent = tangents;
    const Scalar *mean = meanStressScalar(solid);
    for (int i = 0; mean && i < work->batch.count; i++) {
        const FluxPoint *p = &solid->d->flux[first + i];
        work->meanStresses[i] =
            p->leftWeight * mean->values[p->left] + (1 - p->leftWeight) * mean->values[p->right];
    }
    for (int i = 0; solid->inCells.count > 0 && i < work->batch.count; i++)
        work->meanStresses[i] = meanStressAt(solid, &solid->d->sites[first + i]);
    respondByMaterial(solid, first, false, work);
}

void respondInCells(const Solid *solid, int first, double step, double *newState, Workspace *work)
{
    startBatch(solid, solid->d->nCells - first, step, work);
    work->batch.oldState = solid->old.cellState + (size_t)first * (size_t)solid->laws.stateSize;
    work->batch.newState = newState;
    const Scalar *mean = meanStressScalar(solid);
    for (int i = 0; i < work->batch.count; i++) {
        work->gradients[i] = gradientInCell(solid->d, first + i, solid->u, solid->gradients);
        if (mean)
            work->meanStresses[i] = mean->values[first + i];
    }
    respondByMaterial(solid, first, true, work);
}

Tensor surfaceDeformation(const Solid *solid, int surfaceFace, Tensor pointGradient)
{
    const Tensor unsolved = tensorAddScaled(spherical(1), -1, solid->mesh->space.projector);
    return deformation(tensorAddScaled(solid->gradients[solid->d->nCells + surfaceFace], 1,
                                       pushForward(unsolved, pointGradient)));
}

static void followLoads(Solid *solid, int first, const Workspace *work)
{
    const Discretisation *d = solid->d;
    for (int i = 0, k = first - d->firstSurface; i < work->batch.count; i++, k++)
        if (k >= 0 && k < d->nSurfaceFaces && isLoaded(&solid->loads.faces[k]))
            solid->forces.applied[k] =
                surfaceLoad(solid, k,
                            apply(cofactor(surfaceDeformation(solid, k, work->gradients[i])),
                                  d->flux[first + i].area),
                            NULL);
}

// Once a law hardens by less than its stress, the stress drives the jump and chequerboards grow,
// as in a necking bar. An elastic stiffness of about that stress stops them.
static void resistHourglassing(const Solid *solid, int first, Workspace *work)
{
    const Discretisation *d = solid->d;
    for (int i = 0, point = first; i < work->batch.count && point < d->nFacePoints; i++, point++)
        if (resistsHourglassing(solid, point))
            work->stresses[i] = tensorAddScaled(
                work->stresses[i], materialOfPoint(solid, point)->hourglassModulus,
                tensorAddScaled(work->gradients[i], -1,
                                meanGradient(d, point, solid->u, solid->gradients)));
}

static void addFiniteStrainTerms(Solid *solid, int first, Workspace *work)
{
    followLoads(solid, first, work);
    if (solid->laws.canYield)
        resistHourglassing(solid, first, work);
}

void respondOnSurface(Solid *solid, int firstFace, double step, Workspace *work)
{
    const int first = solid->d->firstSurface + firstFace;
    startAtPoints(solid, first, solid->d->nFacePoints, step,
                  solid->pointState + (size_t)first * (size_t)solid->laws.stateSize, work);
    work->batch.meanStress = NULL;
    respondByMaterial(solid, first, false, work);
    if (isFiniteStrain(solid))
        addFiniteStrainTerms(solid, first, work);
}

// findReactions() starts from these.
static void keepFaceForces(Solid *solid, int first, const Workspace *work)
{
    const Discretisation *d = solid->d;
    for (int i = 0, point = first; i < work->batch.count; i++, point++)
        if (point >= d->firstSurface)
            solid->forces.onFaces[point - d->firstSurface] =
                apply(work->stresses[i], d->flux[point].area);
}

double findStressForces(Solid *solid, double step)
{
    const Discretisation *d = solid->d;
    memset(solid->forces.stress, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    if (solid->cells)
        return findCellForces(solid, step);
    Workspace work;
    double sum = 0;
    for (int first = 0; first < d->nPoints; first += BATCH_SIZE) {
        respondAtPoints(solid, first, step,
                        solid->pointState + (size_t)first * (size_t)solid->laws.stateSize, NULL,
                        &work);
        if (isFiniteStrain(solid))
            addFiniteStrainTerms(solid, first, &work);
        if (solid->forces.reaction)
            keepFaceForces(solid, first, &work);
        d->operations->stabilise(d, first, work.batch.count, solid->u,
                                 solid->scales.stabilisingModuli, work.stresses,
                                 solid->forces.stress);
        if (solid->viscosity)
            addViscousForces(
                d, solid->viscosity, step > NO_TIME ? 1 / step : 0,
                (PointBatch){first, work.batch.count, work.gradients, work.stresses, work.jumps},
                solid->forces.stress);
        else
            sum += d->operations->scatterStresses(d, first, work.batch.count, work.stresses,
                                                  solid->forces.stress);
    }
    collectForces(d, solid->forces.stress);
    if (solid->forces.reaction)
        findReactions(solid);
    return sum;
}
