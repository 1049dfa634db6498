#include "discretisation/variant.h"

#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "discretisation/cellCentred/cellCentred.h"
#include "discretisation/faceCentred/faceAveraged.h"
#include "discretisation/faceCentred/faceNodes.h"
#include "discretisation/faceCentred/staggered.h"
#include "discretisation/ties.h"
#include "discretisation/vertexCentred/vertexCentred.h"

Variant *addVariantNodes(Discretisation *d)
{
    const Method *method = &d->method;
    if (!method->volumes && !method->faceGradient && !method->cellGradient &&
        !method->stabilisation)
        return NULL;
    if (method->volumes != CELL_CENTRED && d->mesh->space.axisymmetric)
        failAt(method->place, "%s has no hoop stress, and so cannot solve a wedge. Use cellCentred",
               method->name);
    if (d->nMaterials > 1 && (method->faceGradient == FACE_GAUSS ||
                              method->volumes == OVERLAPPING || method->volumes == STAGGERED))
        failAt(method->place,
               "%s would smear the strain across an interface, and so takes one material only. Use "
               "the default volumes",
               method->name);
    Variant *v = NEW(Variant, 1);
    *v = (Variant){d, listCellFaces(d->mesh->poly), newForms(), .pointForms = newForms()};
    if (method->traits->hasPointNodes)
        addVertexNodes(v);
    else if (method->volumes != CELL_CENTRED)
        addFaceNodes(v);
    return v;
}

int addNode(Discretisation *d, AddedNode node)
{
    int count = d->nNodes - sampleCount(d);
    APPEND(d->addedNodes, count, node);
    return d->nNodes++;
}

void addPoint(Variant *v, NewPoint point)
{
    APPEND(v->points, v->nPoints, point);
    pushForm(&v->pointForms, &v->form);
}

NewPoint likePlainPoint(const Variant *v, int point)
{
    const Discretisation *d = v->d;
    const FluxPoint *p = &d->flux[point];
    const PointKind kind = (PointKind)((point >= d->firstCoupled) + (point >= d->firstSurface) +
                                       (point >= d->nFacePoints));
    NewPoint copy = {
        *p, idOf(v, p->left), idOf(v, p->right), kind, {d->mesh->faceCentre[p->face], -1, 0}};
    if (kind == ON_SURFACE_FACE && point - d->firstSurface >= d->firstInterface)
        copy.site.cell = p->left;
    if (kind == ON_HOOP)
        copy.site = (Site){d->mesh->cellCentre[p->left], p->left, 0};
    if (d->method.volumes != CELL_CENTRED || d->method.faceGradient != DAMPED)
        copy.flux.stabilisation = spherical(1);
    return copy;
}

void refuseCell(const Variant *v, int cell, const char *needs)
{
    failAt(v->d->method.place, "%s needs %s. The cell at %s is not so. Use the default volumes",
           v->d->method.name, needs, vectorText(v->d->mesh->cellCentre[cell]));
}

void refuseCyclics(const Variant *v)
{
    const PolyMesh *poly = v->d->mesh->poly;
    for (int p = 0; p < poly->nCommonPatches; p++)
        if (poly->patches[p].kind == PATCH_CYCLIC)
            failAt(v->d->method.place,
                   "%s does not join the points of cyclic patches, such as '%s'", v->d->method.name,
                   poly->patches[p].name);
}

Vector reachToFace(const Discretisation *d, int point, int side)
{
    const FluxPoint *p = &d->flux[point];
    return addScaled(inSpace(&d->mesh->space,
                             subtract(d->mesh->faceCentre[p->face], d->mesh->cellCentre[p->left])),
                     -side, p->delta);
}

bool isSolvedFace(const Mesh *mesh, int face)
{
    return magnitude(inSpace(&mesh->space, mesh->faceArea[face])) >
           0.5 * magnitude(mesh->faceArea[face]);
}

static void want(GlobalId **ids, int *count, const Halo *halo, GlobalId id)
{
    if (id < halo->first || id >= halo->first + halo->nOwned)
        APPEND(*ids, *count, id);
}

static void addGhosts(const Variant *v, const GlobalId *offsets)
{
    const Halo *old = v->d->halo;
    int count = 0;
    GlobalId *ids = NULL;
    for (int i = 0; i < v->nodeForms.start[sampleCount(v->d)]; i++)
        want(&ids, &count, old, v->nodeForms.terms[i].node);
    for (int i = 0; i < v->pointForms.start[v->nPoints]; i++)
        want(&ids, &count, old, v->pointForms.terms[i].node);
    for (int i = 0; i < 2 * v->nPoints; i++)
        want(&ids, &count, old, i % 2 ? v->points[i / 2].right : v->points[i / 2].left);
    widenHalo(v->d, offsets, ids, count);
    release(ids);
}

static void localiseTerms(const Halo *halo, Term *terms, int count)
{
    for (int i = 0; i < count; i++)
        terms[i].node = localIndex(halo, terms[i].node);
}

