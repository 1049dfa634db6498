// The error that recovery finds in the stress, and one that it cannot see, added as squares. The
// latter is a smooth error from a stiffness that is not the material's: that of a stabilisation, or
// of a strain that only the flux points have. It leaves the work of the discrete forces different
// from ∫ P:∇u dV over the cells, or their moments out of balance. See docs/errorEstimate.md.
#include "results/errorEstimate.h"

#include <float.h>

#include "results/stressRecovery.h"
#include "solid/materialPoints.h"

// Over the cells of this rank, or all.
typedef struct {
    double volume, energy, error; // the last two as ∫ σ:C⁻¹σ dV
    double work, workSizes;       // ∫ P:∇u dV, and the sum of its parts' sizes
    double noise, noiseWork;      // the energy and the work of a stress that does not count
} Totals;

static Tensor nominalStress(const Solid *solid, Tensor gradient, Tensor stress)
{
    return isFiniteStrain(solid) ? product(stress, cofactor(deformation(gradient))) : stress;
}

// Of the free strain, from one side of the cell to the other.
static double freeStrainChange(const Solid *solid, int cell, Tensor spread)
{
    const Wrappers *wrappers = materialAt(solid, cell)->wrappers;
    const MaterialPoint here = materialPointOfNode(solid, cell);
    MaterialPoint there = here;
    FOR_EACH_STAGGERED (s, &solid->scalars) {
        const Vector slope = slopeInCell(s, solid->d, cell);
        there.scalars[s->slot] += sqrt(12 * fmax(dot(slope, apply(spread, slope)), 0));
    }
    const Tensor change =
        tensorAddScaled(freeStrain(wrappers, &there), -1, freeStrain(wrappers, &here));
    return sqrt(doubleDot(change, change) / 3);
}

// That of the unknowns alone.
static Tensor lessMacroGradient(const Solid *solid, Tensor gradient)
{
    return solid->loads.macroGradient ? tensorAddScaled(gradient, -1, *solid->loads.macroGradient)
                                      : gradient;
}

// A solid that moves or expands freely should have no stress to measure its error against. It gets
// some from the solver's tolerance, and from cells that cannot quite follow its expansion.
static double negligibleStrain(const Solid *solid, int cell, Tensor gradient, Tensor spread)
{
    return (solid->laws.needPoints ? 0.2 * freeStrainChange(solid, cell, spread) : 0) +
           1e-5 * (sqrt(doubleDot(gradient, gradient)) +
                   magnitude(solid->u[cell]) / solid->mesh->size);
}

// ∫ a b dV is V (a b + ∇a·M∇b), with M the cell's spread. The change of F is left out of P's slope.
KERNEL static void integrateCell(const Results *results, int cell, const LinearStress *own,
                                 Tensor spread, Totals *totals)
{
    const Solid *solid = results->solid;
    const Norm norm = normOf(materialAt(solid, cell));
    const Tensor G = ((const Tensor *)results->gradient.values)[cell];
    Vector slopes[9];
    findCellSlopes(&results->gradient, cell, slopes);
    double work = doubleDot(nominalStress(solid, G, fullTensor(own->value)),
                            lessMacroGradient(solid, G)),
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
    const double volume = solid->mesh->volume[cell],
                 strain = negligibleStrain(solid, cell, G, spread);
    totals->volume += volume;
    totals->energy += volume * energy;
    totals->work += volume * work;
    totals->workSizes += volume * fabs(work);
    totals->noiseWork +=
        volume * strain * sqrt(doubleDot(smallStrain(G), smallStrain(G))) / norm.ofSquare;
    totals->noise += volume * strain * strain / norm.ofSquare;
}

double internalWork(const Solid *solid)
{
    double work = 0;
    for (int node = 0; node < solid->d->nNodes; node++)
        work -= dot(solid->forces.stress[node], solid->u[node]);
    return globalSum(work);
}

static bool hasCyclics(const PolyMesh *poly)
{
    bool has = false;
    for (int p = 0; p < poly->nCommonPatches; p++)
        has |= poly->patches[p].kind == PATCH_CYCLIC;
    return has;
}

