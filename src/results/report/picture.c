#include "results/report/picture.h"

#include <stdlib.h>

#include "results/pointResults.h"
#include "results/resultFields.h"

enum { MOST_OUTLINED_FACES = 20000 };

// The corners of a face follow one another.
typedef struct {
    Vector position, displacement;
    double stress; // of the face
    int nCorners;  // in the first; else 0
} Corner;

typedef struct {
    Corner *corners; // displaced, once they are all gathered
    int nCorners, nFaces;
    double peak; // of the stress
} Skin;

typedef struct {
    const Corner *first;
    double depth, facing;
} Tile;

static void addFace(Skin *skin, const Results *results, const Sample *points, int face, int node)
{
    const PolyMesh *poly = results->solid->mesh->poly;
    const Quantity *vonMises = findQuantity(results, "sigmaEq");
    const Sample sample = sampleAtNode(results, node);
    double stress = 0;
    vonMises->extract(vonMises->parameters, &sample, (Vector){0}, &stress);
    const int start = poly->faceStart[face], end = poly->faceStart[face + 1];
    for (int i = start; i < end; i++)
        APPEND(skin->corners, skin->nCorners,
               (Corner){poly->points[poly->facePoints[i]], points[poly->facePoints[i]].displacement,
                        stress, i == start ? end - start : 0});
}

// Empty, wedge and cyclic faces show their cells.
static Skin gatherSkin(Results *results)
{
    const Discretisation *d = results->solid->d;
    const PolyMesh *poly = d->mesh->poly;
    const Sample *points = pointSamples(results, NULL);
    Skin own = {NEW(Corner, 0), 0, 0, 0}, all = {0};
    for (int k = 0; k < d->firstInterface; k++)
        addFace(&own, results, points, d->surfaceFace[k], d->nCells + k);
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++)
        if (!isSurface(patch) && (patch->kind != PATCH_PROCESSOR || patch->partner >= 0))
            for (int f = patch->start; f < patch->start + patch->size; f++)
                addFace(&own, results, points, f, poly->owner[f]);
    all.corners = gatherOnFirstRank(own.corners, own.nCorners, sizeof(Corner), &all.nCorners);
    return all;
}

// A small displacement is drawn at up to a twentieth of the mesh's size. Returns the factor.
static double displace(Skin *skin, const Results *results)
{
    const Solid *solid = results->solid;
    double largest = 0;
    for (const Corner *c = skin->corners; c < skin->corners + skin->nCorners; c++) {
        largest = fmax(largest, magnitude(c->displacement));
        skin->peak = fmax(skin->peak, c->stress);
        skin->nFaces += c->nCorners > 0;
    }
    const double wanted = 0.05 * solid->mesh->size / largest,
                 decade = pow(10, floor(log10(wanted)));
    const double factor =
        wanted < 1e12 && (results->isIncrement || (wanted > 2 && !solid->interfaces))
            ? decade * floor(wanted / decade)
            : 1;
    for (Corner *c = skin->corners; c < skin->corners + skin->nCorners; c++)
        c->position = addScaled(c->position, factor, c->displacement);
    return factor;
}

// From dark blue through green to yellow, in rising lightness.
static unsigned colourAt(double share, double light)
{
    static const double stops[][3] = {
        {60, 30, 120}, {50, 100, 160}, {30, 160, 140}, {130, 205, 80}, {250, 230, 40}};
    const double at = 4 * fmin(fmax(share, 0), 0.9999);
    const double *below = stops[(int)at], *above = stops[(int)at + 1];
    unsigned colour = 0;
    for (int i = 0; i < 3; i++)
        colour =
            256 * colour + (unsigned)(light * (below[i] + fmod(at, 1) * (above[i] - below[i])));
    return colour;
}

// Its rows point right, up and at the viewer.
static Tensor viewFrom(Vector eye)
{
    const Vector out = unit(eye), upward = fabs(out.c[1]) > 0.99 ? axisVector(2) : axisVector(1),
                 right = unit(cross(upward, out));
    return addOuter(addOuter(outer(axisVector(0), right), axisVector(1), cross(out, right)),
                    axisVector(2), out);
}

static int compareDepths(const void *a, const void *b)
{
    const double first = ((const Tile *)a)->depth, second = ((const Tile *)b)->depth;
    return (first > second) - (first < second);
}

static Tile *sortVisibleFaces(const Skin *skin, Tensor view, int *count)
{
    Tile *tiles = NEW(Tile, skin->nFaces);
    for (const Corner *c = skin->corners; c < skin->corners + skin->nCorners; c += c->nCorners) {
        Vector normal = {0};
        double depth = 0;
        for (int i = 0; i < c->nCorners; i++) {
            normal = add(normal, cross(subtract(c[i].position, c->position),
                                       subtract(c[(i + 1) % c->nCorners].position, c->position)));
            depth += dot(rowOf(view, 2), c[i].position) / c->nCorners;
        }
        const double facing = dot(rowOf(view, 2), normal) / magnitude(normal);
        if (facing > 1e-3)
            tiles[(*count)++] = (Tile){c, depth, facing};
    }
    qsort(tiles, (size_t)*count, sizeof *tiles, compareDepths);
    return tiles;
}

