#include "physics/pores/poreFlow.h"

#include <float.h>

#include "discretisation/ties.h"
#include "physics/diffusion/cellDiffusion.h"
#include "physics/pores/effectiveStress.h"
#include "solid/cells/cellMatrix.h"
#include "solid/materialPoints.h"
#include "solid/unknowns.h"

// With 1, an irregular mesh overshoots by 9% beside a drained face at a tiny step; with 2, by 2%.
static const double caution = 2;

static double biotAt(const Solid *solid, int node)
{
    return biotCoefficient(materialAt(solid, node));
}

// A free strain expands the fluid as it does the grains.
static double volumeChange(const Solid *solid, int cell, Tensor *derivative)
{
    const MaterialPoint at = materialPointOfNode(solid, cell);
    Tensor map;
    const Tensor gradient =
        elasticGradient(materialAt(solid, cell)->wrappers, &at,
                        gradientInCell(solid->d, cell, solid->u, solid->gradients), &map);
    *derivative = isFiniteStrain(solid) ? product(cofactor(deformation(gradient)), transpose(map))
                                        : spherical(1);
    return isFiniteStrain(solid) ? determinant(deformation(gradient)) - 1 : trace(gradient);
}

// Returns the sum of the sizes of its terms.
static double findContent(const Pores *pores, const Solid *solid, double *content)
{
    const Discretisation *d = pores->diffusion->d;
    double sizes = 0;
    memset(content, 0, (size_t)localCount(d->halo) * sizeof *content);
    for (int c = 0; c < d->nCells; c++) {
        Tensor derivative;
        if (!conductsAt(pores->diffusion, c))
            continue;
        content[c] = pores->storage[c] * pores->pressure->values[c] +
                     biotAt(solid, c) * d->mesh->volume[c] * volumeChange(solid, c, &derivative);
        sizes += fabs(content[c]) +
                 d->mesh->volume[c] *
                     (isFiniteStrain(solid) + 4 * magnitude(solid->u[c]) / solid->scales.cellSize);
    }
    for (int point = 0; !solid->cells && point < d->nFacePoints; point++) {
        const FluxPoint *p = &d->flux[point];
        const double moved = pores->smoothing[point] *
                             (pores->pressure->values[p->right] - pores->pressure->values[p->left]);
        content[p->left] -= moved;
        if (actsOnRight(d, point))
            content[p->right] += moved;
        sizes += pores->smoothing[point] * fabs(pores->pressure->values[p->left]);
    }
    return sizes;
}

// A face takes the mean of its two cells' compliances, so that both ranks find the same.
static void measureSmoothing(const Pores *pores)
{
    const Solid *solid = pores->solid;
    const Discretisation *d = pores->diffusion->d;
    Tangent *tangents = NEW(Tangent, localCount(d->halo));
    for (int c = 0; c < d->nCells; c++)
        if (conductsAt(pores->diffusion, c))
            tangents[c] = tangentNear(solid, c);
    updateGhosts(d->halo, tangents, sizeof *tangents);
    for (int point = 0; point < d->nFacePoints; point++) {
        const FluxPoint *p = &d->flux[point];
        const Vector n = unit(p->area);
        const bool isInside = point < d->firstSurface;
        double compliance = 0;
        for (int side = 0; side <= isInside && conductsAt(pores->diffusion, p->left); side++)
            compliance += (isInside ? 0.125 : 1) /
                          dot(n, apply(acousticTensor(&tangents[side ? p->right : p->left], n), n));
        pores->smoothing[point] = caution * biotAt(solid, p->left) * biotAt(solid, p->left) *
                                  compliance * dot(p->area, p->delta);
    }
    release(tangents);
}

