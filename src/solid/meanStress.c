#include "solid/meanStress.h"

#include "discretisation/reconstruction.h"
#include "solid/materialPoints.h"
#include "solid/unknowns.h"

// The flux is this times (n·d)²/μ times the normal derivative of the jump.
static const double smoothing = 0.25;
// Just short of one, or a layer one cell thick would leave its slope undetermined.
static const double surfaceReach = 1 - 1e-4;

// Turns a dilation into a force.
static double rowScale(const Solid *solid, int cell)
{
    return materialAt(solid, cell)->shearModulus / solid->scales.cellSize *
           solid->mesh->volume[cell];
}

static double smoothingFactor(const Solid *solid, const FluxPoint *p)
{
    return smoothing * dot(p->area, p->delta) / solid->scales.cellSize;
}

static Vector reachOf(const Discretisation *d, int point)
{
    return scale(point < d->firstSurface ? 0.5 : surfaceReach, d->flux[point].delta);
}

typedef struct {
    double value, compliance;
    Tensor derivative;
} Dilation;

static Dilation dilationIn(const Solid *solid, int cell)
{
    const Material *material = materialAt(solid, cell);
    const MaterialPoint at = materialPointOfNode(solid, cell);
    const MemoryMark mark = memoryMark();
    const Law law = lawAt(material->varying, &at);
    Tensor map;
    Dilation result = {.compliance = 1 / law.bulkModulus};
    result.value =
        dilation(&law,
                 elasticGradient(material->wrappers, &at,
                                 gradientInCell(solid->d, cell, solid->u, solid->gradients), &map),
                 &result.derivative);
    result.derivative = product(result.derivative, transpose(map));
    releaseSince(mark);
    return result;
}

static double addResidual(const void *owner, double *residual)
{
    const Solid *solid = owner;
    const double *pressure = meanStressScalar(solid)->values;
    const Discretisation *d = solid->d;
    const int size = blockSize(solid);
    double *own = residual + size - 1, roundOff = 0;
    Vector *gradients = NEW(Vector, localCount(d->halo));
    for (int node = 0; node < localCount(d->halo); node++)
        if (materialAt(solid, node)->hasPressure)
            gradients[node] = scalarSlope(d, pressure, node);
    for (int node = 0; node < d->nNodes; node++) {

        if (node >= d->nCells || !materialAt(solid, node)->hasPressure)
            continue;
        const Dilation found = dilationIn(solid, node);
        own[node * size] +=
            rowScale(solid, node) * (found.value - pressure[node] * found.compliance);
        roundOff += isFiniteStrain(solid) * rowScale(solid, node);
    }
    for (int point = 0; point < d->nFacePoints; point++) {
        const FluxPoint *p = &d->flux[point];
        if (!materialOfPoint(solid, point)->hasPressure)
            continue;
        const Vector slopes = point < d->firstSurface ? add(gradients[p->left], gradients[p->right])
                                                      : gradients[p->left];
        const double flux = smoothingFactor(solid, p) * (pressure[p->right] - pressure[p->left] -
                                                         dot(slopes, reachOf(d, point)));
        own[p->left * size] += flux;
        if (actsOnRight(d, point))
            own[p->right * size] -= flux;
    }
    release(gradients);
    return roundOff;
}

static void addVolumeDerivatives(const Solid *solid, int cell, BlockRow *row)
{
    const Dilation found = dilationIn(solid, cell);
    addDilationDerivatives(solid->d, cell, tensorScale(-rowScale(solid, cell), found.derivative),
                           row);
    blockOf(row, cell)->pp += rowScale(solid, cell) * found.compliance;
}

static void addSmoothingDerivatives(const Solid *solid, int point, double factor, BlockRow *row)
{
    const Discretisation *d = solid->d;
    const FluxPoint *p = &d->flux[point];
    if (point >= d->nFacePoints)
        return;
    factor *= smoothingFactor(solid, p);
    blockOf(row, p->right)->pp += factor;
    blockOf(row, p->left)->pp -= factor;
    addSlopeDerivatives(d, p->left, scale(-factor, reachOf(d, point)), row);
    if (point < d->firstSurface)
        addSlopeDerivatives(d, p->right, scale(-factor, reachOf(d, point)), row);
}

static void addRow(const void *owner, const Incidence *incidence, int node, BlockRow *row)
{
    const Solid *solid = owner;
    if (node < solid->d->nCells)
        addVolumeDerivatives(solid, node, row);
    for (int i = incidence->start[node]; i < incidence->start[node + 1]; i++) {
        const int point = incidence->points[i];
        addSmoothingDerivatives(solid, point < 0 ? ~point : point, point < 0 ? 1 : -1, row);
    }
}

// It is the law's own, and so acts on the gradient that the law sees.
static Tensor stressDerivative(const Material *material, Tensor F, const MaterialPoint *point)
{
    return cofactor(material->law->finiteStrain && point ? product(F, deformation(point->lag)) : F);
}

static double diagonal(const void *owner, int node)
{
    const Solid *solid = owner;
    const Discretisation *d = solid->d;
    if (node >= d->nCells)
        return scalarUnit(solid) *
               smoothingFactor(solid, &d->flux[d->firstSurface + node - d->nCells]);
    return scalarUnit(solid) * rowScale(solid, node) *
           (1 / materialAt(solid, node)->shearModulus +
            1 / materialAt(solid, node)->law->bulkModulus);
}

static const ScalarEquation equation = {.addResidual = addResidual,
                                        .addRow = addRow,
                                        .stressDerivative = stressDerivative,
                                        .diagonal = diagonal};

void addMeanStress(Solid *solid)
{
    const int count = solid->d->nMaterials;
    bool *isIn = NEW(bool, count), isInAny = false;
    for (int i = 0; i < count; i++)
        isInAny |= isIn[i] = solid->materials[i].hasPressure;
    if (isInAny)
        addScalar(&solid->scalars, count,
                  (Scalar){"mean stress", .isIn = isIn, .equation = &equation, .owner = solid},
                  false);
}

const Scalar *meanStressScalar(const Solid *solid)
{
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        if (s->equation == &equation)
            return s;
    return NULL;
}