// Corners are rounded to whole units, in which a face of a fine mesh may vanish and leave no hole.
static void printTile(Output *page, const Tile *tile, Tensor view, Vector corner, double peak)
{
    const Corner *c = tile->first;
    Vector *drawn = NEW(Vector, c->nCorners);
    double area = 0;
    for (int i = 0; i < c->nCorners; i++) {
        const Vector x = subtract(apply(view, c[i].position), corner);
        drawn[i] = (Vector){{round(x.c[0]), round(-x.c[1]) + 0.0, 0}};
        area +=
            i < 2
                ? 0
                : magnitude(cross(subtract(drawn[i - 1], drawn[0]), subtract(drawn[i], drawn[0])));
    }
    if (area > 0) {
        print(page, "<path fill='#%06x' d='M",
              colourAt(c->stress / peak, 0.8 + 0.2 * tile->facing));
        for (int i = 0; i < c->nCorners; i++)
            print(page, "%.0f,%.0f ", drawn[i].c[0], drawn[i].c[1]);
        print(page, "z'/>\n");
    }
    release(drawn);
}

static void printAxes(Output *page, Tensor view)
{
    print(page, "<svg viewBox='-40 -40 80 80' style='width:5em'>");
    for (int i = 0; i < 3; i++)
        if (fabs(view.c[2][i]) < 0.99)
            print(page, "<path d='M0 0l%.0f %.0f' stroke='#222'/><text x='%.0f' y='%.0f'>%c</text>",
                  24 * view.c[0][i], -24 * view.c[1][i], 32 * view.c[0][i] - 3,
                  4 - 32 * view.c[1][i], "xyz"[i]);
    print(page, "</svg>");
}

static void printView(Output *page, const Skin *skin, Vector eye)
{
    const Tensor view = viewFrom(eye);
    Vector low = {{INFINITY, INFINITY, 0}}, high = {{-INFINITY, -INFINITY, 0}};
    for (const Corner *c = skin->corners; c < skin->corners + skin->nCorners; c++)
        for (int i = 0; i < 2; i++) {
            low.c[i] = fmin(low.c[i], dot(rowOf(view, i), c->position));
            high.c[i] = fmax(high.c[i], dot(rowOf(view, i), c->position));
        }
    int nTiles = 0;
    const Tile *tiles = sortVisibleFaces(skin, view, &nTiles);
    const bool isCoarse = nTiles <= MOST_OUTLINED_FACES;
    const Vector span = subtract(high, low);
    const double zoom = (isCoarse ? 8000 : 600) / fmax(span.c[0], span.c[1]);
    print(page,
          "<figure><svg class='surface' viewBox='0 0 %.0f %.0f' style='max-height:32em' %s>\n",
          ceil(zoom * span.c[0]), ceil(zoom * span.c[1]),
          isCoarse ? "stroke='#0004' stroke-width='4' stroke-linejoin='round'"
                   : "shape-rendering='crispEdges'");
    for (int i = 0; i < nTiles; i++)
        printTile(page, &tiles[i], tensorScale(zoom, view),
                  scale(zoom, (Vector){{low.c[0], high.c[1], 0}}), skin->peak);
    print(page, "</svg>");
    printAxes(page, view);
    print(page, "</figure>\n");
}

static void printLegend(Output *page, double peak)
{
    print(page, "<div><figure><svg viewBox='0 0 480 36'>");
    for (int i = 0; i < 100; i++)
        print(page, "<path d='M%d 0h4v16h-4z' fill='#%06x' shape-rendering='crispEdges'/>",
              40 + 4 * i, colourAt((i + 0.5) / 100, 1));
    for (int i = 0; i <= 4; i++)
        print(page, "<text x='%d' y='31' text-anchor='middle'>%.4g</text>", 40 + 100 * i,
              peak * i / 4);
    print(page, "</svg></figure></div>\n");
}

void printSurface(Output *page, Results *results)
{
    const Solid *solid = results->solid;
    Skin skin = gatherSkin(results);
    if (!page)
        return;
    const double factor = displace(&skin, results);
    print(page, "<p>Von Mises stress in Pa%s. Displacements are drawn %s.</p>\n",
          results->isIncrement ? "" : format(", at time %g", solid->time.moment.time),
          factor == 1 ? "to scale" : format("%g times their size", factor));
    const Space *space = &solid->mesh->space;
    const Vector oblique = {{1, 0.8, 1.5}}, normal = space->basis[2];
    if (space->nDimensions == 2) {
        printView(page, &skin, scale(dot(normal, oblique) < 0 ? -1 : 1, normal));
    } else {
        printView(page, &skin, oblique);
        printView(page, &skin, scale(-1, oblique));
    }
    printLegend(page, skin.peak);
}
