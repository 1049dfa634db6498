#include "solid/cells/cellPressure.h"

#include "solid/materialPoints.h"
#include "solid/unknowns.h"

// The matrix takes K/μ as no more than this, so that a cell's pressure can be condensed. For a
// stiffer material each of Newton's iterations still gains six digits.
static const double largestModulusRatio = 1e6;

void prepareCellPressures(Solid *solid)
{
    bool isNeeded = false;
    for (int i = 0; i < solid->d->nMaterials; i++)
        isNeeded |= solid->materials[i].hasPressure;
    const int perCell = solid->mesh->space.nDimensions + 1, count = perCell * solid->d->nCells;
    if (isNeeded)
        solid->inCells = (CellUnknowns){
            perCell,           count, NEW(double, count), NEW(double, count), NEW(double, count),
            NEW(double, count)};
}

static double shapeAt(const Solid *solid, const Site *site, int mode)
{
    return mode == 0 ? 1
                     : dot(subtract(site->position, linearValueOf(solid->d, site->cell).moment),
                           solid->mesh->space.basis[mode - 1]) /
                           solid->scales.cellSize;
}

double meanStressAt(const Solid *solid, const Site *site)
{
    double sum = 0;
    for (int i = 0; i < solid->inCells.perCell; i++)
        sum += shapeAt(solid, site, i) *
               solid->inCells.values[site->cell * solid->inCells.perCell + i];
    return sum;
}

// Turns a change of volume into a force.
static double rowScale(const Solid *solid, int cell)
{
    return materialAt(solid, cell)->shearModulus / solid->scales.cellSize;
}

// J − J(p), and ∂J(p)/∂p. `at` may be NULL if the material needs none.
static double volumeError(const Solid *solid, const Site *site, const MaterialPoint *at,
                          Tensor gradient, double *compliance)
{
    const Material *material = materialAt(solid, site->cell);
    const MemoryMark mark = memoryMark();
    const Law varied = material->varying->count > 0 ? lawAt(material->varying, at) : (Law){0};
    Tensor map;
    const Tensor elastic = elasticGradient(material->wrappers, at, gradient, &map);
    const double strain = volumeStrainAt(varied.type ? &varied : material->law,
                                         meanStressAt(solid, site), compliance);
    releaseSince(mark);
    *compliance /= determinant(map);
    return ((isFiniteStrain(solid) ? determinant(deformation(elastic)) - 1 : trace(elastic)) -
            strain) /
           determinant(map);
}

void addVolumeErrors(const Solid *solid, int first, const Workspace *work)
{
    for (int i = 0; i < work->batch.count; i++) {
        const Site *site = &solid->d->sites[first + i];
        if (!materialAt(solid, site->cell)->hasPressure)
            continue;
        double compliance = 0;
        const double force = rowScale(solid, site->cell) * site->volume *
                             volumeError(solid, site, work->batch.points ? &work->points[i] : NULL,
                                         work->gradients[i], &compliance);
        for (int k = 0; k < solid->inCells.perCell; k++)
            solid->inCells.residual[site->cell * solid->inCells.perCell + k] +=
                force * shapeAt(solid, site, k);
    }
}

static void addCoupling(const CellMatrix *m, const Tensor *gradients, int mode)
{
    const Solid *solid = m->solid;
    const Discretisation *d = solid->d;
    const int first = d->pointStart[m->cell], nPoints = d->pointStart[m->cell + 1] - first,
              own = internalRow(m, mode);
    Tensor *stresses = NEW(Tensor, nPoints);
    Vector *work = NEW(Vector, m->nOwn);
    for (int p = 0; p < nPoints; p++)
        stresses[p] =
            tensorScale(shapeAt(solid, &d->sites[first + p], mode),
                        isFiniteStrain(solid) ? cofactor(deformation(gradients[p])) : spherical(1));
    d->operations->cells->integrateStress(d, m->cell, stresses, work);
    for (int a = 0; a < m->nOwn; a++)
        for (int i = 0; i < solid->mesh->space.nDimensions; i++) {
            const double value = dot(work[a], solid->mesh->space.basis[i]);
            *entryOf(m->values, m->size * a + i, own) += scalarUnit(solid) * value;
            *entryOf(m->values, own, m->size * a + i) -= rowScale(solid, m->cell) * value;
        }
    release(stresses);
    release(work);
}

static void addCompliance(const CellMatrix *m, int point, Tensor gradient)
{
    const Solid *solid = m->solid;
    const Site *site = &solid->d->sites[point];
    const MaterialPoint at =
        solid->laws.needPoints ? materialPointAt(solid, solid->d, point) : (MaterialPoint){0};
    double compliance = 0;
    volumeError(solid, site, solid->laws.needPoints ? &at : NULL, gradient, &compliance);
    const double weight =
        site->volume * rowScale(solid, m->cell) * scalarUnit(solid) *
        fmax(compliance, 1 / (largestModulusRatio * materialAt(solid, m->cell)->shearModulus));
    for (int i = 0; i < solid->inCells.perCell; i++)
        for (int k = 0; k < solid->inCells.perCell; k++)
            *entryOf(m->values, internalRow(m, i), internalRow(m, k)) +=
                weight * shapeAt(solid, site, i) * shapeAt(solid, site, k);
}

void addPressureTerms(const CellMatrix *m, const Tensor *gradients)
{
    const Solid *solid = m->solid;
    const int *start = solid->d->pointStart + m->cell;
    const bool isUsed = materialAt(solid, m->cell)->hasPressure;
    for (int mode = 0; mode < solid->inCells.perCell; mode++)
        if (isUsed)
            addCoupling(m, gradients, mode);
        else
            *entryOf(m->values, internalRow(m, mode), internalRow(m, mode)) = 1;
    for (int p = *start; isUsed && p < start[1]; p++)
        addCompliance(m, p, gradients[p - *start]);
}
