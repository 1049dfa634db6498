#include "solid/loads/anchors.h"

#include <stdlib.h>

#include "solid/loads/loads.h"
#include "solid/loads/tiedLoads.h"

// Over a cell's own stiffness. The point yields by the inverse of this, beside the cell's strain.
static const double anchorFactor = 1e4;

static void addAnchorsOfCell(const Solid *solid, ConsistentLoads *loads, Lists cellFaces, int cell,
                             const PointConstraint *c, const bool *isOnHeldFace, int *lastCell)
{
    const PolyMesh *poly = solid->mesh->poly;
    for (int i = cellFaces.start[cell]; i < cellFaces.start[cell + 1]; i++)
        for (int k = poly->faceStart[cellFaces.items[i]];
             k < poly->faceStart[cellFaces.items[i] + 1]; k++) {
            const int point = poly->facePoints[k];
            if (lastCell[point] == 0 || lastCell[point] == cell + 1)
                continue;
            lastCell[point] = cell + 1;
            const Vector reach = inSpace(
                &solid->mesh->space, subtract(poly->points[point], solid->mesh->cellCentre[cell]));
            const double stiffness = anchorFactor * materialAt(solid, cell)->shearModulus *
                                     solid->mesh->volume[cell] / dot(reach, reach);
            APPEND(loads->anchors, loads->nAnchors,
                   (Anchor){c, cell, point, isOnHeldFace[point] ? 0 : stiffness, {{0}}});
        }
}

// Marks a point on all ranks if it is marked on any.
static void shareMarks(const PolyMesh *poly, SharedPoints shared, bool *marks)
{
    double *counts = NEW(double, localCount(shared.halo));
    for (int p = 0; p < poly->nPoints; p++)
        counts[shared.slot[p]] += marks[p];
    sumGhosts(shared.halo, counts, 1);
    for (int p = 0; p < poly->nPoints; p++)
        marks[p] = counts[shared.slot[p]] > 0;
    release(counts);
}

// Returns the marks of those faces' points.
static bool *findHeldFaces(const Discretisation *d, const bool *isHeld, bool *holdsFace)
{
    const PolyMesh *poly = d->mesh->poly;
    bool *isOnHeldFace = NEW(bool, poly->nPoints);
    for (int k = 0; k < d->firstInterface; k++) {
        const int *first = poly->facePoints + poly->faceStart[d->surfaceFace[k]],
                  *end = poly->facePoints + poly->faceStart[d->surfaceFace[k] + 1];
        holdsFace[k] = true;
        for (const int *point = first; point < end; point++)
            holdsFace[k] &= isHeld[*point];
        for (const int *point = first; point < end; point++)
            isOnHeldFace[*point] |= holdsFace[k];
    }
    return isOnHeldFace;
}

static void placeConstraint(const Solid *solid, ConsistentLoads *loads, Lists cellFaces, int index)
{
    const PolyMesh *poly = solid->mesh->poly;
    const PointConstraint *c = &solid->supports.constraints[index];
    const MemoryMark mark = memoryMark();
    bool *isHeld = NEW(bool, poly->nPoints);
    for (int i = 0; i < c->nPoints; i++)
        isHeld[c->points[i]] = true;
    shareMarks(poly, loads->shared, isHeld);
    bool *isOnHeldFace =
        findHeldFaces(solid->d, isHeld, loads->holdsFace + index * solid->d->firstInterface);
    shareMarks(poly, loads->shared, isOnHeldFace);
    int *lastCell = NEW(int, poly->nPoints); // plus one; zero for a point that is not held
    for (int p = 0; p < poly->nPoints; p++)
        lastCell[p] = -isHeld[p];
    for (int cell = 0; cell < solid->d->nCells; cell++)
        addAnchorsOfCell(solid, loads, cellFaces, cell, c, isOnHeldFace, lastCell);
    releaseSince(mark);
}

static int compareAnchors(const void *a, const void *b)
{
    return ((const Anchor *)a)->cell - ((const Anchor *)b)->cell;
}

