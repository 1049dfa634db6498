#include "discretisation/vertexCentred/vertexCentred.h"

#include "core/memory.h"
#include "discretisation/cellCentred/cellCentred.h"
#include "discretisation/stabilisation.h"

static int nextCorner(const PolyMesh *poly, int face, int i)
{
    return i + 1 < poly->faceStart[face + 1] ? i + 1 : poly->faceStart[face];
}

// The point that stands for each: the last along the unsolved directions.
static int *findLeaders(const Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    int *leader = NEW(int, poly->nPoints);
    for (int p = 0; p < poly->nPoints; p++)
        leader[p] = p;
    for (int k = mesh->space.nDimensions; k < 3; k++)
        for (int f = 0; f < poly->nFaces; f++)
            for (int i = poly->faceStart[f]; i < poly->faceStart[f + 1]; i++) {
                const int a = poly->facePoints[i], b = poly->facePoints[nextCorner(poly, f, i)];
                const double along =
                    dot(unit(subtract(poly->points[b], poly->points[a])), mesh->space.basis[k]);
                if (fabs(along) > 0.99)
                    leader[along > 0 ? a : b] = along > 0 ? b : a;
            }
    for (int p = 0; p < poly->nPoints; p++)
        while (leader[leader[p]] != leader[p])
            leader[p] = leader[leader[p]];
    return leader;
}

static void checkInLine(const Variant *v, int cell, int point, int leader)
{
    const Mesh *mesh = v->d->mesh;
    const Vector *x = mesh->poly->points;
    if (magnitude(inSpace(&mesh->space, subtract(x[leader], x[point]))) >
        1e-3 * magnitude(inSpace(&mesh->space, subtract(x[point], mesh->cellCentre[cell]))))
        refuseCell(v, cell, "the points of a 2-D mesh straight behind one another");
}

void addVertexNodes(Variant *v)
{
    Discretisation *d = v->d;
    const PolyMesh *poly = d->mesh->poly;
    refuseCyclics(v);
    v->shared = findSharedPoints(poly);
    v->addedNode = NEW(int, localCount(v->shared.halo));
    int *leader = findLeaders(d->mesh);
    for (int f = 0; f < poly->nFaces; f++)
        for (int i = poly->faceStart[f]; i < poly->faceStart[f + 1]; i++) {
            const int p = leader[poly->facePoints[i]], slot = v->shared.slot[p];
            checkInLine(v, poly->owner[f], poly->facePoints[i], p);
            if (slot < v->shared.halo->nOwned && !v->addedNode[slot])
                v->addedNode[slot] = 1 + addNode(d, (AddedNode){poly->points[p], poly->owner[f],
                                                                placeInFile(poly->pointSites, p)});
        }
    release(leader);
    d->nTied = sampleCount(d);
}

static void nameVertexNodes(Variant *v)
{
    const PolyMesh *poly = v->d->mesh->poly;
    GlobalId *bySlot = NEW(GlobalId, localCount(v->shared.halo));
    for (int slot = 0; slot < v->shared.halo->nOwned; slot++)
        bySlot[slot] = v->addedNode[slot] ? idOf(v, v->addedNode[slot] - 1) : -1;
    updateGhosts(v->shared.halo, bySlot, sizeof *bySlot);
    int *leader = findLeaders(v->d->mesh);
    v->ids = NEW(GlobalId, poly->nPoints);
    for (int p = 0; p < poly->nPoints; p++)
        v->ids[p] = bySlot[v->shared.slot[leader[p]]];
    release(leader);
    release(bySlot);
}

// One of a cell's tetrahedra, with its edge anticlockwise from outside, and offsets from its
// centre.
typedef struct {
    GlobalId from, to;
    Vector a, b, mean;
} Sliver;

static Sliver sliverAt(const Variant *v, int cell, int face, int i)
{
    const Mesh *mesh = v->d->mesh;
    const PolyMesh *poly = mesh->poly;
    const int next = nextCorner(poly, face, i),
              a = poly->facePoints[poly->owner[face] == cell ? i : next],
              b = poly->facePoints[poly->owner[face] == cell ? next : i];
    const Vector centre = mesh->cellCentre[cell];
    return (Sliver){v->ids[a], v->ids[b], subtract(poly->points[a], centre),
                    subtract(poly->points[b], centre), subtract(meanOfFace(poly, face), centre)};
}

static Vector outerArea(Sliver w)
{
    return scale(0.5, cross(subtract(w.a, w.mean), subtract(w.b, w.mean)));
}

