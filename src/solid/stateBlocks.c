#include "solid/stateBlocks.h"

#include "discretisation/variant.h"
#include "solid/cells/cells.h"
#include "solid/interfaces/interfaces.h"
#include "solid/oldTime.h"
#include "solid/physics.h"

static void addBlock(StateBlocks *b, const char *name, const char *place, int nRows,
                     const int *keys, const void *values, int width)
{
    APPEND(
        b->list, b->count,
        (CheckpointBlock){format("%s in %s", name, place), nRows, width, keys, (double *)values});
}

void addSingleBlock(StateBlocks *b, const char *name, const void *values, int width)
{
    static const int onlyKey[] = {0};
    addBlock(b, name, "all", 1, onlyKey, values, width);
}

void addSurfaceBlock(StateBlocks *b, const char *name, const void *values, int width)
{
    if (values)
        addBlock(b, name, "surface faces", b->d->nSurfaceFaces, b->surfaceKeys, values, width);
}

void addNodeBlocks(StateBlocks *b, const char *name, const void *values, int width)
{
    const Discretisation *d = b->d;
    if (!values)
        return;
    addBlock(b, name, "cells", d->nCells, b->cellKeys, values, width);
    addBlock(b, name, "surface faces", d->nSurfaceFaces, b->surfaceKeys,
             (const double *)values + (size_t)d->nCells * (size_t)width, width);
    if (d->method.traits->addedNodeName)
        addBlock(b, name, d->method.traits->addedNodeName, d->nNodes - sampleCount(d), b->addedKeys,
                 (const double *)values + (size_t)sampleCount(d) * (size_t)width, width);
}

const char *lawNames(const Solid *solid)
{
    Text names = {0};
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (solid->laws.hasHistory ? hasHistory(m->law) : m == solid->materials)
            textAddWord(&names, m->lawName);
    return textOf(&names);
}

static void addStateBlocks(StateBlocks *b, const Solid *solid)
{
    const Discretisation *d = solid->d;
    const int size = solid->laws.stateSize;
    if (!solid->laws.hasHistory)
        return;
    const char *name =
        format(size > solid->laws.formerStateSize ? "state of %.58s +" : "state of %.60s",
               lawNames(solid));
    addBlock(b, name, "cells", d->nCells, b->cellKeys, solid->old.cellState, size);
    if (solid->cells)
        addBlock(b, name, "points of cells", d->nPoints, keysInCells(solid, d->pointStart),
                 solid->old.pointState, size);
    if (solid->laws.areInCellsOnly || solid->cells)
        return;
    addBlock(b, name, fluxPointName(d), d->nFacePoints, b->pointKeys, solid->old.pointState, size);
    addBlock(b, name, "wedge faces", d->nFlux - d->nFacePoints, b->cellKeys,
             solid->old.pointState + (size_t)d->nFacePoints * (size_t)size, size);
}

static void addCellBlock(StateBlocks *b, const char *name, const void *values, int width)
{
    if (values)
        addBlock(b, name, "cells", b->d->nCells, b->cellKeys, values, width);
}

static void addCellBlocks(StateBlocks *b, const Solid *solid)
{
    const Cells *cells = solid->cells;
    addCellBlock(b, "linear mean stress", solid->inCells.old, solid->inCells.perCell);
    addCellBlock(b, "linear mean stress increment", solid->inCells.increment,
                 solid->inCells.perCell);
    addCellBlock(b, "motion of slopes", cells->motions, sizeof(SlopeMotion) / sizeof(double));
    addCellBlock(b, "stabiliser strength", cells->oldStrengths, 1);
    if (cells->oldSlips)
        addBlock(b, "stabiliser slip", "nodes of cells", cells->nodeStart[solid->d->nCells],
                 keysInCells(solid, cells->nodeStart), cells->oldSlips, 3);
}