// Flux points balance each cell's force, but not its moment. A motion that is locked outright has
// no energy, and shows only as the couple that holds it. That is weighed by how far the solid
// bends: the range of its rotation, which is √12 standard deviations. Hoop stress and cyclic
// patches carry couples of their own.
static double findWorkOfCouple(const Results *results, double volume)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    if (hasCellPolynomials(d) || d->mesh->space.nRotations == 0 || hasCyclics(d->mesh->poly))
        return 0;
    struct {
        Vector couple;
        Tensor spin;
        double square;
    } sums = {0};
    for (int node = 0; node < d->nNodes; node++)
        sums.couple =
            add(sums.couple, cross(addScaled(inSpace(&d->mesh->space, nodePosition(d, node)),
                                             isFiniteStrain(solid), solid->u[node]),
                                   solid->forces.stress[node]));
    for (int c = 0; c < d->nCells; c++) {
        const Tensor G = ((const Tensor *)results->gradient.values)[c],
                     spin = tensorAddScaled(G, -1, smallStrain(G));
        sums.spin = tensorAddScaled(sums.spin, d->mesh->volume[c] / volume, spin);
        sums.square += d->mesh->volume[c] / volume * doubleDot(spin, spin);
    }
    sumOverRanks((double *)&sums, sizeof sums / sizeof(double));
    return magnitude(sums.couple) *
           sqrt(6 * fmax(sums.square - doubleDot(sums.spin, sums.spin), 0));
}

// A cell at the surface has a one-sided gradient, which is right to first order only. Recovery
// takes that error for curvature. It shows as the part of the step to the surface face that the
// gradient and its slopes do not explain. Returns the square of the stress of that missing strain.
static double findSurfaceError(const Results *results, int surfaceFace)
{
    const Solid *solid = results->solid;
    const FluxPoint *p = &solid->d->flux[solid->d->firstSurface + surfaceFace];
    const Tensor G = ((const Tensor *)results->gradient.values)[p->left];
    Tensor halfway;
    extrapolate(&results->gradient, p->left, p->left, scale(0.5, p->delta), (double *)&halfway);
    const Vector missing = subtract(subtract(solid->u[p->right], solid->u[p->left]),
                                    apply(lessMacroGradient(solid, halfway), p->delta));
    const Tensor strain = smallStrain(outer(missing, scale(1 / dot(p->delta, p->delta), p->delta)));
    const Norm norm = normOf(materialAt(solid, p->left));
    // A solid that yields has less stress for its strain.
    const double secant = squareOf(norm, ((const SymmTensor *)results->stress.values)[p->left].c) /
                          fmax(squareOfStrain(norm, smallStrain(G)), DBL_MIN);
    return fmin(secant, 1) * squareOfStrain(norm, strain);
}

// Sets the mean square of each cell's error.
static Totals integrateCells(const Results *results, double *squares)
{
    const Mesh *mesh = results->solid->mesh;
    const MemoryMark mark = memoryMark();
    LinearStress *stresses = NEW(LinearStress, mesh->poly->nCells);
    const Tensor *spreads = cellSpreads(mesh);
    Totals totals = {0};
    for (int c = 0; c < mesh->poly->nCells; c++) {
        stresses[c].value = ((const SymmTensor *)results->stress.values)[c];
        findCellSlopes(&results->stress, c, stresses[c].slopes);
        integrateCell(results, c, &stresses[c], spreads[c], &totals);
    }
    findRecoveryErrors(results, stresses, squares);
    releaseSince(mark);
    const Discretisation *d = results->solid->d;
    if (!d->method.traits->addedNodeName)
        for (int k = 0; k < d->nSurfaceFaces; k++)
            squares[d->surfaceCell[k]] += findSurfaceError(results, k);
    for (int c = 0; c < mesh->poly->nCells; c++)
        totals.error += mesh->volume[c] * squares[c];
    sumOverRanks((double *)&totals, sizeof totals / sizeof(double));
    return totals;
}

const ErrorEstimate *estimateError(Results *results)
{
    const Solid *solid = results->solid;
    ErrorEstimate *estimate = results->estimate;
    if (results->estimateIsFresh)
        return estimate;
    const Totals totals = integrateCells(results, estimate->field);
    const double work = internalWork(solid), energy = fmax(totals.energy + totals.noise, DBL_MIN),
                 imbalance =
                     results->isIncrement
                         ? 0
                         : fmax(fabs(work - totals.work),
                                findWorkOfCouple(results, totals.volume)) /
                               fmax(fmax(totals.workSizes + totals.noiseWork, fabs(work)), energy);
    Least worst = NONE_YET;
    for (int c = 0; c < solid->d->nCells; c++) {
        keepLeast(&worst, -solid->mesh->volume[c] * estimate->field[c], solid->mesh->cellCentre[c]);
        estimate->field[c] = hypot(sqrt(estimate->field[c] / energy * totals.volume), imbalance);
    }
    *estimate = (ErrorEstimate){hypot(sqrt(totals.error / energy), imbalance), imbalance,
                                totals.energy, leastOfAll(worst).position, estimate->field};
    results->estimateIsFresh = true;
    return estimate;
}
