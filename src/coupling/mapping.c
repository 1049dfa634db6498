#include "coupling/mapping.h"

#include <stdlib.h>

#include "core/memory.h"
#include "mesh/boxTree.h"
#include "mesh/polygon.h"

// The cosine between two normals, below which their faces look at each other.
static const double facing = -0.3;

typedef struct {
    Box box;
    double area, reach; // how far the other surface may lie from it
} Extent;

// A chord of a quarter circle stands 0.21 of its length off the arc. The thickness of a 2-D mesh
// says nothing of that.
static Extent measure(const Surface *surface, int face, const Space *space)
{
    Extent extent = {.box = EMPTY_BOX};
    for (int i = surface->faceStart[face]; i < surface->faceStart[face + 1]; i++) {
        const Triangle t = fanTriangle(surface, surface->points, face, i);
        const Vector spoke = subtract(t.at[1], t.at[0]);
        extent.area += magnitude(triangleArea(t));
        extent.reach =
            fmax(extent.reach, 0.5 * magnitude(inSpace(space, spoke)) + 1e-4 * magnitude(spoke));
    }
    for (int i = surface->faceStart[face]; i < surface->faceStart[face + 1]; i++)
        extent.box = boxWith(extent.box, surface->points[surface->facePoints[i]], extent.reach);
    return extent;
}

// The area of `fluid` that `solid` covers, seen along the former's normal.
static double coveredArea(Triangle fluid, Triangle solid, double reach)
{
    const Vector n = unit(triangleArea(fluid));
    if (!(dot(n, unit(triangleArea(solid))) < facing))
        return 0;
    Polygon common = {3, {solid.at[0], solid.at[1], solid.at[2]}};
    Vector moment = {0};
    clipPolygon(&common, fluid.at, 3, n);
    const double area = projectedArea(&common, n, &moment);
    return fabs(dot(addScaled(moment, -area, fluid.at[0]), n)) <= reach * area ? area : 0;
}

static double commonArea(const Mapping *m, int fluidFace, int solidFace, double reach)
{
    double area = 0;
    for (int i = m->fluid.faceStart[fluidFace]; i < m->fluid.faceStart[fluidFace + 1]; i++)
        for (int k = m->solid.faceStart[solidFace]; k < m->solid.faceStart[solidFace + 1]; k++)
            area += coveredArea(fanTriangle(&m->fluid, m->fluid.points, fluidFace, i),
                                fanTriangle(&m->solid, m->solid.points, solidFace, k), reach);
    return area;
}

typedef struct {
    const Space *space;
    Place place;
    Extent *extents; // of the solid's faces
    BoxTree *tree;
} Search;

static void shareFace(Mapping *m, const Search *search, int face)
{
    const Extent own = measure(&m->fluid, face, search->space);
    const int first = m->nOverlaps;
    int *near = NULL, nNear = 0;
    findBoxes(search->tree, own.box, &near, &nNear);
    double covered = 0;
    for (int i = 0; i < nNear; i++) {
        const double area =
            commonArea(m, face, near[i], fmax(own.reach, search->extents[near[i]].reach));
        if (area <= 1e-12 * own.area)
            continue;
        APPEND(m->overlaps, m->nOverlaps, (Overlap){face, near[i], area});
        covered += area;
    }
    release(near);
    if (covered <= 0.5 * own.area)
        failAt(search->place,
               "the fluid's face at %s does not lie on the solid's patch. The two meshes must meet "
               "there when undeformed, in the same units, and the patches must name both sides",
               vectorText(meanPoint(&m->fluid, face)));
    for (int i = first; i < m->nOverlaps; i++)
        m->overlaps[i].share /= covered;
    m->fluidArea += own.area;
}

static void findOverlaps(Mapping *m, const Space *space, Place place)
{
    Search search = {space, place, NEW(Extent, m->solid.nFaces), NULL};
    Box *boxes = NEW(Box, m->solid.nFaces);
    for (int f = 0; f < m->solid.nFaces; f++) {
        search.extents[f] = measure(&m->solid, f, space);
        boxes[f] = search.extents[f].box;
        m->solidArea += search.extents[f].area;
    }
    search.tree = newBoxTree(boxes, m->solid.nFaces);
    for (int f = 0; f < m->fluid.nFaces; f++)
        shareFace(m, &search, f);
    release(search.tree);
    release(search.extents);
    release(boxes);
}

static double distanceToEdge(Vector x, Vector a, Vector b)
{
    const Vector edge = subtract(b, a), offset = subtract(x, a);
    return magnitude(
        addScaled(offset, -fmax(0, fmin(1, dot(offset, edge) / dot(edge, edge))), edge));
}

// Sets the anchor's coordinates, and returns the distance to its triangle.
static double locate(const Mapping *m, Anchor *anchor)
{
    const Triangle t = fanTriangle(&m->solid, m->solid.points, anchor->solidFace, anchor->corner);
    const Vector x = m->fluid.points[anchor->point], offset = subtract(x, t.at[0]),
                 a = subtract(t.at[1], t.at[0]), b = subtract(t.at[2], t.at[0]), n = cross(a, b);
    if (dot(n, n) <= 1e-20 * dot(a, a) * dot(b, b))
        return INFINITY;
    anchor->along[0] = dot(cross(offset, b), n) / dot(n, n);
    anchor->along[1] = dot(cross(a, offset), n) / dot(n, n);
    anchor->height = dot(offset, unit(n));
    if (fmin(anchor->along[0], anchor->along[1]) >= 0 && anchor->along[0] + anchor->along[1] <= 1)
        return fabs(anchor->height);
    return fmin(fmin(distanceToEdge(x, t.at[0], t.at[1]), distanceToEdge(x, t.at[1], t.at[2])),
                distanceToEdge(x, t.at[2], t.at[0]));
}

