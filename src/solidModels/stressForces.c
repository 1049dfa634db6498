// The law at integration points and in cells, and the forces that follow: the heart of every
// residual.
#include "core/quad.h"
#include "solidModels/consistentLoads.h"
#include "solidModels/residual.h"
#include "solidModels/surroundings.h"
#include "solidModels/viscosity.h"

static void startBatch(const Solid *solid, int remaining, double step, Workspace *work)
{
    work->batch = (LawBatch){.count = remaining < BATCH_SIZE ? remaining : BATCH_SIZE,
                             .gradient = work->gradients,
                             .stress = work->stresses,
                             .time = solid->moment.time,
                             .step = step,
                             .meanStress = solid->pressure ? work->meanStresses : NULL,
                             .localities = solid->isInfluenced ? work->localities : NULL,
                             .surroundings = solid->showsSurroundings ? work->surroundings : NULL,
                             .thinning = work->thinning,
                             .idleColumns = solid->d->idleGradients};
}

static void startAtPoints(const Solid *solid, int first, int end, double step, double *newState,
                          Workspace *work)
{
    startBatch(solid, end - first, step, work);
    work->batch.oldState = solid->past.pointState + (size_t)first * (size_t)solid->stateSize;
    work->batch.newState = newState;
    solid->d->operations->gradientsAtPoints(solid->d, first, work->batch.count, solid->u,
                                            solid->gradients, work->gradients, work->jumps);
}

static int materialIn(const Solid *solid, int item, bool isCell)
{
    return isCell ? solid->d->materialOf[item] : materialIndexOfPoint(solid->d, item);
}

