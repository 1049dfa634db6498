#include "discretisation/hybrid/faceFunctions.h"

enum { TRIANGLE_POINTS = 6, EDGE_POINTS = 3 };

// Directions that no mesh favours. They choose the sense and the axes of a face between cells.
static const Vector skew = {{1, 0.37193, 0.08171}}, otherSkew = {{-0.29387, 0.13579, 1}};

int compareAlongSkew(Vector a, Vector b)
{
    const double ahead = dot(subtract(a, b), skew);
    return (ahead > 0) - (ahead < 0);
}

int quadratureRoom(int nCorners)
{
    return TRIANGLE_POINTS * nCorners;
}

// Dunavant's rule of degree 4. A triangle that looks backward, in a concave face, has a negative
// area but a positive share.
static void addTriangle(const Space *space, const Vector corners[3], FaceRule *rule)
{
    static const double near[] = {0.445948490915964886, 0.091576213509770743},
                        weights[] = {0.223381589678011466, 0.109951743655321868};
    const Vector area = scale(0.5, cross(subtract(corners[1], corners[0]),
                                         subtract(corners[2], corners[0]))),
                 sum = add(add(corners[0], corners[1]), corners[2]);
    const double size = magnitude(area);
    for (int i = 0; i < TRIANGLE_POINTS; i++)
        rule->points[rule->nPoints++] = (QuadraturePoint){
            inSpace(space, addScaled(scale(near[i / 3], sum), 1 - 3 * near[i / 3], corners[i % 3])),
            inSpace(space, scale(weights[i / 3], area)), .share = weights[i / 3] * size};
}

static Vector cornerOffset(const PolyMesh *poly, int face, int k, Vector origin)
{
    const int first = poly->faceStart[face], count = poly->faceStart[face + 1] - first;
    return subtract(poly->points[poly->facePoints[first + k % count]], origin);
}

// Triangles that meet at the mean of the corners, as in the mesh's own geometry.
static void addPolygon(const Mesh *mesh, int face, FaceRule *rule)
{
    const PolyMesh *poly = mesh->poly;
    const int count = poly->faceStart[face + 1] - poly->faceStart[face];
    for (int k = 0; k < (count == 3 ? 1 : count); k++)
        addTriangle(
            &mesh->space,
            (const Vector[]){count == 3 ? cornerOffset(poly, face, 2, rule->origin) : (Vector){{0}},
                             cornerOffset(poly, face, k, rule->origin),
                             cornerOffset(poly, face, k + 1, rule->origin)},
            rule);
}

// Gauss's three points, along an edge that has about the rule's normal.
static void addEdge(const Space *space, const Vector ends[2], FaceRule *rule)
{
    const Vector along = inSpace(space, subtract(ends[1], ends[0])),
                 across = cross(along, space->basis[2]),
                 area = scale(dot(across, rule->normal) > 0 ? 1 : -1, across);
    for (int i = 0; i < EDGE_POINTS; i++) {
        const double weight = (i == 1 ? 8 : 5) / 18.0;
        rule->points[rule->nPoints++] =
            (QuadraturePoint){addScaled(inSpace(space, ends[0]), 0.5 + (i - 1) * sqrt(0.15), along),
                              scale(weight, area), .share = weight * magnitude(area)};
    }
}

static void widenEnds(Vector ends[2], Vector along, Vector x)
{
    if (dot(subtract(x, ends[0]), along) < 0)
        ends[0] = x;
    if (dot(subtract(x, ends[1]), along) > 0)
        ends[1] = x;
}

static void addSection(const Mesh *mesh, int face, FaceRule *rule)
{
    const PolyMesh *poly = mesh->poly;
    Vector ends[2] = {0};
    for (int k = 0; k < poly->faceStart[face + 1] - poly->faceStart[face]; k++)
        widenEnds(ends, cross(mesh->space.basis[2], rule->normal),
                  cornerOffset(poly, face, k, rule->origin));
    addEdge(&mesh->space, ends, rule);
}

static void findCentre(FaceRule *rule)
{
    for (int i = 0; i < rule->nPoints; i++)
        rule->area += rule->points[i].share;
    for (QuadraturePoint *p = rule->points; p < rule->points + rule->nPoints; p++) {
        p->share /= rule->area;
        p->phi[0] = 1;
        rule->centre = addScaled(rule->centre, p->share, p->offset);
    }
    rule->nFunctions = 1;
}