// Gauss's theorem over the face's triangles, and each point's share of the cell's volume.
static void addFaceToCell(Variant *v, int cell, int face, double volume)
{
    const Mesh *mesh = v->d->mesh;
    const int first = mesh->poly->faceStart[face], end = mesh->poly->faceStart[face + 1];
    const double third = 1 / (3 * volume);
    const Vector byMean = scale((mesh->poly->owner[face] == cell ? third : -third) / (end - first),
                                mesh->faceArea[face]);
    for (int i = first; i < end; i++) {
        const Sliver w = sliverAt(v, cell, face, i);
        const Vector weight = scale(third, outerArea(w));
        const double share = dot(weight, w.mean) / 2;
        addTerm(&v->form, (Term){.node = w.from,
                                 .gradient = inSpace(&mesh->space, add(weight, byMean)),
                                 .force = share});
        addTerm(&v->form,
                (Term){.node = w.to, .gradient = inSpace(&mesh->space, weight), .force = share});
    }
}

// The value at the centre, from the mean with the force's shares, which lies `offset` from there.
static void carryToCentre(Form form, Vector offset)
{
    for (Term *t = form.terms; t < form.terms + form.count; t++)
        t->value = t->force - dot(t->gradient, offset);
}

// Where faces are warped, the tetrahedra's volume is not quite the cell's.
static void addCellForm(Variant *v, int cell)
{
    const PolyMesh *poly = v->d->mesh->poly;
    const int *first = v->cellFaces.items + v->cellFaces.start[cell],
              *end = v->cellFaces.items + v->cellFaces.start[cell + 1];
    Vector moment = {0};
    double volume = 0;
    for (const int *face = first; face < end; face++)
        for (int i = poly->faceStart[*face]; i < poly->faceStart[*face + 1]; i++) {
            const Sliver w = sliverAt(v, cell, *face, i);
            volume += dot(outerArea(w), w.mean) / 3;
            moment = addScaled(moment, dot(outerArea(w), w.mean) / 6, add(w.a, w.b));
        }
    for (const int *face = first; face < end; face++)
        addFaceToCell(v, cell, *face, volume);
    carryToCentre(v->form, scale(1 / volume, moment));
    pushForm(&v->nodeForms, &v->form);
}

// The gradient along the face is from its own points, and only the rest is its cell's.
static void addSurfaceForm(Variant *v, int cell, int face)
{
    const Mesh *mesh = v->d->mesh;
    const Vector area = areaFrom(mesh, cell, face);
    Tensor known = {0};
    Vector offset = subtract(mesh->cellCentre[cell], mesh->faceCentre[face]);
    for (int i = mesh->poly->faceStart[face]; i < mesh->poly->faceStart[face + 1]; i++) {
        const Sliver w = sliverAt(v, cell, face, i);
        const Vector weight =
            inSpace(&mesh->space, scale(0.5 / dot(area, area), cross(subtract(w.b, w.a), area)));
        const double share = dot(outerArea(w), area) / (2 * dot(area, area));
        addTerm(&v->form, (Term){.node = w.from, .gradient = weight, .force = share});
        addTerm(&v->form, (Term){.node = w.to, .gradient = weight, .force = share});
        known = addOuter(known, inSpace(&mesh->space, add(w.a, w.b)), weight);
        offset = addScaled(offset, share, add(w.a, w.b));
    }
    addBlend(&v->form, formOf(&v->nodeForms, cell),
             (Blend){.gradientByG = tensorAddScaled(mesh->space.projector, -1, known)});
    carryToCentre(v->form, offset);
    pushForm(&v->nodeForms, &v->form);
}

// The part of the dual surface that crosses each edge of the cell.
static int listFacets(const Variant *v, int cell, NewPoint **facets)
{
    const Mesh *mesh = v->d->mesh;
    int count = 0;
    for (int k = v->cellFaces.start[cell]; k < v->cellFaces.start[cell + 1]; k++) {
        const int face = v->cellFaces.items[k];
        for (int i = mesh->poly->faceStart[face]; i < mesh->poly->faceStart[face + 1]; i++) {
            const Sliver w = sliverAt(v, cell, face, i);
            const double sign = w.from < w.to ? 1 : -1;
            const Vector middle = scale(0.5, add(w.a, w.b));
            const NewPoint facet = {
                {.delta = inSpace(&mesh->space, scale(sign, subtract(w.b, w.a))),

                 .face = face},
                sign > 0 ? w.from : w.to,
                sign > 0 ? w.to : w.from,
                TWO_SIDED,
                {addScaled(mesh->cellCentre[cell], 0.5, inSpace(&mesh->space, middle)), cell, 0}};
            if (w.from == w.to)
                continue;
            int place = 0;
            while (place < count &&
                   ((*facets)[place].left != facet.left || (*facets)[place].right != facet.right))
                place++;
            if (place == count)
                APPEND(*facets, count, facet);
            FluxPoint *sum = &(*facets)[place].flux;
            sum->area =
                addScaled(sum->area, sign / 2, inSpace(&mesh->space, cross(w.mean, middle)));
        }
    }
    return count;
}

