#include "results/results.h"

#include "materialLaws/hardening.h"
#include "results/errorEstimate.h"
#include "results/resultFields.h"
#include "results/surfaceResults.h"
#include "solid/cells/cells.h"
#include "solid/materialPoints.h"
#include "solid/stressForces.h"

// No sooner than needed, and again when a crack adds nodes.
static void fitFields(Results *results)
{
    const Discretisation *d = results->solid->d;
    CellField *const fields[] = {&results->gradient, &results->stress, &results->velocity};
    const int widths[] = {9, 6, 3};
    for (int i = 0; i < 2 + isDynamic(results->solid) && results->nLocal != localCount(d->halo);
         i++) {
        releaseCellField(fields[i]);
        *fields[i] = newCellField(d, widths[i]);
        if (hasCellPolynomials(d))
            addOwnSlopes(fields[i]);
    }
    results->isSettled = memset(reserve(results->isSettled, (size_t)d->nSurfaceFaces, sizeof(bool)),
                                false, (size_t)d->nSurfaceFaces);
    results->nLocal = localCount(d->halo);
}

Results *newResults(const Solid *solid)
{
    Results *results = NEW(Results, 1);
    *results =
        (Results){solid,
                  .nLocal = -1,
                  .isSettled = NEW(bool, 0),
                  .shared = findSharedPoints(solid->mesh->poly),
                  .atCentres = hasCellPolynomials(solid->d) ? NEW(Vector, solid->d->nCells) : NULL,
                  .points = NEW(Sample, 0),
                  .estimate = NEW(ErrorEstimate, 1),
                  .quantities = listQuantities(solid)};
    results->estimate->field = NEW(double, solid->d->nCells);
    return results;
}

void releaseResultFields(const Results *results)
{
    releaseCellField(&results->gradient);
    releaseCellField(&results->stress);
    releaseCellField(&results->velocity);
}

static void evaluateCells(const Results *results)
{
    const Solid *solid = results->solid;
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Workspace work;
    for (int first = 0; first < solid->d->nCells; first += BATCH_SIZE) {
        respondInCells(solid, first, NO_TIME, spareState, &work);
        for (int i = 0; i < work.batch.count; i++) {
            ((Tensor *)results->gradient.values)[first + i] = work.gradients[i];
            ((SymmTensor *)results->stress.values)[first + i] = symmetricPart(
                cauchyStress(solid->stiffest.law, work.gradients[i], work.stresses[i]));
        }
    }
    release(spareState);
}

static Vector polynomialNear(const Solid *solid, int node, Vector position)
{
    const int k = node - solid->d->nCells;
    return solid->d->operations->cells->displacementNear(
        solid->d, solid->u, node, position, k < 0 ? (Tensor){0} : solid->loads.faces[k].fixed);
}

static void fitCell(const CellField *field, int cell, const void *atPoints)
{
    const size_t first = (size_t)cell * (size_t)field->width;
    field->d->operations->cells->fitCell(field->d, cell, field->width, atPoints,
                                         field->values + first, field->slopes + first);
}

// The linear fields nearest to the values at each cell's integration points.
static void fitCells(const Results *results)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Tensor *gradients = NULL;
    SymmTensor *stresses = NULL;
    Workspace work;
    for (int point = 0, cell = 0; point < d->nPoints; point++) {
        const int i = point % BATCH_SIZE, inCell = point - d->pointStart[cell];
        if (i == 0)
            respondAtPoints(solid, point, NO_TIME, spareState, NULL, &work);
        gradients = reserve(gradients, (size_t)inCell + 1, sizeof *gradients);
        stresses = reserve(stresses, (size_t)inCell + 1, sizeof *stresses);
        gradients[inCell] = work.gradients[i];
        stresses[inCell] =
            symmetricPart(cauchyStress(solid->stiffest.law, work.gradients[i], work.stresses[i]));
        if (point + 1 < d->pointStart[cell + 1])
            continue;
        fitCell(&results->gradient, cell, gradients);
        fitCell(&results->stress, cell, stresses);
        results->atCentres[cell] = polynomialNear(solid, cell, d->mesh->cellCentre[cell]);
        cell++;
    }
    release(spareState);
    release(gradients);
    release(stresses);
}

void updateResults(Results *results)
{
    const Solid *solid = results->solid;
    fitFields(results);
    if (hasCellPolynomials(solid->d))
        fitCells(results);
    else
        evaluateCells(results);
    shareCellField(&results->gradient);
    shareCellField(&results->stress);
    if (isDynamic(solid)) {
        memcpy(results->velocity.values, solid->old.velocity,
               (size_t)solid->d->nNodes * sizeof(Vector));
        for (int i = 0; solid->cells && i < 3 * solid->d->nCells; i++)
            results->velocity.slopes[i] = rowOf(solid->cells->motions[i / 3].velocity, i % 3);
        shareCellField(&results->velocity);
    }
    if (solid->laws.canYield && solid->cells)
        useYieldedPoints(results);
    else if (solid->laws.canYield && !solid->laws.areInCellsOnly)
        useYieldedFaces(results);
    results->pointsAreFresh = results->estimateIsFresh = results->isIncrement = false;
}

