#include "boundaryConditions/scatteredPoints.h"

#include <stdlib.h>

#include "boundaryConditions/delaunay.h"
#include "core/memory.h"
#include "mesh/boxTree.h"

struct Scatter {
    const Vector *points;
    int nPoints;
    Vector origin, axes[3]; // the last ones are zero if the points are seen on a plane or a line
    Simplex *simplices;
    int nSimplices;
    BoxTree *tree; // of those, as they are seen
    double size, spacing;
    bool isFolded; // so that no plane serves
};

static Vector seen(const Scatter *s, Vector position)
{
    const Vector arm = subtract(position, s->origin);
    return (Vector){{dot(arm, s->axes[0]), dot(arm, s->axes[1]), dot(arm, s->axes[2])}};
}

static Vector seenCorner(const Scatter *s, Simplex simplex, int i)
{
    return seen(s, s->points[simplex.corner[i % 3]]);
}

// The longest arm from the origin to a point, less its part along the first axis.
static Vector longestArm(const Scatter *s)
{
    Vector longest = {0};
    for (int p = 0; p < s->nPoints; p++) {
        Vector arm = subtract(s->points[p], s->origin);
        arm = addScaled(arm, -dot(arm, s->axes[0]), s->axes[0]);
        longest = dot(arm, arm) > dot(longest, longest) ? arm : longest;
    }
    return longest;
}

static void takePoints(Scatter *s)
{
    s->origin = (Vector){0};
    s->nSimplices = 0;
    for (int i = 0; i < 3; i++)
        s->axes[i] = axisVector(i);
    for (int p = 0; p < s->nPoints; p++)
        APPEND(s->simplices, s->nSimplices, (Simplex){{p, p, p}});
}

static int compareAlongLine(const void *a, const void *b, void *scatter)
{
    const double gap = seenCorner(scatter, *(const Simplex *)a, 0).c[0] -
                       seenCorner(scatter, *(const Simplex *)b, 0).c[0];
    return (gap > 0) - (gap < 0);
}

static void takeSegments(Scatter *s)
{
    s->axes[1] = (Vector){0};
    s->nSimplices = 0;
    for (int p = 0; p < s->nPoints; p++)
        APPEND(s->simplices, s->nSimplices, (Simplex){{p, p, p}});
    qsort_r(s->simplices, (size_t)s->nPoints, sizeof(Simplex), compareAlongLine, s);
    for (int i = 1; i < s->nPoints; i++)
        s->simplices[i - 1].corner[1] = s->simplices[i].corner[0];
}

// Rounding makes these along a straight rim, where they would bridge the points in between.
// The radius of the circle through the corners is abc/(4 A).
static bool isSliver(const Scatter *s, Simplex triangle)
{
    const Vector first = seenCorner(s, triangle, 0),
                 a = subtract(seenCorner(s, triangle, 1), first),
                 b = subtract(seenCorner(s, triangle, 2), first);
    return magnitude(a) * magnitude(b) * magnitude(subtract(a, b)) >=
           20 * s->size * magnitude(cross(a, b));
}

static void takeTriangles(Scatter *s, Place place)
{
    double *xy = NEW(double, 2 * (size_t)s->nPoints), area = 0, seenArea = 0;
    bool *isCorner = NEW(bool, s->nPoints);
    for (int p = 0; p < s->nPoints; p++)
        for (int i = 0; i < 2; i++)
            xy[2 * p + i] = seen(s, s->points[p]).c[i] / s->size;
    int count = 0;
    s->simplices = triangulate(xy, s->nPoints, place, &count);
    for (int t = 0; t < count; t++) {
        const int *corner = s->simplices[t].corner;
        if (isSliver(s, s->simplices[t]))
            continue;
        const Vector normal = cross(subtract(s->points[corner[1]], s->points[corner[0]]),
                                    subtract(s->points[corner[2]], s->points[corner[0]]));
        area += magnitude(normal);
        seenArea += fabs(dot(normal, cross(s->axes[0], s->axes[1])));
        isCorner[corner[0]] = isCorner[corner[1]] = isCorner[corner[2]] = true;
        s->simplices[s->nSimplices++] = s->simplices[t];
    }
    // A hemisphere has twice the area of its shadow.
    s->isFolded = area > 2 * seenArea;
    for (int p = 0; p < s->nPoints && seenArea > 0; p++)
        if (!isCorner[p])
            APPEND(s->simplices, s->nSimplices, (Simplex){{p, p, p}});
    release(xy);
    release(isCorner);
}

static void buildTree(Scatter *s)
{
    Box *boxes = NEW(Box, s->nSimplices);
    for (int k = 0; k < s->nSimplices; k++) {
        boxes[k] = EMPTY_BOX;
        for (int i = 0; i < 3; i++)
            boxes[k] = boxWith(boxes[k], seenCorner(s, s->simplices[k], i), 0);
    }
    s->tree = newBoxTree(boxes, s->nSimplices);
    release(boxes);
}

// OpenFOAM's plane holds the first point, the farthest from it, and the farthest from their line.
Scatter *newScatter(const Vector *points, int count, bool takesNearest, Place place)
{
    Scatter *s = NEW(Scatter, 1);
    *s = (Scatter){points, count, points[0], .simplices = NEW(Simplex, 0)};
    const Vector length = longestArm(s);
    s->size = magnitude(length);
    if (!(s->size <= 1e30 && magnitude(points[0]) <= 1e30))
        failAt(place, "these points lie more than 1e30 m away");
    s->spacing = fmax(s->size / count, 1e-12);
    s->axes[0] = unit(length);
    const Vector width = longestArm(s);
    s->axes[1] = unit(width);
    if (!takesNearest && magnitude(width) > 1e-5 * s->size)
        takeTriangles(s, place);
    if (s->isFolded)
        warnAt(place, "these points curve too far to be seen on one plane, as OpenFOAM would. Each "
                      "face takes a plane fitted to its 8 nearest, so space them evenly both ways");
    if (takesNearest || s->isFolded)
        takePoints(s);
    else if (s->nSimplices == 0)
        takeSegments(s);
    buildTree(s);
    return s;
}

