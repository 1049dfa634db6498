#include "discretisation/faceCentred/staggered.h"

#include <string.h>

#include "core/memory.h"
#include "discretisation/faceCentred/faceNodes.h"

// By axis of the frame, and by side.
typedef struct {
    GlobalId face[3][2];
    double width[3];
} Brick;

typedef struct {
    Variant *v;
    int n;               // dimensions
    Brick *bricks;       // of local cells
    int (*beside)[3][2]; // for each owned cell: the node across each face
} Grid;

static const char needs[] = "a structured mesh of rectangles or boxes";

static int axisOf(const Discretisation *d, Vector direction)
{
    for (int a = 0; a < d->mesh->space.nDimensions; a++)
        if (magnitude(cross(unit(direction), d->frame[a])) < 1e-4)
            return a;
    return -1;
}

// From the cell whose centre sorts first, so that the partition does not choose it.
static void findFrame(const Variant *v)
{
    Discretisation *d = v->d;
    double best[12] = {INFINITY};
    for (int c = 0; c < d->nCells; c++) {
        int pairs[3][2];
        if (!pairFaces(v, c, pairs))
            refuseCell(v, c, needs);
        Vector record[4] = {d->mesh->cellCentre[c]};
        for (int a = 0; a < d->mesh->space.nDimensions; a++)
            record[a + 1] = unit(d->mesh->faceArea[pairs[a][0]]);
        if (sortsBefore(record->c, best, 3))
            memcpy(best, record, sizeof best);
    }
    leastOverRanks(best, 12);
    memcpy(d->frame, best + 3, sizeof d->frame);
    for (int a = 0; a < 3; a++) {
        for (int k = 0; k < a; k++)
            d->frame[a] = addScaled(d->frame[a], -dot(d->frame[a], d->frame[k]), d->frame[k]);
        d->frame[a] = unit(d->frame[a]);
    }
}

static void enterFace(const Grid *g, int cell, int other, const FluxPoint *p, double sign)
{
    const Discretisation *d = g->v->d;
    const int a = axisOf(d, p->area);
    if (a < 0 || axisOf(d, p->delta) != a)
        refuseCell(g->v, cell, needs);
    const int side = sign * dot(p->area, d->frame[a]) > 0;
    g->bricks[cell].face[a][side] = g->v->ids[p->face];
    g->bricks[cell].width[a] +=
        fabs(dot(subtract(d->mesh->faceCentre[p->face], d->mesh->cellCentre[cell]), d->frame[a]));
    g->beside[cell][a][side] = other;
    const int node = localIndex(d->halo, g->v->ids[p->face]);
    if (node >= 0 && node < d->nNodes)
        d->nodeAxis[node] = a + 1;
}

static Grid findGrid(Variant *v)
{
    Discretisation *d = v->d;
    const Grid g = {v, d->mesh->space.nDimensions, NEW(Brick, localCount(d->halo)),
                    allocate((size_t)d->nCells, sizeof *g.beside)};
    d->nodeAxis = NEW(int, d->nNodes);
    for (int point = 0; point < d->nFlux; point++) {
        const FluxPoint *p = &d->flux[point];
        enterFace(&g, p->left, p->right, p, 1);
        if (point < d->firstCoupled)
            enterFace(&g, p->right, p->left, p, -1);
    }
    updateGhosts(d->halo, g.bricks, sizeof(Brick));
    return g;
}

static bool isOnSurface(const Grid *g, int cell, int a, int side)
{
    const int node = g->beside[cell][a][side];
    return node >= g->v->d->nCells && node < sampleCount(g->v->d);
}

static void addSlope(const Grid *g, GlobalId node, int component, int along, double weight)
{
    addTerm(&g->v->form, (Term){.node = node,
                                .gradient = scale(weight, g->v->d->frame[along]),
                                .axis = component + 1});
}

// ∂u_a/∂x_b, on the edge between the cell's faces (a, s) and (b, t).
static void addEdgeSlope(const Grid *g, int cell, int a, int s, int b, int t, double factor)
{
    const Brick *box = &g->bricks[cell], *next = &g->bricks[g->beside[cell][b][t]];
    const bool ends = isOnSurface(g, cell, b, t);
    const double weight = (t ? 2 : -2) * factor / (box->width[b] + (ends ? 0 : next->width[b]));
    addSlope(g, ends ? box->face[b][t] : next->face[a][s], a, b, weight);
    addSlope(g, box->face[a][s], a, b, -weight / 2);
    addSlope(g, box->face[a][ends ? !s : s], a, b, -weight / 2);
}