// The scale is the one at which the tightest material's flows count as its forces do.
static void measureProperties(Pores *pores)
{
    const Solid *solid = pores->solid;
    const Diffusion *diffusion = pores->diffusion;
    const Discretisation *d = diffusion->d;
    double least = INFINITY;
    for (int point = 0; point < (solid->cells ? d->nCells : d->nFacePoints); point++) {
        const int index = solid->cells ? d->materialOf[point] : d->flux[point].material;
        if (!pores->pressure->isIn[index])
            continue;
        const MaterialPoint at =
            solid->cells ? materialPointOfNode(solid, point) : materialPointAt(solid, d, point);
        diffusion->conductivity[point] =
            checkedPropertyAt(&pores->materials[index].conductivity, &at, diffusion->order > 0) /
            pores->materials[index].specificWeight;
        least = fmin(least, diffusion->rate * solid->scales.cellSize /
                                    solid->materials[index].shearModulus +
                                diffusion->conductivity[point] / solid->scales.cellSize);
    }
    pores->rowScale = 1 / globalMin(least);
    for (int c = 0; c < d->nCells; c++) {
        const PoreMaterial *material = &pores->materials[d->materialOf[c]];
        const MaterialPoint at = materialPointOfNode(solid, c);
        pores->storage[c] =
            d->mesh->volume[c] *
            (checkedPropertyAt(&material->porosity, &at, true) * material->fluidCompliance +
             material->ownStorage);
    }
}

bool beginPoreSubstep(void *state, double time, double step)
{
    Pores *pores = state;
    Solid *solid = pores->solid;
    bool changed = beginDiffusionStep(pores->diffusion, time, step, solid->old.when.step);
    for (int i = 0; i < solid->d->nMaterials; i++)
        changed |= usesTemperature(&pores->materials[i].conductivity) ||
                   usesTemperature(&pores->materials[i].porosity);
    if (!solid->cells && (pores->rowScale == 0 || solid->laws.useTemperature))
        measureSmoothing(pores);
    if (pores->rowScale == 0 || changed)
        measureProperties(pores);
    solid->d->operations->findNodeGradients(solid->d, solid->u, solid->gradients);
    Solid before = *solid;
    FOR_EACH_STAGGERED (s, &solid->scalars)
        before.scalars.slots[s->slot].values = s->old;
    findContent(pores, &before, pores->contentBefore);
    return changed;
}

// In a transient, a region can also store fluid, or swell against a surface that gives.
void checkDrainage(const void *state)
{
    const Pores *pores = state;
    const Solid *solid = pores->solid;
    const Discretisation *d = solid->d;
    bool *stores = NEW(bool, sampleCount(d));
    for (int node = 0; node < sampleCount(d) && pores->diffusion->order > 0; node++)
        stores[node] = node < d->nCells
                           ? pores->storage[node] > 0
                           : biotAt(solid, node) > 0 &&
                                 (twinOf(d, node) >= 0 ? !isBondedTo(d, pores->pressure->isIn, node)
                                                       : isFreeAcross(solid, node - d->nCells));
    const Least found = findUnanchored(pores->diffusion, stores);
    release(stores);
    if (found.value == 0)
        failAt(pores->pressure->dict->place,
               "nothing decides the pore pressure round %s, which is sealed in. Fix it on a patch "
               "there, or %s",
               vectorText(found.position),
               pores->diffusion->order > 0 ? "free a patch, or give the pores a storage"
                                           : "choose a transient scheme in ddtSchemes");
}

static double addResidual(const void *owner, double *residual)
{
    const Pores *pores = owner;
    const Solid *solid = pores->solid;
    const Diffusion *diffusion = pores->diffusion;
    double *imbalances = NEW(double, localCount(solid->d->halo));
    const double sizes = findContent(pores, solid, pores->gain);
    const Flows flows = findInflows(diffusion, pores->pressure->values, imbalances);
    for (int node = 0; node < solid->d->nNodes; node++) {
        pores->gain[node] -= pores->contentBefore[node];
        imbalances[node] -=
            diffusion->rate * pores->gain[node] - diffusion->memory * pores->oldGain[node];
    }
    keepFreeImbalances(diffusion, imbalances);
    for (int node = 0; node < solid->d->nNodes; node++)
        residual[scalarRow(solid, node)] += pores->rowScale * imbalances[node];
    release(imbalances);
    return pores->rowScale * (diffusion->rate * sizes + flows.roundOff / (2 * DBL_EPSILON));
}

