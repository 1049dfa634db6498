#include "solid/cells/cells.h"

#include "discretisation/ties.h"
#include "solid/cells/cellInertia.h"
#include "solid/cells/cellPressure.h"
#include "solid/cells/stabilisers.h"
#include "solid/loads/consistentLoads.h"

static void refineWhereItYields(const Solid *solid)
{
    Discretisation *d = solid->d;
    bool *yields = NEW(bool, d->nMaterials);
    for (int i = 0; i < d->nMaterials; i++)
        yields[i] = canYield(solid->materials[i].law);
    d->operations->cells->refinePoints(d, yields);
    release(yields);
}

static void countRows(const Solid *solid, Cells *cells)
{
    const Discretisation *d = solid->d;
    double most = 0;
    cells->nodeStart = NEW(int, d->nCells + 1);
    for (int c = 0; c < d->nCells; c++) {
        const int *nodes = NULL, count = d->operations->cells->listNodes(d, c, &nodes);
        cells->nodeStart[c + 1] = cells->nodeStart[c] + count;
        cells->mostNodes = (int)fmax(cells->mostNodes, count);
        most = fmax(most, fmax(count, d->pointStart[c + 1] - d->pointStart[c]));
    }
    cells->mostRows = (int)globalMax(most);
    if (solid->laws.hasHistory &&
        (double)cells->mostRows * d->mesh->poly->cellSites.countInFile > INT32_MAX)
        failAt(d->method.place, "the mesh has too many cells for one checkpoint. Use decomposePar");
}

void prepareCells(Solid *solid)
{
    const int nCells = solid->d->nCells;
    Cells *cells = solid->cells = NEW(Cells, 1);
    if (solid->laws.canYield)
        refineWhereItYields(solid);
    countRows(solid, cells);
    if (solid->laws.canYield) {
        cells->slips = NEW(Vector, cells->nodeStart[nCells]);
        cells->oldSlips = NEW(Vector, cells->nodeStart[nCells]);
        cells->strengths = NEW(double, nCells);
        cells->oldStrengths = NEW(double, nCells);
    }
    if (isDynamic(solid) || solid->time.massDamping > 0)
        cells->motions = NEW(SlopeMotion, nCells);
    if (cells->motions || isFiniteStrain(solid))
        cells->oldSlopes = NEW(Tensor, nCells);
    if (isFiniteStrain(solid) && solid->stiffest.planeStress)
        cells->thinning = NEW(Tensor, nCells);
    prepareCellPressures(solid);
    solid->loads.consistent = newConsistentLoads(solid);
}

static void addThinning(const Solid *solid, int first, const Workspace *work)
{
    const Tensor unsolved = tensorAddScaled(spherical(1), -1, solid->mesh->space.projector);
    for (int i = 0; i < work->batch.count; i++) {
        const int cell = solid->d->sites[first + i].cell, *start = solid->d->pointStart + cell;
        Tensor *mean = &solid->cells->thinning[cell];
        *mean =
            tensorAddScaled(first + i == *start ? (Tensor){0} : *mean, 1.0 / (start[1] - *start),
                            pushForward(unsolved, work->gradients[i]));
    }
}

double findCellForces(Solid *solid, double step)
{
    const Discretisation *d = solid->d;
    Workspace work;
    double sum = 0;
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.residual[i] = 0;
    for (int first = 0; first < d->nPoints; first += BATCH_SIZE) {
        respondAtPoints(solid, first, step,
                        solid->pointState + (size_t)first * (size_t)solid->laws.stateSize, NULL,
                        &work);
        sum += d->operations->scatterStresses(d, first, work.batch.count, work.stresses,
                                              solid->forces.stress);
        if (solid->inCells.count > 0)
            addVolumeErrors(solid, first, &work);
        if (solid->cells->thinning)
            addThinning(solid, first, &work);
    }
    addStabiliserForces(solid);
    collectForces(d, solid->forces.stress);
    return sum + findConsistentForces(solid, step != NO_TIME);
}

Vector forceThroughFace(const Solid *solid, int cell, int face, Vector *room)
{
    const Discretisation *d = solid->d;
    const int node = d->operations->cells->meanOfSide(d, cell, face);
    const Stabiliser stabiliser = stabiliserOf(solid, cell);
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Vector *spareSlips = NEW(Vector, solid->cells->mostNodes);
    Workspace work;
    room[node] = (Vector){0};
    for (int first = d->pointStart[cell]; first < d->pointStart[cell + 1]; first += BATCH_SIZE) {
        respondBetween(solid, first, d->pointStart[cell + 1], solid->time.step, spareState, NULL,
                       &work);
        d->operations->scatterStresses(d, first, work.batch.count, work.stresses, room);
    }
    d->operations->cells->stabilise(d, cell, solid->u, &stabiliser, spareSlips, room);
    release(spareState);
    release(spareSlips);
    return scale(-1, room[node]);
}

// A cell's own state serves its results, and any other volumes that go on from its checkpoint.
static void averageState(const Solid *solid, int cell)
{
    const Discretisation *d = solid->d;
    const size_t size = (size_t)solid->laws.stateSize;
    double *means = solid->old.cellState + (size_t)cell * size;
    for (size_t i = 0; i < size; i++) {
        means[i] = 0;
        for (int p = d->pointStart[cell]; p < d->pointStart[cell + 1]; p++)
            means[i] += solid->pointState[(size_t)p * size + i] /
                        (d->pointStart[cell + 1] - d->pointStart[cell]);
    }
}

void acceptCellStates(Solid *solid)
{
    const Discretisation *d = solid->d;
    if (solid->cells->slips)
        acceptStabilisers(solid);
    if (solid->laws.hasHistory) {
        memcpy(solid->old.pointState, solid->pointState,
               (size_t)d->nPoints * (size_t)solid->laws.stateSize * sizeof(double));
        for (int c = 0; c < d->nCells; c++)
            averageState(solid, c);
    }
    for (int i = 0; i < solid->inCells.count; i++)
        solid->inCells.increment[i] = solid->inCells.values[i] - solid->inCells.old[i];
    acceptCellMotions(solid);
}

static void copyIfThere(void *to, const void *from, int count, size_t size)
{
    if (from)
        memcpy(to, from, (size_t)count * size);
}

void carryCellStates(const Solid *former, const Solid *solid)
{
    const Cells *from = former->cells, *to = solid->cells;
    const int nCells = solid->d->nCells, count = solid->inCells.count;
    copyIfThere(to->oldSlips, from->oldSlips, to->nodeStart[nCells], sizeof(Vector));
    copyIfThere(to->oldStrengths, from->oldStrengths, nCells, sizeof(double));
    copyIfThere(to->oldSlopes, from->oldSlopes, nCells, sizeof(Tensor));
    copyIfThere(to->motions, from->motions, nCells, sizeof(SlopeMotion));
    copyIfThere(to->thinning, from->thinning, nCells, sizeof(Tensor));
    copyIfThere(solid->inCells.values, former->inCells.values, count, sizeof(double));
    copyIfThere(solid->inCells.old, former->inCells.old, count, sizeof(double));
    copyIfThere(solid->inCells.increment, former->inCells.increment, count, sizeof(double));
}

int *keysInCells(const Solid *solid, const int *start)
{
    int *keys = NEW(int, start[solid->d->nCells]);
    for (int c = 0; c < solid->d->nCells; c++)
        for (int i = start[c]; i < start[c + 1]; i++)
            keys[i] = solid->cells->mostRows * placeInFile(solid->mesh->poly->cellSites, c) + i -
                      start[c];
    return keys;
}
