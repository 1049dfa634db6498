// Point constraints where the mesh points have no unknowns of their own.
#include <stdlib.h>

#include "solidModels/consistentLoads.h"

// Over a cell's own stiffness. The point yields by the inverse of this, beside the cell's strain.
static const double anchorFactor = 1e4;

static void addAnchorsOfCell(const Solid *solid, ConsistentLoads *loads, Lists cellFaces, int cell,
                             const PointConstraint *c, int *lastCell)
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
            APPEND(loads->anchors, loads->nAnchors, (Anchor){c, cell, point, stiffness, {{0}}});
        }
}

// For each of this rank's points: -1 if any rank has it in the constraint, else zero.
static int *markPoints(const PolyMesh *poly, SharedPoints shared, const PointConstraint *c)
{
    double *counts = NEW(double, localCount(shared.halo));
    int *marks = NEW(int, poly->nPoints);
    for (int i = 0; i < c->nPoints; i++)
        counts[shared.slot[c->points[i]]]++;
    sumGhosts(shared.halo, counts, 1);
    for (int p = 0; p < poly->nPoints; p++)
        marks[p] = -(counts[shared.slot[p]] > 0);
    release(counts);
    return marks;
}

static int compareAnchors(const void *a, const void *b)
{
    return ((const Anchor *)a)->cell - ((const Anchor *)b)->cell;
}

void placeAnchors(const Solid *solid, ConsistentLoads *loads)
{
    if (solid->nConstraints == 0)
        return;
    const Lists cellFaces = listCellFaces(solid->mesh->poly);
    loads->anchors = NEW(Anchor, 0);
    for (const PointConstraint *c = solid->constraints;
         c < solid->constraints + solid->nConstraints; c++) {
        int *marks = markPoints(solid->mesh->poly, loads->shared, c);
        for (int cell = 0; cell < solid->d->nCells; cell++)
            addAnchorsOfCell(solid, loads, cellFaces, cell, c, marks);
        release(marks);
    }
    qsort(loads->anchors, (size_t)loads->nAnchors, sizeof(Anchor), compareAnchors);
    release(cellFaces.start);
    release(cellFaces.items);
}

static void addPatchDemands(const Solid *solid, int patch, Hold *holds)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++)
        for (int i = poly->faceStart[d->surfaceFace[k]];
             trace(solid->loads[k].fixed) > 0 && i < poly->faceStart[d->surfaceFace[k] + 1]; i++) {
            const FaceLoad load = loadAtPoint(solid, patch, k, poly->facePoints[i]);
            addDemand(&holds[poly->facePoints[i]].rough,
                      (Demand){load.fixed, inSpace(&d->mesh->space, load.displacement)});
        }
}

void moveAnchors(Solid *solid)
{
    const ConsistentLoads *loads = solid->consistentLoads;
    if (loads->nAnchors == 0)
        return;
    Anchor *const end = loads->anchors + loads->nAnchors;
    Hold *holds = NEW(Hold, solid->mesh->poly->nPoints);
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        if (!solid->conditions[p].isPerFace)
            addPatchDemands(solid, p, holds);
    for (Anchor *anchor = loads->anchors; anchor < end; anchor++) {
        const Demand demand = constraintAt(solid, anchor->constraint, anchor->point);
        anchor->displacement = demand.displacement;
        addDemand(&holds[anchor->point].exact, demand);
    }
    for (const Anchor *anchor = loads->anchors; anchor < end; anchor++)
        checkConstraintIsMet(solid, anchor->constraint, anchor->point, &holds[anchor->point]);
    release(holds);
}

double addAnchorForces(Solid *solid)
{
    const Discretisation *d = solid->d;
    ConsistentLoads *loads = solid->consistentLoads;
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
            solid->nodeLoad[nodes[i]] = addScaled(solid->nodeLoad[nodes[i]], shape[i], force);
        loads->anchorForce = add(loads->anchorForce, force);
        loads->carried += magnitude(force);
        sizes += anchor->stiffness * reach * spread;
        release(shape);
    }
    return sizes;
}
