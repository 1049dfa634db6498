#include "discretisation/faceCentred/faceAveraged.h"

#include "core/memory.h"
#include "discretisation/faceCentred/faceNodes.h"

typedef struct {
    int faces[3][2];
    Vector reach[3][2]; // from the cell's centre
    Vector slope[3];    // ∇ξ/2
} Shape;

static Shape findShape(const Variant *v, int cell)
{
    const Mesh *mesh = v->d->mesh;
    Shape shape;
    if (!pairFaces(v, cell, shape.faces))
        refuseCell(v, cell, "quadrilaterals or hexahedra");
    Tensor spans = {0};
    for (int a = 0; a < 3; a++) {
        for (int side = 0; side < 2 && a < mesh->space.nDimensions; side++)
            shape.reach[a][side] =
                inSpace(&mesh->space,
                        subtract(mesh->faceCentre[shape.faces[a][side]], mesh->cellCentre[cell]));
        spans =
            addOuter(spans,
                     a < mesh->space.nDimensions ? subtract(shape.reach[a][1], shape.reach[a][0])
                                                 : mesh->space.basis[a],
                     axisVector(a));
    }
    for (int a = 0; a < 3; a++)
        shape.slope[a] = rowOf(inverse(spans), a);
    return shape;
}

static void addCellForm(Variant *v, int cell)
{
    const Shape shape = findShape(v, cell);
    addTerm(&v->form, (Term){.node = idOf(v, cell), .value = 1});
    for (int a = 0; a < v->d->mesh->space.nDimensions; a++)
        for (int side = 0; side < 2; side++)
            addTerm(&v->form, (Term){.node = v->ids[shape.faces[a][side]],
                                     .gradient = scale(side ? 1 : -1, shape.slope[a])});
    pushForm(&v->nodeForms, &v->form);
}

// G_cell ± 3 W2 ⊗ ∇ξ. W2 is taken less what a linear field has, as the centres need not be in line.
static void addFaceGradient(Variant *v, int cell, const Shape *shape, int a, int side)
{
    const Vector weight = scale(side ? 6 : -6, shape->slope[a]),
                 middle = scale(0.5, add(shape->reach[a][0], shape->reach[a][1]));
    addBlend(&v->form, formOf(&v->nodeForms, cell),
             (Blend){.gradientByG = addOuter(spherical(1), scale(-1, middle), weight),
                     .gradientByU = scale(-1, weight)});
    for (int k = 0; k < 2; k++)
        addTerm(&v->form,
                (Term){.node = v->ids[shape->faces[a][k]], .gradient = scale(0.5, weight)});
}

// Returns the face's offset from the cell's centre.
static Vector addGradientOnSide(Variant *v, int cell, int face)
{
    const Shape shape = findShape(v, cell);
    int i = 0;
    while (shape.faces[i / 2][i % 2] != face)
        i++;
    addFaceGradient(v, cell, &shape, i / 2, i % 2);
    return shape.reach[i / 2][i % 2];
}

// Only the faces' means are continuous, so the cells can turn against each other like gears, with
// no strain. This is the stress that resists the jump between their linear parts along each face.
// It vanishes wherever those fit together, as they do in a laminate.
static void addGearLock(Variant *v, const Incidence *incidence, int cell, Vector area)
{
    const Discretisation *d = v->d;
    for (int i = incidence->start[cell]; i < incidence->start[cell + 1]; i++) {
        const int point = incidence->points[i] < 0 ? ~incidence->points[i] : incidence->points[i];
        const FluxPoint *p = &d->flux[point];
        if (point >= d->firstSurface)
            continue;
        const Vector weight =
            scale(d->method.scaleFactor * magnitude(p->area) /
                      (2 * magnitude(p->delta) * d->mesh->volume[cell]),
                  apply(pushForward(d->mesh->space.projector, faceSpread(d->mesh, p->face)), area));
        addBlend(&v->form, formOf(&v->nodeForms, cell), (Blend){.forceByG = weight});
        addBlend(&v->form, formOf(&v->nodeForms, incidence->points[i] < 0 ? p->left : p->right),
                 (Blend){.forceByG = scale(-1, weight)});
    }
}

static void addSidePoint(Variant *v, const Incidence *incidence, int cell, int face, PointKind kind)
{
    const Mesh *mesh = v->d->mesh;
    const Vector area = inSpace(&mesh->space, areaFrom(mesh, cell, face)),
                 reach = addGradientOnSide(v, cell, face);
    if (!(dot(area, reach) > 0))
        refuseCell(v, cell, "cells whose faces all look away from their centres");
    addGearLock(v, incidence, cell, area);
    addPoint(v, (NewPoint){{.area = area, .delta = reach, .face = face},
                           idOf(v, cell),
                           v->ids[face],
                           kind,
                           {mesh->faceCentre[face], cell, 0}});
}

void buildFaceAveraged(Variant *v)
{
    const Discretisation *d = v->d;
    nameFaceNodes(v);
    for (int c = 0; c < d->nCells; c++)
        addCellForm(v, c);
    for (int node = d->nCells; node < sampleCount(d); node++) {
        addGradientOnSide(v, cellOfNode(d, node), d->surfaceFace[node - d->nCells]);
        pushForm(&v->nodeForms, &v->form);
    }
    shareForms(d->halo, &v->nodeForms);
    const Incidence incidence = findIncidence(d);
    for (int point = 0; point < d->nFlux; point++) {
        const FluxPoint *p = &d->flux[point];
        addSidePoint(v, &incidence, p->left, p->face,
                     point < d->firstSurface ? TWO_SIDED : ON_SURFACE_FACE);
        if (point < d->firstCoupled)
            addSidePoint(v, &incidence, p->right, p->face, TWO_SIDED);
    }
    release(incidence.start);
    release(incidence.points);
}
