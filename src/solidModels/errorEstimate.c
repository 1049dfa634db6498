// Two signs of error, added as squares. docs/accuracy.md says how well they do.
//
// Recovery, after Zienkiewicz and Zhu: each cell has a linear stress, and the mean of those at a mesh
// point is nearer the truth than any one. So is the mean of their slopes.
//
// Energy: ∫ P:∇u dV over those fields should equal the work of the discrete forces. It does not where
// the stiffness comes from a stabilisation, or from a strain that only the flux points see. Such a
// solid is too stiff or too soft by about that share, however smooth its stress.
#include "solidModels/errorEstimate.h"

#include <float.h>
#include <stdlib.h>

typedef struct {
    SymmTensor value;
    Vector slopes[6];
} LinearStress;

typedef struct {
    double weight;
    LinearStress sum;
} PointSums;

typedef struct {
    const Results *results;
    Lists cellPoints;
    LinearStress *stresses; // of each cell, at its centre
    PointSums *points;      // over the shared points, for one material
} Recovery;

// The compliance of an isotropic solid. A soft bulk modulus keeps errors in pressure in sight.
typedef struct {
    double ofSquare, ofTrace;
} Norm;

static Norm normOf(const Material *material)
{
    const double mu = material->shearModulus, given = material->law->bulkModulus,
                 bulk = given > 0 ? fmin(given, 5 * mu) : 2 * mu;
    return (Norm){1 / (2 * mu), 1 / (9 * bulk) - 1 / (6 * mu)};
}

// σ:C⁻¹σ, of the components xx xy xz yy yz zz.
static inline double squareOf(Norm norm, const double *s)
{
    const double trace = s[0] + s[3] + s[5];
    return norm.ofSquare * (s[0] * s[0] + s[3] * s[3] + s[5] * s[5] +
                            2 * (s[1] * s[1] + s[2] * s[2] + s[4] * s[4])) +
           norm.ofTrace * trace * trace;
}