// The weights of the corners at the simplex's nearest point to x. Returns the distance to that.
static double weighCorners(const Scatter *s, Simplex simplex, Vector x, Sources *sources)
{
    Vector arms[3], areas[3], whole = {0};
    for (int i = 0; i < 3; i++)
        arms[i] = subtract(seenCorner(s, simplex, i), x);
    for (int i = 0; i < 3; i++) {
        areas[i] = cross(arms[(i + 1) % 3], arms[(i + 2) % 3]);
        whole = add(whole, areas[i]);
    }
    *sources = (Sources){3, {simplex.corner[0], simplex.corner[1], simplex.corner[2]}, {0}};
    bool isInside = simplex.corner[0] != simplex.corner[2] && whole.c[2] != 0;
    for (int i = 0; i < 3 && isInside; i++) {
        sources->weights[i] = areas[i].c[2] / whole.c[2];
        isInside = sources->weights[i] >= 0;
    }
    double least = isInside ? 0 : INFINITY;
    for (int i = 0; i < 3 && !isInside; i++) {
        const Vector edge = subtract(arms[(i + 1) % 3], arms[i]);
        const double share = dot(edge, edge) > 0
                                 ? fmin(fmax(-dot(arms[i], edge) / dot(edge, edge), 0), 1)
                                 : 0,
                     distance = magnitude(addScaled(arms[i], share, edge));
        if (distance >= least)
            continue;
        least = distance;
        sources->weights[i] = 1 - share;
        sources->weights[(i + 1) % 3] = share;
        sources->weights[(i + 2) % 3] = 0;
    }
    return least;
}

// The box grows until it holds the ball that reaches the nearest simplex.
static Sources interpolateInSimplex(const Scatter *s, Vector x)
{
    Sources best = {0}, sources;
    int *found = NULL;
    double least = INFINITY, radius = 0;
    for (int pass = 0; least > radius; pass++) {
        int count = 0;
        radius = ldexp(s->spacing, pass);
        findBoxes(s->tree, boxWith(EMPTY_BOX, x, radius), &found, &count);
        for (int i = 0; i < count; i++) {
            const double distance = weighCorners(s, s->simplices[found[i]], x, &sources);
            best = distance < least ? sources : best;
            least = fmin(least, distance);
        }
    }
    release(found);
    return best;
}

static double distanceTo(const Scatter *s, int point, Vector position)
{
    return magnitude(subtract(s->points[point], position));
}

// By insertion. The box grows until it holds the ball that they lie in.
static Sources findNearest(const Scatter *s, Vector position)
{
    Sources fit = {0};
    int *found = NULL;
    bool isDone = false;
    for (int pass = 0; !isDone; pass++) {
        const double radius = ldexp(s->spacing, pass);
        int count = 0;
        findBoxes(s->tree, boxWith(EMPTY_BOX, position, radius), &found, &count);
        fit.count = 0;
        for (int i = 0; i < count; i++) {
            int k = fit.count < MOST_SOURCES ? fit.count++ : MOST_SOURCES;
            for (; k > 0 &&
                   distanceTo(s, fit.points[k - 1], position) > distanceTo(s, found[i], position);
                 k--)
                if (k < MOST_SOURCES)
                    fit.points[k] = fit.points[k - 1];
            if (k < MOST_SOURCES)
                fit.points[k] = found[i];
        }
        isDone = count == s->nPoints ||
                 (fit.count == MOST_SOURCES &&
                  distanceTo(s, fit.points[MOST_SOURCES - 1], position) <= radius);
    }
    release(found);
    return fit;
}

// With weights 1/|d|², so that it passes through each point's own value. It has no slope in a
// direction that the points hardly span, as normal to a curved patch.
static Sources fitPlane(const Scatter *s, Vector position)
{
    Sources fit = findNearest(s, position);
    double total = 0;
    Vector centre = {0};
    Tensor spread = {0};
    for (int i = 0; i < fit.count; i++) {
        const Vector offset = subtract(s->points[fit.points[i]], position);
        total += fit.weights[i] = 1 / (dot(offset, offset) + 1e-12 * s->spacing * s->spacing);
        centre = addScaled(centre, fit.weights[i], offset);
    }
    centre = scale(1 / total, centre);
    Vector arms[MOST_SOURCES];
    for (int i = 0; i < fit.count; i++) {
        arms[i] = subtract(subtract(s->points[fit.points[i]], position), centre);
        spread = addOuter(spread, scale(fit.weights[i], arms[i]), arms[i]);
    }
    const Vector lean =
        trace(spread) > 0 ? apply(pseudoInverse(spread, 0.01), centre) : (Vector){0};
    for (int i = 0; i < fit.count; i++)
        fit.weights[i] *= 1 / total - dot(arms[i], lean);
    return fit;
}

Sources sourcesAt(const Scatter *scatter, Vector position)
{
    return scatter->isFolded ? fitPlane(scatter, position)
                             : interpolateInSimplex(scatter, seen(scatter, position));
}
