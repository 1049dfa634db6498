#include "results/stressRecovery.h"

typedef struct {
    double weight;
    LinearStress sum;
} PointSums;

typedef struct {
    const Results *results;
    Lists cellPoints;
    const LinearStress *stresses;
    PointSums *points; // over the shared points, for one material
} Recovery;

static Lists listCellPoints(const PolyMesh *poly)
{
    const Lists faces = listCellFaces(poly);
    Lists points = {NEW(int, poly->nCells + 1),
                    NEW(int, 2 * (size_t)poly->faceStart[poly->nFaces])};
    int *lastCell = NEW(int, poly->nPoints);
    for (int c = 0, count = 0; c < poly->nCells; points.start[++c] = count)
        for (const int *f = faces.items + faces.start[c]; f < faces.items + faces.start[c + 1]; f++)
            for (int k = poly->faceStart[*f]; k < poly->faceStart[*f + 1]; k++) {
                points.items[count] = poly->facePoints[k];
                count += lastCell[poly->facePoints[k]] != c + 1;
                lastCell[poly->facePoints[k]] = c + 1;
            }
    return points;
}

static inline Vector reachTo(const Mesh *mesh, int cell, int point)
{
    return inSpace(&mesh->space, subtract(mesh->poly->points[point], mesh->cellCentre[cell]));
}

KERNEL static void addToPoints(const Recovery *r, int cell)
{
    const LinearStress own = r->stresses[cell];
    for (int k = r->cellPoints.start[cell]; k < r->cellPoints.start[cell + 1]; k++) {
        const int point = r->cellPoints.items[k];
        const Vector reach = reachTo(r->results->solid->mesh, cell, point);
        const double weight = 1 / dot(reach, reach);
        PointSums *sums = &r->points[r->results->shared.slot[point]];
        sums->weight += weight;
        for (int i = 0; i < 6; i++) {
            sums->sum.value.c[i] += weight * (own.value.c[i] + dot(own.slopes[i], reach));
            sums->sum.slopes[i] = addScaled(sums->sum.slopes[i], weight, own.slopes[i]);
        }
    }
}

// The mean square of the error over a cell. That of a linear field is the square of its mean, and
// 1/(n + 2) of its variance over the corners. A parabola differs from its nearest line by 1/√45 of
// its slope at the end times the reach, and that is alike on both sides of a point.
KERNEL static double errorOfCell(const Recovery *r, int cell, Norm norm)
{
    const Mesh *mesh = r->results->solid->mesh;
    const LinearStress own = r->stresses[cell];
    const double share = 1.0 / (r->cellPoints.start[cell + 1] - r->cellPoints.start[cell]);
    double mean[6] = {0}, square = 0, curved = 0;
    for (int k = r->cellPoints.start[cell]; k < r->cellPoints.start[cell + 1]; k++) {
        const Vector reach = reachTo(mesh, cell, r->cellPoints.items[k]);
        const PointSums *sums = &r->points[r->results->shared.slot[r->cellPoints.items[k]]];
        const double factor = 1 / sums->weight;
        double inValue[6], inSlope[6];
        for (int i = 0; i < 6; i++) {
            const double change = dot(own.slopes[i], reach);
            inValue[i] = factor * sums->sum.value.c[i] - own.value.c[i] - change;
            inSlope[i] = factor * dot(sums->sum.slopes[i], reach) - change;
            mean[i] += share * inValue[i];
        }
        square += share * squareOf(norm, inValue);
        curved += share * squareOf(norm, inSlope);
    }
    const double ofMean = squareOf(norm, mean);
    return ofMean + fmax(square - ofMean, 0) / (mesh->space.nDimensions + 2) + curved / 45;
}

// Stress jumps between materials, so each has its own means.
void findRecoveryErrors(const Results *results, const LinearStress *stresses, double *squares)
{
    const Discretisation *d = results->solid->d;
    const Halo *halo = results->shared.halo;
    const MemoryMark mark = memoryMark();
    Recovery r = {results, listCellPoints(d->mesh->poly), stresses, NULL};
    for (int m = 0; m < d->nMaterials; m++) {
        const Norm norm = normOf(&results->solid->materials[m]);
        r.points = NEW(PointSums, localCount(halo));
        for (int c = 0; c < d->nCells; c++)
            if (d->materialOf[c] == m)
                addToPoints(&r, c);
        sumGhosts(halo, (double *)r.points, sizeof(PointSums) / sizeof(double));
        for (int c = 0; c < d->nCells; c++)
            if (d->materialOf[c] == m)
                squares[c] = errorOfCell(&r, c, norm);
        release(r.points);
    }
    releaseSince(mark);
}
