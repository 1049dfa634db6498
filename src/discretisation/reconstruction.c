#include "discretisation/reconstruction.h"

#include "core/memory.h"

// A cell is often asked for several positions in turn.
struct LastSlopes {
    int cell;
    Vector slopes[];
};

CellField newCellField(const Discretisation *d, int width)
{
    const CellField field = {
        d, width, NEW(double, (size_t)localCount(d->halo) * (size_t)width),
        allocate(sizeof(struct LastSlopes) + (size_t)width * sizeof(Vector), 1), NULL};
    keep(field.values);
    keep(field.last);
    return field;
}

void addOwnSlopes(CellField *field)
{
    field->slopes = NEW(Vector, (size_t)field->d->nCells * (size_t)field->width);
    keep(field->slopes);
}

void releaseCellField(const CellField *field)
{
    release(field->slopes);
    release(field->values);
    release(field->last);
}

static bool isAlike(const Discretisation *d, int cell, const StencilEntry *entry)
{
    return entry->isCell &&
           (d->nMaterials == 1 || d->isCut || d->materialOf[entry->node] == d->materialOf[cell]);
}

Tensor slopeSolver(const Discretisation *d, int cell)
{
    const StencilEntry *first = d->stencil + d->stencilStart[cell],
                       *end = d->stencil + d->stencilStart[cell + 1];
    Tensor moment = {0};
    for (const StencilEntry *entry = first; entry < end; entry++)
        if (isAlike(d, cell, entry))
            moment = addOuter(moment, scale(1 / dot(entry->offset, entry->offset), entry->offset),
                              entry->offset);
    return softInverse(moment, 1e-6);
}

void shareCellField(const CellField *field)
{
    updateGhosts(field->d->halo, field->values, (size_t)field->width * sizeof(double));
    field->last->cell = -1;
}

Vector scalarSlope(const Discretisation *d, const double *values, int node)
{
    Vector sum = {0};
    for (int i = d->stencilStart[node]; i < d->stencilStart[node + 1]; i++)
        sum = addScaled(sum, values[d->stencil[i].node] - values[node], d->stencil[i].weight);
    return sum;
}

KERNEL void findCellSlopes(const CellField *field, int cell, Vector *restrict slopes)
{
    const Discretisation *d = field->d;
    const size_t width = (size_t)field->width;
    if (field->slopes) {
        memcpy(slopes, field->slopes + (size_t)cell * width, width * sizeof *slopes);
        return;
    }
    const Tensor solver = slopeSolver(d, cell);
    const double *own = field->values + (size_t)cell * width;
    memset(slopes, 0, width * sizeof *slopes);
    for (const StencilEntry *entry = d->stencil + d->stencilStart[cell];
         entry < d->stencil + d->stencilStart[cell + 1]; entry++) {
        if (!isAlike(d, cell, entry))
            continue;
        const Vector weight = slopeWeight(solver, entry);
        const double *other = field->values + (size_t)entry->node * width;
        for (size_t i = 0; i < width; i++)
            slopes[i] = addScaled(slopes[i], other[i] - own[i], weight);
    }
}

void extrapolate(const CellField *field, int node, int cell, Vector offset, double *result)
{
    if (field->last->cell != cell)
        findCellSlopes(field, field->last->cell = cell, field->last->slopes);
    const double *own = field->values + (size_t)node * (size_t)field->width;
    for (int i = 0; i < field->width; i++)
        result[i] = own[i] + dot(field->last->slopes[i], offset);
}