// u_right − u_left − G·d, as a value or as a force.
static void addEdgeJump(Variant *v, const NewPoint *facet, Form gradient, double asValue,
                        double asForce)
{
    addTerm(&v->form, (Term){.node = facet->right, .value = asValue, .force = asForce});
    addTerm(&v->form, (Term){.node = facet->left, .value = -asValue, .force = -asForce});
    addBlend(&v->form, gradient,
             (Blend){.valueByG = scale(-asValue, facet->flux.delta),
                     .forceByG = scale(-asForce, facet->flux.delta)});
}

// Against the cell's own gradient, a triangle's edges would have no jump.
static void findWideGradient(const Variant *v, int cell, Form *form)
{
    const Discretisation *d = v->d;
    const double share = 1.0 / (d->stencilStart[cell + 1] - d->stencilStart[cell]);
    form->count = 0;
    for (const StencilEntry *e = d->stencil + d->stencilStart[cell];
         e < d->stencil + d->stencilStart[cell + 1]; e++)
        addBlend(form, formOf(&v->nodeForms, e->isCell ? e->node : cell),
                 (Blend){.gradientByG = spherical(share)});
    compactForm(form);
}

// The cell's gradient with half the jump along the edge is, on a parallelogram or a simplex, what
// the shape functions give in the middle of the facet. Overlapping volumes only stabilise here.
static void addFacetPoints(Variant *v)
{
    const Method *method = &v->d->method;
    NewPoint *facets = NULL;
    Form wide = {0};
    Tensor *spreads = cellSpreads(v->d->mesh);
    for (int c = 0; c < v->d->nCells; c++) {
        const int count = listFacets(v, c, &facets);
        if (method->volumes == OVERLAPPING)
            findWideGradient(v, c, &wide);
        for (NewPoint *facet = facets; facet < facets + count; facet++) {
            if (!(dot(facet->flux.area, facet->flux.delta) > 0))
                refuseCell(v, c, "cells whose faces all look away from their centres");
            addBlend(&v->form, formOf(&v->nodeForms, c), (Blend){.gradientByG = spherical(1)});
            if (method->volumes == OVERLAPPING) {
                facet->flux.axis = NO_STRESS_FORCE;
                addEdgeJump(v, facet, wide, 0, method->scaleFactor * conductance(&facet->flux));
            } else {
                facet->flux.stabilisation =
                    facetStabilisation(&v->d->mesh->space, &facet->flux, spreads[c]);
                addEdgeJump(v, facet, formOf(&v->nodeForms, c), 1, 0);
            }
            addPoint(v, *facet);
        }
    }
    release(facets);
    release(wide.terms);
    release(spreads);
}

// The balance of an overlapping volume is the sum of those of its cells and its surface faces, each
// in the point's share. So its flux points are on the mesh's faces.
static void addFacePoints(Variant *v)
{
    const Discretisation *d = v->d;
    const bool overlaps = d->method.volumes == OVERLAPPING;
    for (int point = overlaps ? 0 : d->firstSurface; point < d->nFlux; point++) {
        NewPoint copy = likePlainPoint(v, point);
        if (point < d->firstSurface)
            addCompactGradient(v, point);
        else
            addBlend(&v->form, formOf(&v->nodeForms, overlaps ? copy.flux.left : copy.flux.right),
                     (Blend){.gradientByG = spherical(1)});
        copy.flux.axis = overlaps ? 0 : NO_STRESS_FORCE;
        addPoint(v, copy);
    }
}

void buildOnVertices(Variant *v)
{
    const Discretisation *d = v->d;
    nameVertexNodes(v);
    for (int c = 0; c < d->nCells; c++)
        addCellForm(v, c);
    for (int k = 0; k < d->nSurfaceFaces; k++)
        addSurfaceForm(v, d->surfaceCell[k], d->surfaceFace[k]);
    shareForms(d->halo, &v->nodeForms);
    addFacetPoints(v);
    addFacePoints(v);
}
