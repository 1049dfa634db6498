#include "simulation/likelyMistakes.h"

#include "mesh/boxTree.h"

typedef struct {
    Vector lengths;
    double volume, surface, mass;
} Size;

static Size measureSize(const Solid *solid)
{
    const Mesh *mesh = solid->mesh;
    const Discretisation *d = solid->d->plain;
    Box box = EMPTY_BOX;
    for (int p = 0; p < mesh->poly->nPoints; p++)
        box = boxWith(box, mesh->poly->points[p], 0);
    Size size = {0};
    for (int c = 0; c < d->nCells; c++) {
        size.volume += mesh->volume[c];
        size.mass += mesh->volume[c] * solid->density[c];
    }
    for (int k = 0; k < d->firstInterface; k++)
        size.surface += magnitude(d->flux[d->firstSurface + k].area);
    sumOverRanks((double *)&size, sizeof size / sizeof(double));
    FOR_EACH_AXIS (i)
        size.lengths.c[i] = globalMax(box.high.c[i]) - globalMin(box.low.c[i]);
    return size;
}

void logSize(const Solid *solid)
{
    const Size size = measureSize(solid);
    logLine("Size:      %.4g x %.4g x %.4g m, %.4g m^3%s", size.lengths.c[0], size.lengths.c[1],
            size.lengths.c[2], size.volume, size.mass > 0 ? format(", %.4g kg", size.mass) : "");
}

// Metal structures of over 20 m are built of plates, far thinner than a part's walls in
// millimetres. A plane section says nothing of a wall's thickness.
static void warnOfMillimetres(const Solid *solid)
{
    const double softestMetal = 2.2e10, longest = 20, thickest = 0.4; // μ in Pa; m
    const Size size = measureSize(solid);
    const double length = magnitude(inSpace(&solid->mesh->space, size.lengths)),
                 thickness = size.surface > 0 ? 2 * size.volume / size.surface : 0;
    if (solid->stiffest.shearModulus > softestMetal &&
        !wrapperWithUnknown(solid->stiffest.wrappers) && length > longest && thickness > thickest &&
        solid->mesh->space.nThin == 0)
        warnAt(
            (Place){solid->mesh->poly->folder, 0},
            "the solid is as stiff as a metal, but %.3g m long and about %.2g m thick. If the mesh "
            "is in millimetres, scale it: transformPoints -scale '(0.001 0.001 0.001)'",
            length, thickness);
}

typedef struct {
    Vector centre, area;
    Tensor spread;
    int body, patch;
} FreeFace;

static Box boxOfFace(const FreeFace *face)
{
    return boxWith(EMPTY_BOX, face->centre, sqrt(2 * trace(face->spread)));
}

// This rank's.
static FreeFace *listFreeFaces(const Solid *solid, int *count)
{
    const Discretisation *d = solid->d->plain;
    FreeFace *faces = NEW(FreeFace, 0);
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++) {
        const Condition *c = &solid->conditions[p];
        for (int k = d->patchStart[p]; !c->isInterface && !c->obstacle && k < d->patchStart[p + 1];
             k++)
            if (trace(solid->loads.faces[k].fixed) == 0 && !isLoaded(&solid->loads.faces[k]) &&
                !hasFoundation(&solid->loads.faces[k]))
                APPEND(faces, *count,
                       (FreeFace){nodePosition(d, d->nCells + k), d->flux[d->firstSurface + k].area,
                                  faceSpread(d->mesh, d->surfaceFace[k]),
                                  solid->bodies.ofCell[d->surfaceCell[k]], p});
    }
    return faces;
}

// Its centre is within the ellipse that fits inside the other, and a fiftieth of its size away.
static bool liesOn(const FreeFace *face, const FreeFace *other)
{
    const Vector offset = subtract(face->centre, other->centre), n = unit(other->area);
    const Tensor metric = pseudoInverse(pushForward(tangential(n), other->spread), 1e-9);
    return face->body != other->body && dot(unit(face->area), n) < -0.95 &&
           fabs(dot(offset, n)) < 0.02 * sqrt(12 / trace(metric)) &&
           dot(offset, apply(metric, offset)) < 2;
}

// The meshes of two CAD solids that were not fused need not match.
static void warnOfUnjoinedBodies(const Solid *solid)
{
    int nOwn = 0, nAll = 0, *near = NEW(int, 0);
    const FreeFace *own = listFreeFaces(solid, &nOwn),
                   *all = gatherEverywhere(own, nOwn, sizeof *own, &nAll);
    Box *boxes = NEW(Box, nAll);
    for (int i = 0; i < nAll; i++)
        boxes[i] = boxOfFace(&all[i]);
    const BoxTree *tree = newBoxTree(boxes, nAll);
    double first[6] = {1};
    for (const FreeFace *face = own; face < own + nOwn; face++) {
        int nNear = 0;
        findBoxes(tree, boxWith(EMPTY_BOX, face->centre, 0), &near, &nNear);
        for (int i = 0; i < nNear; i++) {
            const double record[] = {
                0,           face->centre.c[0], face->centre.c[1], face->centre.c[2],
                face->patch, all[near[i]].patch};
            if (liesOn(face, &all[near[i]]) && sortsBefore(record, first, COUNT(first)))
                memcpy(first, record, sizeof first);
        }
    }
    leastOverRanks(first, COUNT(first));
    const Patch *patches = solid->mesh->poly->patches;
    if (first[0] == 0)
        warnAt(
            (Place){solid->mesh->poly->folder, 0},
            "two bodies meet at %s, on the patches '%s' and '%s', but nothing joins them and no "
            "force passes. Fuse them before meshing (BooleanFragments, in Gmsh), use stitchMesh, "
            "or give both patches solidContact",
            vectorText(loadVector(first + 1)), patches[(int)first[4]].name,
            patches[(int)first[5]].name);
}

void warnOfLikelyMistakes(const Solid *solid)
{
    const MemoryMark mark = memoryMark();
    warnOfMillimetres(solid);
    if (solid->bodies.count > 1)
        warnOfUnjoinedBodies(solid);
    releaseSince(mark);
}