static double meanProduct(const FaceRule *rule, int a, int b)
{
    double sum = 0;
    for (const QuadraturePoint *p = rule->points; p < rule->points + rule->nPoints; p++)
        sum += p->share * p->phi[a] * p->phi[b];
    return sum;
}

// The coordinate along a direction, by Gram and Schmidt. Returns its size before it is scaled.
static double addFunction(FaceRule *rule, Vector direction)
{
    const int k = rule->nFunctions++;
    QuadraturePoint *const end = rule->points + rule->nPoints;
    for (QuadraturePoint *p = rule->points; p < end; p++)
        p->phi[k] = dot(direction, subtract(p->offset, rule->centre));
    for (int earlier = 0; earlier < k; earlier++) {
        const double overlap = meanProduct(rule, k, earlier);
        direction = addScaled(direction, -overlap, rule->slopes[earlier]);
        for (QuadraturePoint *p = rule->points; p < end; p++)
            p->phi[k] -= overlap * p->phi[earlier];
    }
    const double size = sqrt(meanProduct(rule, k, k)), factor = size > 0 ? 1 / size : 0;
    rule->slopes[k] = scale(factor, direction);
    for (QuadraturePoint *p = rule->points; p < end; p++)
        p->phi[k] *= factor;
    return size;
}

// In 3-D the first axis is as near to `hint` as the face allows.
static void addFunctions(const Space *space, Vector hint, FaceRule *rule)
{
    const Vector n = scale(dot(rule->normal, skew) > 0 ? 1 : -1, rule->normal),
                 first = space->nDimensions == 3 ? unit(apply(tangential(n), hint))
                                                 : cross(space->basis[2], n);
    findCentre(rule);
    if (space->nDimensions > 1)
        addFunction(rule, first);
    if (space->nDimensions > 2)
        addFunction(rule, cross(n, first));
    rule->warp = addFunction(rule, n);
}

// A support can then hold a quadrilateral's turning about one edge, and not about the other.
static Vector firstLongEdge(const Mesh *mesh, int face)
{
    const PolyMesh *poly = mesh->poly;
    for (int k = 0; k < poly->faceStart[face + 1] - poly->faceStart[face]; k++) {
        const Vector edge =
            cornerOffset(poly, face, k + 1, cornerOffset(poly, face, k, (Vector){0}));
        if (magnitude(cross(edge, mesh->faceArea[face])) >
            0.0123 * pow(magnitude(mesh->faceArea[face]), 1.5))
            return edge;
    }
    return otherSkew;
}

FaceRule findFaceRule(const Mesh *mesh, int face, bool isOnSurface, QuadraturePoint *room)
{
    FaceRule rule = {.origin = meanOfFace(mesh->poly, face),
                     .normal = unit(inSpace(&mesh->space, mesh->faceArea[face])),
                     .points = room};
    if (mesh->space.axisymmetric)
        addSection(mesh, face, &rule);
    else
        addPolygon(mesh, face, &rule);
    addFunctions(&mesh->space, isOnSurface ? firstLongEdge(mesh, face) : otherSkew, &rule);
    return rule;
}

FaceRule findAxisRule(const Mesh *mesh, const int *faces, int nFaces, QuadraturePoint *room)
{
    const PolyMesh *poly = mesh->poly;
    FaceRule rule = {.normal = scale(-1, mesh->space.basis[0]), .points = room};
    Vector ends[2] = {0};
    bool touches = false;
    for (const int *face = faces; face < faces + nFaces; face++)
        for (int i = poly->faceStart[*face]; i < poly->faceStart[*face + 1]; i++) {
            const Vector x = poly->points[poly->facePoints[i]];
            if (!isOnAxis(mesh, x))
                continue;
            rule.origin = touches ? rule.origin : x;
            touches = true;
            widenEnds(ends, mesh->space.basis[1], subtract(x, rule.origin));
        }
    if (dot(subtract(ends[1], ends[0]), mesh->space.basis[1]) < 1e-12 * mesh->size)
        return rule;
    addEdge(&mesh->space, ends, &rule);
    addFunctions(&mesh->space, otherSkew, &rule);
    return rule;
}

Vector armOf(const FaceRule *rule, int function)
{
    Vector arm = {0};
    for (const QuadraturePoint *p = rule->points; p < rule->points + rule->nPoints; p++)
        arm = addScaled(arm, p->share * p->phi[function], subtract(p->offset, rule->centre));
    return arm;
}