void placeAnchors(const Solid *solid, ConsistentLoads *loads)
{
    if (solid->supports.nConstraints == 0)
        return;
    const Lists cellFaces = listCellFaces(solid->mesh->poly);
    loads->anchors = NEW(Anchor, 0);
    loads->holdsFace = NEW(bool, solid->supports.nConstraints * solid->d->firstInterface);
    for (int i = 0; i < solid->supports.nConstraints; i++)
        placeConstraint(solid, loads, cellFaces, i);
    qsort(loads->anchors, (size_t)loads->nAnchors, sizeof(Anchor), compareAnchors);
    release(cellFaces.start);
    release(cellFaces.items);
}

void addFaceConstraints(const Solid *solid, int surfaceFace, Vector position, FaceLoad *load)
{
    Hold hold = {.rough = {load->fixed, load->displacement}};
    for (int i = 0; i < solid->supports.nConstraints; i++)
        if (solid->loads.consistent->holdsFace[i * solid->d->firstInterface + surfaceFace])
            addPrescription(&hold.exact,
                            constraintAt(solid, &solid->supports.constraints[i], position));
    if (trace(hold.exact.fixed) == 0)
        return;
    const Prescription prescription = prescriptionOf(&hold);
    load->fixed = prescription.fixed;
    load->displacement = prescription.displacement;
}

static void addPatchPrescriptions(const Solid *solid, int patch, Hold *holds)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++)
        for (int i = poly->faceStart[d->surfaceFace[k]];
             trace(solid->loads.faces[k].fixed) > 0 && i < poly->faceStart[d->surfaceFace[k] + 1];
             i++) {
            const FaceLoad load = loadAtPoint(solid, patch, k, poly->facePoints[i]);
            addPrescription(
                &holds[poly->facePoints[i]].rough,
                (Prescription){load.fixed, inSpace(&d->mesh->space, load.displacement)});
        }
}

void moveAnchors(Solid *solid)
{
    const ConsistentLoads *loads = solid->loads.consistent;
    if (loads->nAnchors == 0)
        return;
    Anchor *const end = loads->anchors + loads->nAnchors;
    Hold *holds = NEW(Hold, solid->mesh->poly->nPoints);
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        if (!solid->conditions[p].isPerFace)
            addPatchPrescriptions(solid, p, holds);
    for (Anchor *anchor = loads->anchors; anchor < end; anchor++) {
        const Prescription prescription =
            constraintAt(solid, anchor->constraint, solid->mesh->poly->points[anchor->point]);
        anchor->displacement = prescription.displacement;
        addPrescription(&holds[anchor->point].exact, prescription);
    }
    for (const Anchor *anchor = loads->anchors; anchor < end; anchor++)
        checkConstraintIsMet(solid, anchor->constraint, anchor->point, &holds[anchor->point]);
    release(holds);
}

double addAnchorForces(Solid *solid)
{
    const Discretisation *d = solid->d;
    ConsistentLoads *loads = solid->loads.consistent;
    double sizes = 0;
    loads->anchorForce = (Vector){0};
    for (int a = 0; a < loads->nAnchors; a++) {
        const Anchor *anchor = &loads->anchors[a];
        const int *nodes = NULL, count = d->operations->cells->listNodes(d, anchor->cell, &nodes);
        double *shape = NEW(double, count), reach = 0, spread = 0;
        d->operations->cells->findShape(d, anchor->cell, d->mesh->poly->points[anchor->point],
                                        shape);
        Vector gap = anchor->displacement;
        for (int i = 0; i < count; i++) {
            gap = addScaled(gap, -shape[i], solid->u[nodes[i]]);
            reach += fabs(shape[i]) * magnitude(solid->u[nodes[i]]);
            spread += fabs(shape[i]);
        }
        const Vector force = scale(anchor->stiffness, apply(anchor->constraint->fixed, gap));
        for (int i = 0; i < count; i++)
            solid->forces.onNodes[nodes[i]] =
                addScaled(solid->forces.onNodes[nodes[i]], shape[i], force);
        loads->anchorForce = add(loads->anchorForce, force);
        loads->carried += magnitude(force);
        sizes += anchor->stiffness * reach * spread;
        release(shape);
    }
    return sizes;
}