static void layOutPoints(const Variant *v)
{
    Discretisation *d = v->d;
    int *const ends[] = {&d->firstCoupled, &d->firstSurface, &d->nFacePoints, &d->nFlux}, count = 0;
    d->flux = NEW(FluxPoint, v->nPoints);
    d->pointForms = NEW(Form, v->nPoints);
    d->sites = NEW(Site, v->nPoints);
    for (int kind = 0; kind < COUNT(ends); *ends[kind++] = count)
        for (int i = 0; i < v->nPoints; i++) {
            const NewPoint *p = &v->points[i];
            if ((int)p->kind != kind)
                continue;
            d->flux[count] = p->flux;
            d->flux[count].left = localIndex(d->halo, p->left);
            d->flux[count].right = localIndex(d->halo, p->right);
            d->pointForms[count] = formOf(&v->pointForms, i);
            d->sites[count++] = p->site;
        }
}

typedef struct {
    double host, level; // its cell or face in the files, and how far it lies in a skew direction
    int point;
} Ranking;

static int compareRankings(const void *a, const void *b)
{
    return sortsBefore(b, a, 2) - sortsBefore(a, b, 2);
}

// The same for any partition: by the point's host, and its order among that one's points.
static int *findPointKeys(const Discretisation *d)
{
    const PolyMesh *poly = d->mesh->poly;
    Ranking *order = NEW(Ranking, d->nFacePoints);
    int *keys = NEW(int, d->nFacePoints), most = 0;
    for (int i = 0; i < d->nFacePoints; i++)
        order[i] = (Ranking){d->sites[i].cell >= 0
                                 ? 2.0 * placeInFile(poly->cellSites, d->sites[i].cell) + 1
                                 : 2.0 * placeInFile(poly->faceSites, d->flux[i].face),
                             dot(d->sites[i].position, (Vector){{1, 0.37193, 0.08171}}), i};
    qsort(order, (size_t)d->nFacePoints, sizeof *order, compareRankings);
    for (int i = 1; i < d->nFacePoints; i++) {
        keys[order[i].point] =
            order[i].host == order[i - 1].host ? keys[order[i - 1].point] + 1 : 0;
        most = keys[order[i].point] > most ? keys[order[i].point] : most;
    }
    const double stride = globalMax(most) + 1;
    if (stride * 2 * (poly->faceSites.countInFile + 1.0) > INT32_MAX)
        failAt(d->method.place, "the mesh has too many flux points under %s. Use decomposePar",
               d->method.name);
    for (int i = 0; i < d->nFacePoints; i++)
        keys[order[i].point] += (int)(stride * order[i].host);
    release(order);
    return keys;
}

const char *fluxPointName(const Discretisation *d)
{
    return d->pointKeys ? d->method.name : "faces";
}

static void warnOfLongCells(const Discretisation *d)
{
    const Method *method = &d->method;
    if (method->volumes == VERTEX_CENTRED || method->faceGradient == CUBIC ||
        (method->volumes == CELL_CENTRED && method->faceGradient == DAMPED))
        return;
    Tensor *spreads = cellSpreads(d->mesh);
    double nLong = 0, squares[3];
    for (int c = 0; c < d->nCells; c++) {
        Tensor spread = pushForward(d->mesh->space.projector, spreads[c]);
        symmetricEigen(3, (double *)&spread, squares);
        nLong += squares[2] > 3 * 3 * squares[3 - d->mesh->space.nDimensions];
    }
    release(spreads);
    if (globalSum(nLong) > 0.5 * d->mesh->nCellsInAll)
        warnAt(method->place,
               "most cells are over three times as long as they are wide, and %s is then much too "
               "stiff in bending. Compare with the default volumes",
               method->name);
}

void buildVariant(Variant *v, const GlobalId *offsets)
{
    static void (*const builders[])(Variant *) = {
        buildCellCentred, buildOnVertices, buildOnVertices, buildStaggered, buildFaceAveraged};
    Discretisation *d = v->d;
    builders[d->method.volumes](v);
    warnOfLongCells(d);
    addGhosts(v, offsets);
    d->plain = plainCopy(d);
    d->usesForms = d->method.volumes || d->method.faceGradient || d->method.cellGradient;
    d->actsOnGhosts = d->method.volumes != CELL_CENTRED;
    d->nodeForms = v->nodeForms;
    localiseTerms(d->halo, d->nodeForms.terms, d->nodeForms.start[sampleCount(d)]);
    localiseTerms(d->halo, v->pointForms.terms, v->pointForms.start[v->nPoints]);
    layOutPoints(v);
    passToNodes(d, d->mesh->volume, d->volume);
    if (d->actsOnGhosts || isPolynomial(&d->method))
        d->pointKeys = findPointKeys(d);
    if (d->method.traits->hasPointNodes)
        d->vertexNode = NEW(int, d->mesh->poly->nPoints);
    for (int p = 0; d->vertexNode && p < d->mesh->poly->nPoints; p++)
        d->vertexNode[p] = v->ids[p] < 0 ? -1 : localIndex(d->halo, v->ids[p]);
    void *spent[] = {
        v->cellFaces.start, v->cellFaces.items, v->points, v->form.terms, v->addedNode, v->ids, v};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
}