static SymmTensor strainOf(const Results *results, Tensor gradient)
{
    return symmetricPart(
        isFiniteStrain(results->solid) && !results->isIncrement ? greenStrain(gradient) : gradient);
}

// Extrapolation must not carry a stress beyond the yield surface.
static Sample withinYield(const Results *results, int node, Sample sample)
{
    const Solid *solid = results->solid;
    const Material *material = materialAt(solid, node);
    if (!material->law->hardening || results->isIncrement)
        return sample;
    MaterialPoint at = materialPointOfNode(solid, node);
    at.temperature = sample.scalars[TEMPERATURE];
    const MemoryMark mark = memoryMark();
    const double excess = 1 - yieldStress(lawAt(material->varying, &at).hardening,
                                          sample.history[material->fieldSlots[0]]) /
                                  vonMises(sample.stress);
    releaseSince(mark);
    if (!(excess > 0))
        return sample;
    Tensor change = tensorScale(-excess, deviator(fullTensor(sample.stress)));
    // A surface keeps its normal traction, and a sheet its plane stress.
    const Vector n = material->planeStress ? solid->mesh->space.basis[2]
                     : node >= solid->d->nCells
                         ? unit(deformedArea(results, node - solid->d->nCells))
                         : (Vector){0};
    if (solid->cells)
        change = addSpherical(change, -dot(n, apply(change, n)));
    sample.stress = symmetricPart(tensorAddScaled(fullTensor(sample.stress), 1, change));
    return sample;
}

Sample sampleAtNode(const Results *results, int node)
{
    const Solid *solid = results->solid;
    const Material *material = materialAt(solid, node);
    const Law *law = material->law;
    const MaterialPoint at = materialPointOfNode(solid, node);
    settleFace(results, node - solid->d->nCells);
    Sample sample = {.displacement = solid->u[node],
                     .stress = ((const SymmTensor *)results->stress.values)[node],
                     .strain = strainOf(results, ((const Tensor *)results->gradient.values)[node])};
    memcpy(sample.scalars, at.scalars, sizeof at.scalars);
    if (node < solid->d->nCells)
        centreScalars(solid, node, sample.scalars);
    if (isDynamic(solid))
        sample.velocity = solid->old.velocity[node];
    if (hasCellPolynomials(solid->d) && node < solid->d->nCells)
        sample.displacement = results->atCentres[node];
    for (int i = 0; i < MOST_LAW_FIELDS && law->fields[i]; i++)
        sample.history[material->fieldSlots[i]] = historyAt(solid, node, i);
    return withinYield(results, node, sample);
}

Sample sampleNear(const Results *results, int node, Vector position)
{
    const Discretisation *d = results->solid->d;
    const int cell = cellOfNode(d, node);
    const Vector offset = inSpace(&d->mesh->space, subtract(position, nodePosition(d, node)));
    Sample sample = sampleAtNode(results, node);
    Tensor gradient;
    extrapolate(&results->gradient, node, cell, offset, (double *)&gradient);
    extrapolate(&results->stress, node, cell, offset, sample.stress.c);
    sample.strain = strainOf(results, gradient);
    if (results->velocity.values)
        extrapolate(&results->velocity, node, cell, offset, sample.velocity.c);
    carryScalars(results->solid, cell, offset, sample.scalars);
    // The trapezoidal rule along the offset.
    sample.displacement = addScaled(
        results->solid->u[node], 0.5,
        apply(tensorAddScaled(gradient, 1, ((const Tensor *)results->gradient.values)[node]),
              offset));
    if (hasCellPolynomials(d))
        sample.displacement = polynomialNear(results->solid, node, position);
    return withinYield(results, node, sample);
}

Sample sampleProbe(const Results *results, const Probe *probe)
{
    Sample sum = {0};
    double weights = 0;
    for (int i = 0; i < probe->nNodes; i++) {
        const Sample sample = sampleNear(results, probe->nodes[i], probe->position);
        sum = addSample(sum, samplingWeight(results->solid->d, probe->nodes[i]), &sample);
        weights += samplingWeight(results->solid->d, probe->nodes[i]);
    }
    sumOverRanks((double *)&sum, sizeof sum / sizeof(double));
    weights = globalSum(weights);
    return addSample((Sample){0}, weights > 0 ? 1 / weights : 0, &sum);
}
