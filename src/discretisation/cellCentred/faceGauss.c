#include "discretisation/cellCentred/faceGauss.h"

#include <stdlib.h>

#include "core/memory.h"

// A node beside a point is kept as a term whose `gradient` is its offset from the point.
typedef struct {
    int slot, node;
    Vector offset;
} Touch;

static void addTouches(const Variant *v, int face, int node, Touch **touches, int *count)
{
    const PolyMesh *poly = v->d->mesh->poly;
    for (int i = poly->faceStart[face]; i < poly->faceStart[face + 1]; i++)
        APPEND(*touches, *count,
               (Touch){v->shared.slot[poly->facePoints[i]], node,
                       inSpace(&v->d->mesh->space, subtract(nodePosition(v->d, node),
                                                            poly->points[poly->facePoints[i]]))});
}

static int compareTouches(const void *a, const void *b)
{
    const Touch *first = a, *second = b;
    return first->slot != second->slot ? first->slot - second->slot : first->node - second->node;
}

static Forms findNodesRound(Variant *v)
{
    const Discretisation *d = v->d;
    Touch *touches = NEW(Touch, 0);
    int count = 0;
    for (int c = 0; c < d->nCells; c++)
        for (int i = v->cellFaces.start[c]; i < v->cellFaces.start[c + 1]; i++)
            addTouches(v, v->cellFaces.items[i], c, &touches, &count);
    for (int k = 0; k < d->nSurfaceFaces; k++)
        addTouches(v, d->surfaceFace[k], d->nCells + k, &touches, &count);
    qsort(touches, (size_t)count, sizeof *touches, compareTouches);
    Forms round = newForms();
    for (int slot = 0, i = 0; slot < localCount(v->shared.halo); slot++) {
        for (; i < count && touches[i].slot == slot; i++)
            if (i == 0 || compareTouches(&touches[i - 1], &touches[i]) != 0)
                addTerm(&v->form,
                        (Term){.node = idOf(v, touches[i].node), .gradient = touches[i].offset});
        pushForm(&round, &v->form);
    }
    release(touches);
    joinForms(v->shared.halo, &round);
    return round;
}

// The value at the point of a plane fitted to them, with weights 1/|d|. Where they do not span the
// space, `gradient` keeps how far from the point that value belongs.
static void fitPlane(Form *to, Form round)
{
    double total = 0;
    Vector centre = {0};
    Tensor spread = {0};
    for (const Term *t = round.terms; t < round.terms + round.count; t++) {
        total += 1 / magnitude(t->gradient);
        centre = add(centre, unit(t->gradient));
        spread = addOuter(spread, unit(t->gradient), t->gradient);
    }
    centre = scale(1 / total, centre);
    const Vector lean =
        apply(pseudoInverse(addOuter(spread, scale(-total, centre), centre), 1e-8), centre);
    for (const Term *t = round.terms; t < round.terms + round.count; t++) {
        const double weight =
            (1 / total - dot(subtract(t->gradient, centre), lean)) / magnitude(t->gradient);
        addTerm(to,
                (Term){.node = t->node, .value = weight, .gradient = scale(weight, t->gradient)});
    }
}

Forms interpolateToPoints(Variant *v)
{
    refuseCyclics(v);
    v->shared = findSharedPoints(v->d->mesh->poly);
    Forms round = findNodesRound(v), atPoints = newForms();
    for (int slot = 0; slot < round.count; slot++) {
        if (formOf(&round, slot).count > 0)
            fitPlane(&v->form, formOf(&round, slot));
        pushForm(&atPoints, &v->form);
    }
    releaseForms(round);
    return atPoints;
}

// The sum of m L over the two edges of a corner, halved: its weight in the trapezoidal rule.
static Vector cornerWeight(const Mesh *mesh, int face, int corner)
{
    const PolyMesh *poly = mesh->poly;
    const int first = poly->faceStart[face], n = poly->faceStart[face + 1] - first;
    const Vector area = mesh->faceArea[face],
                 across =
                     subtract(poly->points[poly->facePoints[first + (corner - first + 1) % n]],
                              poly->points[poly->facePoints[first + (corner - first + n - 1) % n]]);
    return inSpace(&mesh->space, scale(0.5 / dot(area, area), cross(across, area)));
}

// The sums give G times a known tensor, which is the identity on a flat, orthogonal face.
void addFaceGaussGradient(Variant *v, const Forms *atPoints, int point)
{
    const Mesh *mesh = v->d->mesh;
    const PolyMesh *poly = mesh->poly;
    const FluxPoint *p = &v->d->flux[point];
    const Vector normal = scale(1 / dot(p->area, p->delta), p->area);
    Tensor known = outer(p->delta, normal);
    for (int i = poly->faceStart[p->face]; i < poly->faceStart[p->face + 1]; i++) {
        const Form form = formOf(atPoints, v->shared.slot[poly->facePoints[i]]);
        Vector x = inSpace(&mesh->space,
                           subtract(poly->points[poly->facePoints[i]], mesh->faceCentre[p->face]));
        for (int k = 0; k < form.count; k++)
            x = add(x, form.terms[k].gradient);
        known = addOuter(known, x, cornerWeight(mesh, p->face, i));
    }
    const Tensor solver = transpose(inverseWithin(known, mesh->space.projector));
    for (int i = poly->faceStart[p->face]; i < poly->faceStart[p->face + 1]; i++)
        addBlend(&v->form, formOf(atPoints, v->shared.slot[poly->facePoints[i]]),
                 (Blend){.gradientByU = apply(solver, cornerWeight(mesh, p->face, i))});
    addTerm(&v->form, (Term){.node = idOf(v, p->right), .gradient = apply(solver, normal)});
    addTerm(&v->form,
            (Term){.node = idOf(v, p->left), .gradient = scale(-1, apply(solver, normal))});
}