// Each run of one material is a batch of its own.
static void respondByMaterial(const Solid *solid, int first, bool isInCells, Workspace *work)
{
    const int count = work->batch.count;
    for (int i = 0; solid->isInfluenced && i < count; i++)
        work->localities[i] = isInCells ? localityOfNode(solid, first + i)
                                        : localityOfPoint(solid, solid->d, first + i);
    for (int i = 0; solid->showsSurroundings && i < count; i++)
        work->surroundings[i] = surroundingsOf(solid, first + i, isInCells, work->gradients[i]);
    for (int start = 0, end = 0; start < count; start = end) {
        const int index = materialIn(solid, first + start, isInCells);
        end = solid->d->nMaterials == 1 ? count : start + 1;
        while (end < count && materialIn(solid, first + end, isInCells) == index)
            end++;
        LawBatch run = partOfBatch(&work->batch, start, end - start, solid->stateSize);
        run.meanStress = solid->materials[index].hasPressure ? run.meanStress : NULL;
        respond(solid->materials[index].response, &run);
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
    for (int i = 0; solid->pressure && i < work->batch.count; i++) {
        const FluxPoint *p = &solid->d->flux[first + i];
        work->meanStresses[i] = p->leftWeight * solid->pressure[p->left] +
                                (1 - p->leftWeight) * solid->pressure[p->right];
    }
    respondByMaterial(solid, first, false, work);
}

void respondInCells(const Solid *solid, int first, double step, double *newState, Workspace *work)
{
    startBatch(solid, solid->d->nCells - first, step, work);
    work->batch.oldState = solid->past.cellState + (size_t)first * (size_t)solid->stateSize;
    work->batch.newState = newState;
    for (int i = 0; i < work->batch.count; i++) {
        work->gradients[i] = gradientInCell(solid->d, first + i, solid->u, solid->gradients);
        if (solid->pressure)
            work->meanStresses[i] = solid->pressure[first + i];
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
        if (k >= 0 && k < d->nSurfaceFaces && isLoaded(&solid->loads[k]))
            solid->appliedForce[k] =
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
    for (int i = 0, point = first; i < work->batch.count && point < d->firstHoop; i++, point++)
        if (resistsHourglassing(solid, point))
            work->stresses[i] = tensorAddScaled(
                work->stresses[i], materialOfPoint(solid, point)->hourglassModulus,
                tensorAddScaled(work->gradients[i], -1,
                                meanGradient(d, point, solid->u, solid->gradients)));
}

static void addFiniteStrainTerms(Solid *solid, int first, Workspace *work)
{
    followLoads(solid, first, work);
    if (solid->canYield)
        resistHourglassing(solid, first, work);
}

void respondOnSurface(Solid *solid, int firstFace, double step, Workspace *work)
{
    const int first = solid->d->firstSurface + firstFace;
    startAtPoints(solid, first, solid->d->firstHoop, step,
                  solid->pointState + (size_t)first * (size_t)solid->stateSize, work);
    work->batch.meanStress = NULL;
    respondByMaterial(solid, first, false, work);
    if (isFinite(solid))
        addFiniteStrainTerms(solid, first, work);
}

// `rate` is 1/Δt. The bulk viscosity is a mean stress, so it acts on the deformed area.
static inline Quad viscousForce(ViscousPoint *point, double rate, bool finiteStrain,
                                const Tensor *gradient, Quad jump, Quad area)
{
    const Rows F = addRows(rowsAt(gradient), 1, identityRows()), areas = cofactorRows(F);
    const double dilation = finiteStrain ? dotQuads(F.r[0], areas.r[0]) : trace(*gradient);
    jump[3] = dilation;
    const Quad change = rate * (jump - point->last), drag = point->jumpDrag * change;
    const double pressure = point->bulkDrag * change[3];
    point->last = jump;
    return finiteStrain
               ? applyRows(F, drag) + pressure / (dilation * dilation) * applyRows(areas, area)
               : drag + pressure * area;
}

// For an explicit model: the stresses' forces and the viscous ones, in one pass over the points.
KERNEL static void addViscousForces(const Solid *solid, int first, double step,
                                    const Workspace *work)
{
    const Discretisation d = *solid->d; // which the stores below cannot change
    const double rate = step > NO_TIME ? 1 / step : 0;
    const Quad hoop = quadAt(d.mesh->space.basis[2].c);
    Vector *restrict forces = solid->stressForce;
    ViscousPoint *restrict viscosity = solid->viscosity;
    for (int i = 0, point = first, count = work->batch.count; i < count; i++, point++) {
        const Quad area = quadAt(d.flux[point].area.c), acting = point < d.firstHoop ? area : hoop;
        const Quad force = applyRows(rowsAt(&work->stresses[i]), acting) +
                           viscousForce(&viscosity[point], rate, d.finiteStrain,
                                        &work->gradients[i], work->jumps[i], acting);
        addFluxForce(&d, point, point < d.firstHoop ? force : dotQuads(force, hoop) * area, forces);
        prefetch(viscosity + point + 2 * BATCH_SIZE, 1);
    }
}

// findReactions() starts from these.
static void keepFaceForces(Solid *solid, int first, const Workspace *work)
{
    const Discretisation *d = solid->d;
    for (int i = 0, point = first; i < work->batch.count; i++, point++)
        if (point >= d->firstSurface)
            solid->faceForce[point - d->firstSurface] =
                apply(work->stresses[i], d->flux[point].area);
}

double findStressForces(Solid *solid, double step)
{
    const Discretisation *d = solid->d;
    memset(solid->stressForce, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    Workspace work;
    double sum = 0;
    for (int first = 0; first < d->nPoints; first += BATCH_SIZE) {
        respondAtPoints(solid, first, step,
                        solid->pointState + (size_t)first * (size_t)solid->stateSize, NULL, &work);
        if (isFinite(solid))
            addFiniteStrainTerms(solid, first, &work);
        if (solid->reaction)
            keepFaceForces(solid, first, &work);
        d->operations->stabilise(d, first, work.batch.count, solid->u, solid->stabilisingModuli,
                                 work.stresses, solid->stressForce);
        if (solid->viscosity)
            addViscousForces(solid, first, step, &work);
        else
            sum += d->operations->scatterStresses(d, first, work.batch.count, work.stresses,
                                                  solid->stressForce);
    }
    collectForces(d, solid->stressForce);
    if (solid->reaction)
        findReactions(solid);
    if (solid->consistentLoads)
        sum += findConsistentForces(solid);
    return sum;
}