static int compareAnchors(const void *a, const void *b)
{
    const Anchor *first = a, *second = b;
    return first->point != second->point ? first->point - second->point
                                         : first->solidFace - second->solidFace;
}

// A point may follow only the solid faces that its own faces cover, and so never the far side of a
// thin wall. Each such pair is listed once, in the order of the points.
static Anchor *listCandidates(const Mapping *m, int *count)
{
    Anchor *pairs = NEW(Anchor, 0);
    int nPairs = 0;
    for (const Overlap *o = m->overlaps; o < m->overlaps + m->nOverlaps; o++)
        for (int i = m->fluid.faceStart[o->fluidFace]; i < m->fluid.faceStart[o->fluidFace + 1];
             i++)
            APPEND(pairs, nPairs,
                   (Anchor){.point = m->fluid.facePoints[i], .solidFace = o->solidFace});
    qsort(pairs, (size_t)nPairs, sizeof *pairs, compareAnchors);
    *count = 0;
    for (int i = 0; i < nPairs; i++)
        if (*count == 0 || compareAnchors(&pairs[*count - 1], &pairs[i]) != 0)
            pairs[(*count)++] = pairs[i];
    return pairs;
}

// Returns the least distance, and adds the triangles that are no further than `within`.
static double anchorWithin(Mapping *m, const Anchor *pairs, int count, double within)
{
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        Anchor a = pairs[i];
        for (a.corner = m->solid.faceStart[a.solidFace];
             a.corner < m->solid.faceStart[a.solidFace + 1]; a.corner++) {
            const double distance = locate(m, &a);
            least = fmin(least, distance);
            if (distance <= within)
                APPEND(m->anchors, m->nAnchors, a);
        }
    }
    return least;
}

static void findAnchors(Mapping *m, const Space *space)
{
    int nPairs = 0;
    Anchor *pairs = listCandidates(m, &nPairs);
    for (int start = 0, end = 0; start < nPairs; start = end) {
        double reach = INFINITY;
        for (; end < nPairs && pairs[end].point == pairs[start].point; end++)
            reach = fmin(reach, measure(&m->solid, pairs[end].solidFace, space).reach);
        const int first = m->nAnchors;
        const double gap = anchorWithin(m, pairs + start, end - start, -1);
        anchorWithin(m, pairs + start, end - start, gap + 1e-7 * reach);
        for (int i = first; i < m->nAnchors; i++)
            m->anchors[i].weight = 1.0 / (m->nAnchors - first);
        m->largestGap = fmax(m->largestGap, gap);
    }
    release(pairs);
}

// The forces on a thinner fluid would be too small for the solid.
static void checkDepths(const Mapping *m, const Space *space, Place place)
{
    for (int i = space->nDimensions; i < 3; i++) {
        const Vector along = space->basis[i];
        const Depth fluid = findDepth(space, m->fluid.points, m->fluid.nPoints, along),
                    solid = findDepth(space, m->solid.points, m->solid.nPoints, along);
        if (fabs(fluid.least - solid.least) + fabs(fluid.most - solid.most) >
            1e-3 * (solid.most - solid.least))
            failAt(place,
                   "along %s the fluid's patch reaches from %g to %g%s, and the solid's from %g to "
                   "%g. Give the two meshes the same %s",
                   vectorText(along), fluid.least, fluid.most, fluid.measure, solid.least,
                   solid.most, fluid.cause);
    }
}

Mapping *newMapping(Surface fluid, Surface solid, const Space *space, Place place)
{
    Mapping *m = NEW(Mapping, 1);
    *m = (Mapping){.fluid = fluid, .solid = solid};
    if (fluid.nFaces == 0 || solid.nFaces == 0)
        failAt(place, "the %s's side of the interface has no faces",
               fluid.nFaces == 0 ? "fluid" : "solid");
    checkDepths(m, space, place);
    findOverlaps(m, space, place);
    findAnchors(m, space);
    if (m->fluidArea < 0.9 * m->solidArea)
        warnAt(place, "the fluid covers %.0f%% of the solid's patch, and the rest has no load",
               100 * m->fluidArea / m->solidArea);
    return m;
}

void mapForces(const Mapping *m, const Vector *onFluidFaces, Vector *onSolidFaces)
{
    memset(onSolidFaces, 0, (size_t)m->solid.nFaces * sizeof(Vector));
    for (const Overlap *o = m->overlaps; o < m->overlaps + m->nOverlaps; o++)
        onSolidFaces[o->solidFace] =
            addScaled(onSolidFaces[o->solidFace], o->share, onFluidFaces[o->fluidFace]);
}

void mapMotion(const Mapping *m, const Vector *atSolidPoints, Vector *atFluidPoints)
{
    memset(atFluidPoints, 0, (size_t)m->fluid.nPoints * sizeof(Vector));
    for (const Anchor *a = m->anchors; a < m->anchors + m->nAnchors; a++) {
        const Triangle x = fanTriangle(&m->solid, m->solid.points, a->solidFace, a->corner),
                       u = fanTriangle(&m->solid, atSolidPoints, a->solidFace, a->corner);
        const Triangle moved = {
            {add(x.at[0], u.at[0]), add(x.at[1], u.at[1]), add(x.at[2], u.at[2])}};
        Vector value = addScaled(u.at[0], a->height,
                                 subtract(unit(triangleArea(moved)), unit(triangleArea(x))));
        for (int k = 0; k < 2; k++)
            value = addScaled(value, a->along[k], subtract(u.at[k + 1], u.at[0]));
        atFluidPoints[a->point] = addScaled(atFluidPoints[a->point], a->weight, value);
    }
}