static void addPressureDerivatives(const Pores *pores, int node, BlockRow *row)
{
    const Solid *solid = pores->solid;
    const Diffusion *diffusion = pores->diffusion;
    const double factor = pores->rowScale * diffusion->rate;
    addInflowDerivatives(diffusion, pores->pressure->values, node, pores->rowScale, row);
    for (int i = diffusion->incidence.start[node]; i < diffusion->incidence.start[node + 1]; i++) {
        const int incident = diffusion->incidence.points[i],
                  point = incident < 0 ? ~incident : incident;
        if (point >= diffusion->d->nFacePoints)
            continue;
        const FluxPoint *p = &diffusion->d->flux[point];
        blockOf(row, node)->pp += factor * pores->smoothing[point];
        blockOf(row, incident < 0 ? p->left : p->right)->pp -= factor * pores->smoothing[point];
    }
    if (node < solid->d->nCells)
        blockOf(row, node)->pp += factor * pores->storage[node];
}

static void addRow(const void *owner, const Incidence *incidence, int node, BlockRow *row)
{
    const Pores *pores = owner;
    const Solid *solid = pores->solid;
    (void)incidence; // since the diffusion has flux points of its own
    if (node >= solid->d->nCells && pores->diffusion->loads[node - solid->d->nCells].isFixed)
        return;
    addPressureDerivatives(pores, node, row);
    if (node >= solid->d->nCells)
        return;
    Tensor derivative;
    volumeChange(solid, node, &derivative);
    addDilationDerivatives(solid->d, node,
                           tensorScale(pores->rowScale * pores->diffusion->rate *
                                           biotAt(solid, node) * solid->mesh->volume[node],
                                       derivative),
                           row);
}

// For fixed-stress splitting: the part by the pressure, with the storage b²/K of a free skeleton.
// K = λ + 2μ/n in n dimensions.
static void addFixedStressRow(const void *context, int node, BlockRow *row)
{
    const Pores *pores = context;
    const Solid *solid = pores->solid;
    const Material *material = materialAt(solid, node);
    if (!conductsAt(pores->diffusion, node))
        return;
    const double n = 3 - solid->mesh->space.nThin,
                 bulk = fmax(material->modulus - (2 - 2 / n) * material->shearModulus,
                             material->shearModulus / 2);
    addPressureDerivatives(pores, node, row);
    if (node < solid->d->nCells)
        blockOf(row, node)->pp += pores->rowScale * pores->diffusion->rate * biotAt(solid, node) *
                                  biotAt(solid, node) * solid->mesh->volume[node] / bulk;
}

static SparseMatrix fixedStressMatrix(const void *owner)
{
    return scalarMatrix(((const Pores *)owner)->diffusion, (RowMaker){addFixedStressRow, owner});
}

// In small strain.
static void addForces(const void *owner, const double *change, Vector *forces)
{
    const Pores *pores = owner;
    const Solid *solid = pores->solid;
    const Discretisation *d = pores->diffusion->d;
    for (int point = 0; point < d->nFlux; point++) {
        const FluxPoint *p = &d->flux[point];
        const Vector force =
            scale(-biotAt(solid, p->left) *
                      (p->leftWeight * change[p->left] + (1 - p->leftWeight) * change[p->right]),
                  p->area);
        forces[p->left] = add(forces[p->left], force);
        if (actsOnRight(d, point))
            forces[p->right] = subtract(forces[p->right], force);
    }
}

static bool isFree(const void *owner, int node)
{
    return isFreeValue(((const Pores *)owner)->diffusion, node);
}