// ∂u_a/∂x_b at the cell's centre, but for the two with axes `skipped` and `alsoSkipped`.
static void addCentreSlopes(const Grid *g, int cell, int skipped, int alsoSkipped)
{
    const Brick *box = &g->bricks[cell];
    for (int a = 0; a < g->n; a++)
        for (int b = 0; b < g->n; b++) {
            const bool isSkipped =
                (a == skipped && b == alsoSkipped) || (a == alsoSkipped && b == skipped);
            for (int s = 0; s < 2 && a == b; s++)
                addSlope(g, box->face[a][s], a, a, (s ? 1 : -1) / box->width[a]);
            for (int edge = 0; edge < 4 && a != b && !isSkipped; edge++)
                addEdgeSlope(g, cell, a, edge / 2, b, edge % 2, 0.25);
        }
}

static void addCellForm(const Grid *g, int cell)
{
    addCentreSlopes(g, cell, -1, -1);
    for (int i = 0; i < 2 * g->n; i++)
        addTerm(&g->v->form, (Term){.node = g->bricks[cell].face[i / 2][i % 2],
                                    .value = 0.5,
                                    .force = 0.5,
                                    .axis = i / 2 + 1});
    pushForm(&g->v->nodeForms, &g->v->form);
}

static void addNormalPoint(const Grid *g, int cell, int a)
{
    const Discretisation *d = g->v->d;
    const Brick *box = &g->bricks[cell];
    const Vector e = d->frame[a];
    addCentreSlopes(g, cell, -1, -1);
    addPoint(
        g->v,
        (NewPoint){
            {.area = scale(d->mesh->volume[cell] / box->width[a], e),
             .delta = scale(box->width[a], e),
             .axis = (signed char)(a + 1)},
            box->face[a][0],
            box->face[a][1],
            TWO_SIDED,
            {addScaled(d->mesh->cellCentre[cell],
                       (dot(e, (Vector){{1, 0.37, 0.08}}) < 0 ? -1e-3 : 1e-3) * box->width[a], e),
             cell, 0}});
}

// The force along a, on the half of face (b, t) that lies beside face (a, s). The two cells of an
// inner face each make a point for half of that.
static void addShearPoint(const Grid *g, int cell, int a, int s, int b, int t)
{
    const Discretisation *d = g->v->d;
    const Brick *box = &g->bricks[cell], *next = &g->bricks[g->beside[cell][b][t]];
    const bool ends = isOnSurface(g, cell, b, t);
    const Vector out = scale(t ? 1 : -1, d->frame[b]);
    addCentreSlopes(g, cell, a, b);
    addEdgeSlope(g, cell, a, s, b, t, 1);
    addEdgeSlope(g, cell, b, t, a, s, 1);
    addPoint(g->v,
             (NewPoint){{.area = scale(d->mesh->volume[cell] / box->width[b] / (ends ? 2 : 4), out),
                         .delta = scale((box->width[b] + (ends ? 0 : next->width[b])) / 2, out),
                         .axis = (signed char)(a + 1)},
                        box->face[a][s],
                        ends ? box->face[b][t] : next->face[a][s],
                        TWO_SIDED,
                        {addScaled(addScaled(d->mesh->cellCentre[cell], box->width[b] / 2, out),
                                   (s ? 0.25 : -0.25) * box->width[a], d->frame[a]),
                         cell, 0}});
}

void buildStaggered(Variant *v)
{
    Discretisation *d = v->d;
    nameFaceNodes(v);
    findFrame(v);
    const Grid g = findGrid(v);
    d->nTied = d->nCells;
    for (int c = 0; c < d->nCells; c++) {
        addCellForm(&g, c);
        for (int a = 0; a < g.n; a++) {
            addNormalPoint(&g, c, a);
            for (int i = 0; i < 4 * g.n; i++)
                if (i / 4 != a)
                    addShearPoint(&g, c, a, i % 2, i / 4, i / 2 % 2);
        }
    }
    // These only give the surface a stress and a history.
    for (int point = d->firstSurface; point < d->nFlux; point++) {
        NewPoint copy = likePlainPoint(v, point);
        copy.flux.axis = NO_STRESS_FORCE;
        addCentreSlopes(&g, copy.flux.left, -1, -1);
        addPoint(v, copy);
    }
    shareForms(d->halo, &v->nodeForms);
    release(g.bricks);
    release(g.beside);
}
