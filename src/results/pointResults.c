#include "results/pointResults.h"

#include "solid/loads/loads.h"
#include "solid/loads/tiedLoads.h"

typedef struct {
    Sample sum;
    double weight;
} Mean;

// Sums over the surface faces at a point.
typedef struct {
    double nFaces;
    Tensor fixed;
    Vector displacement;
} SurfaceSums;

typedef struct {
    const Results *results;
    const Vector *only; // the position of the points that are wanted; or NULL for all
    Mean *means;        // these two are over the shared points
    SurfaceSums *surface;
    bool isLinearOnFaces; // then only the displacement of the surface is wanted
} Gathering;

static bool isWanted(const Gathering *g, int point)
{
    const Mesh *mesh = g->results->solid->mesh;
    const Vector offset = g->only ? subtract(mesh->poly->points[point], *g->only) : (Vector){0};
    return dot(offset, offset) <= 1e-12 * mesh->size * mesh->size;
}

static void addToMean(const Gathering *g, int node, int point)
{
    const Solid *solid = g->results->solid;
    const Vector position = solid->mesh->poly->points[point];
    const Sample sample =
        g->isLinearOnFaces ? (Sample){.displacement = solid->d->operations->cells->displacementNear(
                                          solid->d, solid->u, node, position, spherical(1))}
                           : sampleNear(g->results, node, position);
    const double weight = samplingWeight(solid->d, node) /
                          magnitude(subtract(position, nodePosition(solid->d, node)));
    Mean *mean = &g->means[g->results->shared.slot[point]];
    *mean = (Mean){addSample(mean->sum, weight, &sample), mean->weight + weight};
}

// Each cell counts once at each of its points that is not on the surface.
static void sumOverCells(const Gathering *g)
{
    const PolyMesh *poly = g->results->solid->mesh->poly;
    const MemoryMark mark = memoryMark();
    const Lists lists = listCellFaces(poly);
    const int *start = lists.start, *faces = lists.items;
    int *lastCell = NEW(int, poly->nPoints);
    for (int c = 0; c < poly->nCells; c++)
        for (int i = start[c]; i < start[c + 1]; i++)
            for (int k = poly->faceStart[faces[i]]; k < poly->faceStart[faces[i] + 1]; k++) {
                const int point = poly->facePoints[k];
                if (lastCell[point] != c + 1 && isWanted(g, point) &&
                    g->surface[g->results->shared.slot[point]].nFaces == 0)
                    addToMean(g, c, point);
                lastCell[point] = c + 1;
            }
    releaseSince(mark);
}

static void addSurfaceFace(const Gathering *g, int patch, int k)
{
    const Solid *solid = g->results->solid;
    const PolyMesh *poly = solid->mesh->poly;
    const int face = solid->d->surfaceFace[k];
    for (int i = poly->faceStart[face]; i < poly->faceStart[face + 1]; i++) {
        const int point = poly->facePoints[i];
        if (!isWanted(g, point))
            continue;
        SurfaceSums *sum = &g->surface[g->results->shared.slot[point]];
        addToMean(g, solid->d->nCells + k, point);
        sum->nFaces++;
        if (trace(solid->loads.faces[k].fixed) == 0 || solid->conditions[patch].isPerFace)
            continue;
        FaceLoad load = loadAtPoint(solid, patch, k, point);
        if (g->results->isIncrement)
            load.displacement = apply(
                load.fixed,
                sampleNear(g->results, solid->d->nCells + k, poly->points[point]).displacement);
        sum->fixed = tensorAddScaled(sum->fixed, 1, load.fixed);
        sum->displacement = add(sum->displacement, load.displacement);
    }
}

static void addConstraints(const Gathering *g)
{
    const Solid *solid = g->results->solid;
    for (const PointConstraint *c = solid->supports.constraints;
         c < solid->supports.constraints + solid->supports.nConstraints; c++)
        for (const int *point = c->points; point < c->points + c->nPoints; point++) {
            SurfaceSums *sum = &g->surface[g->results->shared.slot[*point]];
            const Prescription prescription =
                constraintAt(solid, c, solid->mesh->poly->points[*point]);
            sum->fixed = tensorAddScaled(sum->fixed, 1, prescription.fixed);
            sum->displacement =
                addScaled(sum->displacement, !g->results->isIncrement, prescription.displacement);
        }
}

static Gathering gather(const Results *results, const Vector *only, bool isLinearOnFaces)
{
    const Discretisation *d = results->solid->d;
    const Halo *halo = results->shared.halo;
    const Gathering g = {results, only, NEW(Mean, localCount(halo)),
                         NEW(SurfaceSums, localCount(halo)), isLinearOnFaces};
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            addSurfaceFace(&g, p, k);
    addConstraints(&g);
    sumGhosts(halo, (double *)g.surface, sizeof *g.surface / sizeof(double));
    if (!isLinearOnFaces)
        sumOverCells(&g);
    sumGhosts(halo, (double *)g.means, sizeof *g.means / sizeof(double));
    return g;
}

// Rollers that differ by under about 20 degrees count as one curved roller, not as a corner.
static Vector obeySupports(const SurfaceSums *sums, Vector u)
{
    if (trace(sums->fixed) == 0)
        return u;
    return add(u, apply(pseudoInverse(sums->fixed, 0.03),
                        subtract(sums->displacement, apply(sums->fixed, u))));
}

static Sample sampleOfPoint(const Gathering *g, int point)
{
    const Solid *solid = g->results->solid;
    const int slot = g->results->shared.slot[point], *vertexNode = solid->d->vertexNode;
    const Mean *mean = &g->means[slot];
    Sample sample = addSample((Sample){0}, mean->weight > 0 ? 1 / mean->weight : 0, &mean->sum);
    sample.displacement = obeySupports(&g->surface[slot], sample.displacement);
    if (vertexNode && vertexNode[point] >= 0)
        sample.displacement = solid->u[vertexNode[point]];
    sample.displacement =
        offSection(solid->mesh, solid->mesh->poly->points[point], sample.displacement);
    return sample;
}

const Sample *pointSamples(Results *results, const Vector *only)
{
    if (results->pointsAreFresh)
        return results->points;
    const Mesh *mesh = results->solid->mesh;
    const Gathering g = gather(results, only, false);
    results->points = reserve(results->points, (size_t)mesh->poly->nPoints, sizeof(Sample));
    for (int p = 0; p < mesh->poly->nPoints; p++)
        if (isWanted(&g, p))
            results->points[p] = sampleOfPoint(&g, p);
    release(g.means);
    release(g.surface);
    results->pointsAreFresh = !only;
    return results->points;
}

void findSurfaceMotion(Results *results, const int *points, int count, Vector *motion)
{
    if (!hasCellPolynomials(results->solid->d)) {
        const Sample *samples = pointSamples(results, NULL);
        for (int i = 0; i < count; i++)
            motion[i] = samples[points[i]].displacement;
        return;
    }
    const Gathering g = gather(results, NULL, true);
    for (int i = 0; i < count; i++)
        motion[i] = sampleOfPoint(&g, points[i]).displacement;
    release(g.means);
    release(g.surface);
}