// For each cell, how far the position is beyond its furthest face, in distances from its centre.
static void measureOutside(const Mesh *mesh, Vector position, double *outside)
{
    const PolyMesh *poly = mesh->poly;
    for (int c = 0; c < poly->nCells; c++)
        outside[c] = 0;
    for (int f = 0; f < poly->nFaces; f++) {
        const Vector area = mesh->faceArea[f], inPlane = inSpace(&mesh->space, area);
        if (dot(inPlane, inPlane) < 0.5 * dot(area, area) || isCollapsed(mesh, f))
            continue;
        const double beyond = dot(inPlane, subtract(position, mesh->faceCentre[f]));
        for (int side = 0; side < (f < poly->nInternalFaces ? 2 : 1); side++) {
            const int c = side == 0 ? poly->owner[f] : poly->neighbour[f];
            outside[c] =
                fmax(outside[c],
                     beyond / dot(inPlane, subtract(mesh->faceCentre[f], mesh->cellCentre[c])));
        }
    }
}

// A wedge stands for the whole body of revolution, so a position keeps its radius.
static Vector intoMidPlane(const Space *space, Vector position)
{
    if (!space->axisymmetric)
        return position;
    const Vector offset = subtract(position, space->origin),
                 axial = scale(dot(offset, space->basis[1]), space->basis[1]);
    return addScaled(add(space->origin, axial), magnitude(subtract(offset, axial)),
                     space->basis[0]);
}

// A point on a curved surface lies a little off the flat faces, on either side.
static void findProbeNodes(const Discretisation *d, Probe *probe, const double *outside)
{
    double least = 0.5;
    for (int c = 0; c < d->nCells; c++)
        least = fmin(least, outside[c]);
    const double limit = globalMin(least) + 1e-4;
    const int end = d->mayGainNodes ? d->firstSurface + d->firstInterface : d->nFacePoints;
    for (const FluxPoint *p = d->flux + d->firstSurface; p < d->flux + end; p++) {
        const double beyond = dot(p->area, subtract(probe->position, nodePosition(d, p->right)));
        if (outside[p->left] <= limit && beyond > -0.1 * dot(p->area, p->delta))
            APPEND(probe->nodes, probe->nNodes, p->right);
    }
    const bool onSurface = onAnyRank(probe->nNodes > 0);
    for (int c = 0; c < d->nCells && !onSurface; c++)
        if (outside[c] <= limit)
            APPEND(probe->nodes, probe->nNodes, c);
    probe->isInside = onAnyRank(probe->nNodes > 0);
}

Probe *locateProbes(const Discretisation *d, const Vector *positions, int count)
{
    Probe *probes = NEW(Probe, count);
    double *outside = NEW(double, d->nCells);
    for (int i = 0; i < count; i++) {
        probes[i].position = intoMidPlane(&d->mesh->space, positions[i]);
        measureOutside(d->mesh, probes[i].position, outside);
        findProbeNodes(d, &probes[i], outside);
    }
    release(outside);
    return probes;
}

// Ties go by coordinates, so that the partition does not decide them.
int nearestPoint(const Mesh *mesh, Vector position, Vector *found)
{
    enum { SIZE = 6 };
    double best[SIZE] = {INFINITY};
    for (int p = 0; p < mesh->poly->nPoints; p++) {
        const Vector x = mesh->poly->points[p];
        const double record[SIZE] = {
            magnitude(subtract(x, position)), x.c[0], x.c[1], x.c[2], thisRank(), p};
        if (sortsBefore(record, best, SIZE))
            memcpy(best, record, sizeof best);
    }
    leastOverRanks(best, SIZE);
    *found = (Vector){{best[1], best[2], best[3]}};
    return (int)best[4] == thisRank() ? (int)best[5] : -1;
}

Tensor surfaceGradient(const Discretisation *d, int node, const Vector *u)
{
    Tensor sum = {0};
    if (hasCellPolynomials(d)) {
        const FaceSlopes slopes = d->operations->cells->slopesOfFace(d, node - d->nCells);
        for (int i = 0; i < slopes.count; i++)
            sum = addOuter(sum, u[slopes.nodes[i]], slopes.weights[i]);
        return sum;
    }
    for (int i = d->stencilStart[node]; i < d->stencilStart[node + 1]; i++)
        sum = addOuter(sum, subtract(u[d->stencil[i].node], u[node]), d->stencil[i].weight);
    return sum;
}