static void holdValues(const void *owner)
{
    const Pores *pores = owner;
    holdFixedValues(pores->diffusion, pores->pressure->values);
}

// The law sees a pressure that is linear in the cell: its mean, and then each part of its slope.
static void addPressureColumns(const CellMatrix *m, const Tensor *gradients, const Vector *slopes)
{
    const Solid *solid = m->solid;
    const Discretisation *d = solid->d;
    const Vector *basis = d->mesh->space.basis;
    const int first = d->pointStart[m->cell], nPoints = d->pointStart[m->cell + 1] - first,
              n = d->mesh->space.nDimensions;
    Tensor *stresses = NEW(Tensor, nPoints);
    Vector *work = NEW(Vector, m->nOwn);
    for (int mode = 0; mode <= n; mode++) {
        for (int p = 0; p < nPoints; p++) {
            const Vector offset =
                subtract(d->sites[first + p].position, linearValueOf(d, m->cell).moment);
            stresses[p] = tensorScale(-biotAt(solid, m->cell) * scalarUnit(solid) *
                                          (mode == n ? 1 : dot(offset, basis[mode])),
                                      isFiniteStrain(solid) ? cofactor(deformation(gradients[p]))
                                                            : spherical(1));
        }
        d->operations->cells->integrateStress(d, m->cell, stresses, work);
        for (int b = 0; b < m->nOwn; b++)
            for (int i = 0; i < n * m->nOwn; i++)
                *entryOf(m->values, m->size * (i / n) + i % n, scalarRowOf(m, b)) +=
                    dot(work[i / n], basis[i % n]) *
                    (mode == n ? b == m->nOwn - 1 : dot(slopes[b], basis[mode]));
    }
    release(stresses);
    release(work);
}

static void addContentRow(const Pores *pores, const CellMatrix *m, const Vector *slopes)
{
    const Solid *solid = pores->solid;
    const Space *space = &solid->mesh->space;
    const int row = scalarRowOf(m, m->nOwn - 1);
    const double factor = pores->rowScale * pores->diffusion->rate;
    Tensor derivative;
    volumeChange(solid, m->cell, &derivative);
    *entryOf(m->values, row, row) += factor * scalarUnit(solid) * pores->storage[m->cell];
    for (int b = 0; b < m->nOwn; b++)
        for (int i = 0; i < space->nDimensions; i++) {
            const Tensor hoop = hoopGradient(space, solid->mesh->cellCentre[m->cell],
                                             scale(b == m->nOwn - 1, space->basis[i]));
            *entryOf(m->values, row, m->size * b + i) +=
                factor * biotAt(solid, m->cell) * solid->mesh->volume[m->cell] *
                doubleDot(derivative, addOuter(hoop, space->basis[i], slopes[b]));
        }
}

static void addToCell(const void *owner, const CellMatrix *m, const Tensor *gradients)
{
    const Pores *pores = owner;
    const Discretisation *d = pores->solid->d;
    addCellDerivatives(pores->diffusion, pores->pressure->values, m->cell,
                       pores->rowScale * scalarUnit(pores->solid), m->size, m->values);

    if (!conductsAt(pores->diffusion, m->cell))
        return;
    Vector *slopes = NEW(Vector, m->nOwn);
    d->operations->cells->findSlopes(d, m->cell, slopes);
    addPressureColumns(m, gradients, slopes);
    addContentRow(pores, m, slopes);
    release(slopes);
}

static Tensor stressDerivative(const Material *material, Tensor F, const MaterialPoint *point)
{
    (void)point;
    return tensorScale(-biotCoefficient(material), cofactor(F));
}

const ScalarEquation poreEquation = {isFree,
                                     holdValues,
                                     addResidual,
                                     addRow,
                                     addToCell,
                                     stressDerivative,
                                     .schurMatrix = fixedStressMatrix,
                                     .addForces = addForces};