static Lists listCellPoints(const PolyMesh *poly)
{
    const Lists faces = listCellFaces(poly);
    Lists points = {NEW(int, poly->nCells + 1), NEW(int, 2 * (size_t)poly->faceStart[poly->nFaces])};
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
static void recoverStress(Recovery *r, double *squares)
{
    const Solid *solid = r->results->solid;
    const Discretisation *d = solid->d;
    const Halo *halo = r->results->shared.halo;
    for (int m = 0; m < d->nMaterials; m++) {
        const Norm norm = normOf(&solid->materials[m]);
        r->points = NEW(PointSums, localCount(halo));
        for (int c = 0; c < d->nCells; c++)
            if (d->materialOf[c] == m)
                addToPoints(r, c);
        sumGhosts(halo, (double *)r->points, sizeof(PointSums) / sizeof(double));
        for (int c = 0; c < d->nCells; c++)
            if (d->materialOf[c] == m)
                squares[c] = errorOfCell(r, c, norm);
        release(r->points);
    }
}

// Over the cells of this rank, or all.
typedef struct {
    double volume, energy, error; // the last two as ∫ σ:C⁻¹σ dV
    double work, workSizes;       // ∫ P:∇u dV, and the sum of its parts' sizes
    double noise;                 // an energy beside which stress does not count
} Totals;

static Tensor nominalStress(const Solid *solid, Tensor gradient, Tensor stress)
{
    return isFinite(solid) ? product(stress, cofactor(deformation(gradient))) : stress;
}

// Round-off and the solver's tolerance leave some stress in a solid that moves or expands freely.
static double negligibleStrain(const Solid *solid, int cell, Tensor gradient)
{
    const Material *material = materialAt(solid, cell);
    const Locality at = solid->heat ? localityOfNode(solid, cell) : (Locality){0};
    return 1e-2 * (solid->heat ? fabs(thermalStrain(material->influences, &at)) : 0) +
           1e-5 * (sqrt(doubleDot(gradient, gradient)) + magnitude(solid->u[cell]) / solid->mesh->size);
}

// ∫ a b dV is V (a b + ∇a·M∇b), with M the cell's spread. The change of F is left out of P's slope.
KERNEL static void integrateCell(const Recovery *r, int cell, Tensor spread, Totals *totals)
{
    const Solid *solid = r->results->solid;
    const LinearStress *own = &r->stresses[cell];
    const Norm norm = normOf(materialAt(solid, cell));
    const Tensor G = ((const Tensor *)r->results->gradient.values)[cell];
    Vector slopes[9];
    findCellSlopes(&r->results->gradient, cell, slopes);
    double work = doubleDot(nominalStress(solid, G, fullTensor(own->value)),
                            tensorAddScaled(G, -1, solid->d->macroGradient)),
           energy = squareOf(norm, own->value.c);
    FOR_EACH_AXIS (axis) {
        SymmTensor along, weighted;
        Tensor change;
        for (int i = 0; i < 6; i++) {
            along.c[i] = own->slopes[i].c[axis];
            weighted.c[i] = dot(own->slopes[i], rowOf(spread, axis));
        }
        for (int i = 0; i < 9; i++)
            change.c[i / 3][i % 3] = slopes[i].c[axis];
        work += doubleDot(nominalStress(solid, G, fullTensor(weighted)), change);
        energy += norm.ofSquare * doubleDot(fullTensor(along), fullTensor(weighted)) +
                  norm.ofTrace * trace(fullTensor(along)) * trace(fullTensor(weighted));
    }
    const double volume = solid->mesh->volume[cell], strain = negligibleStrain(solid, cell, G);
    totals->volume += volume;
    totals->energy += volume * energy;
    totals->work += volume * work;
    totals->workSizes += volume * fabs(work);
    totals->noise += volume * strain * strain / norm.ofSquare;
}

double internalWork(const Solid *solid)
{
    double work = 0;
    for (int node = 0; node < solid->d->nNodes; node++)
        work -= dot(solid->stressForce[node], solid->u[node]);
    return globalSum(work);
}

ErrorEstimate estimateError(const Results *results, double *field)
{
    const Solid *solid = results->solid;
    const Mesh *mesh = solid->mesh;
    const int nCells = solid->d->nCells;
    const MemoryMark mark = memoryMark();
    Recovery r = {results, listCellPoints(mesh->poly), NEW(LinearStress, nCells), NULL};
    const Tensor *spreads = cellSpreads(mesh);
    Totals totals = {0};
    for (int c = 0; c < nCells; c++) {
        r.stresses[c].value = ((const SymmTensor *)results->stress.values)[c];
        findCellSlopes(&results->stress, c, r.stresses[c].slopes);
        integrateCell(&r, c, spreads[c], &totals);
    }
    recoverStress(&r, field);
    releaseSince(mark);
    Least worst = NONE_YET;
    for (int c = 0; c < nCells; c++) {
        totals.error += mesh->volume[c] * field[c];
        keepLeast(&worst, -mesh->volume[c] * field[c], mesh->cellCentre[c]);
    }
    sumOverRanks((double *)&totals, sizeof totals / sizeof(double));
    const double work = internalWork(solid), energy = fmax(totals.energy + totals.noise, DBL_MIN),
                 imbalance =
                     fabs(work - totals.work) / fmax(fmax(totals.workSizes, fabs(work)), energy);
    for (int c = 0; c < nCells; c++)
        field[c] = hypot(sqrt(field[c] * totals.volume / energy), imbalance);
    if (getenv("ZZ")) logLine("ZZ %g imbalance %g work %g cells %g energy %g", sqrt(totals.error / energy), imbalance, work, totals.work, energy);
    return (ErrorEstimate){hypot(sqrt(totals.error / energy), imbalance), imbalance, totals.energy,
                           leastOfAll(worst).position};
}
