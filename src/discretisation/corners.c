#include "discretisation/corners.h"

#include "core/memory.h"

typedef struct {
    int site;
    double size; // of its area
    CornerShape shape;
    Tensor normals;
} Part;

// The corners of one cell, or of one face.
typedef struct {
    const Mesh *mesh;
    const NodalSolvers *points;
    Vector centre;
    Part *parts;
    int count;
} Builder;

// `at` is the centroid of the shape function over that area.
static void addArea(Builder *b, int site, Vector area, Vector at)
{
    const Space *space = &b->mesh->space;
    int i = 0;
    while (i < b->count && b->parts[i].site != site)
        i++;
    if (i == b->count)
        APPEND(b->parts, b->count,
               (Part){.site = site,
                      .shape.offset =
                          inSpace(space, subtract(sitePosition(b->mesh, site), b->centre))});
    Part *part = &b->parts[i];
    area = inSpace(space, area);
    part->size += magnitude(area);
    part->shape.area = add(part->shape.area, area);
    part->shape.moment =
        addOuter(part->shape.moment, inSpace(space, subtract(at, b->centre)), area);
    part->normals = addOuter(part->normals, unit(area), area);
}

// As a fan of triangles round the mean of its points, whose share they divide equally.
static void addFace(Builder *b, int face, double sign)
{
    const PolyMesh *poly = b->mesh->poly;
    const int *labels = poly->facePoints + poly->faceStart[face],
              n = poly->faceStart[face + 1] - poly->faceStart[face];
    if (b->points->isAtFace[face]) {
        addArea(b, poly->nPoints + face, scale(sign, b->mesh->faceArea[face]),
                b->mesh->faceCentre[face]);
        return;
    }
    Vector middle = {0};
    for (int i = 0; i < n; i++)
        middle = addScaled(middle, 1.0 / n, poly->points[labels[i]]);
    Vector whole = {0}, moment = {0};
    double size = 0;
    for (int i = 0; i < n; i++) {
        const int ends[2] = {labels[i], labels[(i + 1) % n]};
        const Vector x[2] = {subtract(poly->points[ends[0]], middle),
                             subtract(poly->points[ends[1]], middle)},
                     third = scale(sign / 6, cross(x[0], x[1]));
        for (int k = 0; k < 2; k++)
            addArea(b, b->points->alias[ends[k]], third,
                    addScaled(middle, 0.25, addScaled(x[1 - k], 2, x[k])));
        whole = add(whole, third);
        moment = addScaled(moment, magnitude(third) / 4, add(x[0], x[1]));
        size += magnitude(third);
    }
    for (int i = 0; i < n; i++)
        addArea(b, b->points->alias[labels[i]], scale(1.0 / n, whole),
                addScaled(middle, 1 / size, moment));
}

// Gauss's theorem, made exact for a linear field in a wedge too.
static void weighCorners(const Builder *b, Quad *weights)
{
    Vector meanOffset = {0}, meanArea = {0};
    for (int i = 0; i < b->count; i++) {
        meanOffset = addScaled(meanOffset, 1.0 / b->count, b->parts[i].shape.offset);
        meanArea = addScaled(meanArea, 1.0 / b->count, b->parts[i].shape.area);
    }
    Tensor volume = {0};
    for (int i = 0; i < b->count; i++)
        volume = addOuter(volume, b->parts[i].shape.area,
                          subtract(b->parts[i].shape.offset, meanOffset));
    const Tensor solver = inverse(tensorAddScaled(
        volume, trace(volume), tensorAddScaled(spherical(1), -1, b->mesh->space.projector)));
    for (int i = 0; i < b->count; i++) {
        const Vector weight = apply(solver, subtract(b->parts[i].shape.area, meanArea));
        weights[i] =
            (Quad){weight.c[0], weight.c[1], weight.c[2], 1.0 / b->count - dot(weight, meanOffset)};
    }
}

static void keepCorners(Corners *corners, int cell, const Builder *b)
{
    const int first = corners->start[cell];
    const size_t total = (size_t)(corners->start[cell + 1] = first + b->count);
    corners->point = reserve(corners->point, total, sizeof *corners->point);
    corners->shape = reserve(corners->shape, total, sizeof *corners->shape);
    corners->weights = reserve(corners->weights, total, sizeof *corners->weights);
    corners->normals = reserve(corners->normals, total, sizeof *corners->normals);
    weighCorners(b, corners->weights + first);
    for (int i = 0; i < b->count; i++) {
        corners->point[first + i] = corners->points.slot[b->parts[i].site];
        corners->shape[first + i] = b->parts[i].shape;
        corners->normals[first + i] = b->parts[i].normals;
    }
}

static void keepSurfaceCorners(Corners *corners, int surfaceFace, const Builder *b)
{
    double size = 0;
    for (int i = 0; i < b->count; i++)
        size += b->parts[i].size;
    for (const Part *part = b->parts; part < b->parts + b->count; part++)
        APPEND(corners->onSurface, corners->nOnSurface,
               (SurfaceCorner){corners->points.slot[part->site], surfaceFace, part->size / size,
                               add(b->centre, part->shape.offset)});
}

Corners findCorners(const Discretisation *d)
{
    Corners corners = {.points = findNodalSolvers(d),
                       .start = NEW(int, d->nCells + 1),
                       .onSurface = NEW(SurfaceCorner, 0)};
    Builder b = {.mesh = d->mesh, .points = &corners.points};
    const Incidence incidence = findIncidence(d);
    for (int node = 0; node < d->nNodes; node++) {
        b.centre = nodePosition(d, node);
        b.count = 0;
        for (int i = incidence.start[node]; i < incidence.start[node + 1]; i++) {
            const int point = incidence.points[i] < 0 ? ~incidence.points[i] : incidence.points[i];
            if (point < d->nFacePoints)
                addFace(&b, d->flux[point].face, incidence.points[i] < 0 ? -1 : 1);
        }
        if (node < d->nCells)
            keepCorners(&corners, node, &b);
        else
            keepSurfaceCorners(&corners, node - d->nCells, &b);
    }
    release(b.parts);
    release(incidence.start);
    release(incidence.points);
    return corners;
}