// The side of an interface that looks one way comes after all the faces.
static int surfaceKey(const Discretisation *d, int k)
{
    const Sites faces = d->mesh->poly->faceSites;
    return placeInFile(faces, d->surfaceFace[k]) +
           (k >= d->firstInterface && looksForward(d, k) ? faces.countInFile : 0);
}

static StateBlocks findKeys(const Solid *solid)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;

    int *cellKeys = NEW(int, d->nCells), *pointKeys = NEW(int, d->nFacePoints);
    for (int c = 0; c < d->nCells; c++)
        cellKeys[c] = placeInFile(poly->cellSites, c);
    for (int i = 0; i < d->nFacePoints; i++)
        pointKeys[i] = d->pointKeys           ? d->pointKeys[i]
                       : i >= d->firstSurface ? surfaceKey(d, i - d->firstSurface)
                                              : placeInFile(poly->faceSites, d->flux[i].face);
    int *otherKeys = NEW(int, supportCount(solid));
    for (int k = 0; k < supportCount(solid); k++)
        otherKeys[k] =
            k < d->nSurfaceFaces ? surfaceKey(d, k) : d->addedNodes[k - d->nSurfaceFaces].key;
    return (StateBlocks){d, .cellKeys = cellKeys, .surfaceKeys = otherKeys,
                         .addedKeys = otherKeys + d->nSurfaceFaces, .pointKeys = pointKeys};
}

StateBlocks listBlocks(const Solid *solid)
{
    const OldTime *old = &solid->old;
    StateBlocks b = findKeys(solid);
    addSingleBlock(&b, "times", &old->when, sizeof old->when / sizeof(double));
    addSingleBlock(&b, "path", &old->path, sizeof old->path / sizeof(double));
    addNodeBlocks(&b, "displacement", old->u, 3);
    addNodeBlocks(&b, "increment", old->increment, 3);
    FOR_EACH_SCALAR (s, &solid->scalars) {
        addNodeBlocks(&b, s->noun, s->old, 1);
        addNodeBlocks(&b, format("%s increment", s->noun), s->increment, 1);
    }
    FOR_EACH_PHYSICS (p, solid, addBlocks)
        p->type->addBlocks(p->state, &b);
    addNodeBlocks(&b, "velocity", old->velocity, 3);
    addNodeBlocks(&b, "velocity increment", old->velocityIncrement, 3);
    addNodeBlocks(&b, "acceleration", old->acceleration, 3);
    addNodeBlocks(&b, "stress force", old->stressForce, 3);
    addNodeBlocks(&b, "stress work", old->stressWork, 1);
    addSurfaceBlock(&b, "added load", old->addedLoads, sizeof(AddedLoad) / sizeof(double));
    addSurfaceBlock(&b, "joint", old->interfaces, sizeof(InterfaceState) / sizeof(double));
    addStateBlocks(&b, solid);
    if (solid->cells)
        addCellBlocks(&b, solid);
    for (int i = 0; i < old->nModelBlocks; i++) {
        CheckpointBlock block = old->modelBlocks[i];
        block.keys = block.keys ? block.keys : b.cellKeys;
        APPEND(b.list, b.count, block);
    }
    return b;
}

Memento *rememberOldTime(const Solid *solid)
{
    Text copy = {NEW(char, 1), 0};
    const MemoryMark mark = memoryMark();
    const StateBlocks b = listBlocks(solid);
    for (int i = 0; i < b.count; i++)
        textAdd(&copy, (const char *)b.list[i].values, bytesOf(&b.list[i]));
    releaseSince(mark);
    return (Memento *)copy.chars;
}

void restoreOldTime(Solid *solid, const Memento *memento)
{
    const MemoryMark mark = memoryMark();
    const StateBlocks b = listBlocks(solid);
    const char *from = (const char *)memento;
    for (int i = 0; i < b.count; from += bytesOf(&b.list[i++]))
        memcpy(b.list[i].values, from, bytesOf(&b.list[i]));
    releaseSince(mark);
    returnToOldTime(solid);
}
