#include "results/results.h"

#include "materialLaws/hardening.h"
#include "results/errorEstimate.h"
#include "results/resultFields.h"
#include "solid/loads/tiedLoads.h"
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

// Changes the gradient by a ⊗ n, and the stress elastically with it, so that σ·n is the traction.
// That also removes most of the error that the last cell leaves in the stress along the surface.
static void meetTraction(const Tangent *elastic, Vector n, Vector traction, Tensor *gradient,
                         SymmTensor *stress)
{
    const Vector a = apply(inverse(acousticTensor(elastic, n)),
                           subtract(traction, apply(fullTensor(*stress), n)));
    *gradient = addOuter(*gradient, a, n);
    *stress =
        symmetricPart(tensorAddScaled(fullTensor(*stress), 1, applyTangent(elastic, outer(a, n))));
}

static Vector areaOfFace(const Results *results, int surfaceFace)
{
    const Solid *solid = results->solid;
    const FluxPoint *p = &solid->d->flux[solid->d->firstSurface + surfaceFace];
    return isFiniteStrain(solid) ? apply(cofactor(surfaceDeformation(
                                             solid, surfaceFace,
                                             ((const Tensor *)results->gradient.values)[p->right])),
                                         p->area)
                                 : p->area;
}

// Carries the cell's values to a surface face, when they are first asked for.
static void settleFace(const Results *results, int k)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    if (k < 0 || results->isSettled[k])
        return;
    results->isSettled[k] = true;
    const FluxPoint *p = &d->flux[d->firstSurface + k];
    Tensor *gradient = (Tensor *)results->gradient.values + p->right;
    SymmTensor *stress = (SymmTensor *)results->stress.values + p->right;
    extrapolate(&results->gradient, p->left, p->left, p->delta, (double *)gradient);
    extrapolate(&results->stress, p->left, p->left, p->delta, stress->c);
    if (touchesConstraint(solid, k) || (k >= d->firstInterface && !bondsDisplacement(d)))
        return;
    const Vector area = areaOfFace(results, k);
    Tensor corrected = *gradient;
    const Material *material = materialAt(solid, p->right);
    const Tangent elastic =
        material->varying->count > 0 ? tangentNear(solid, p->right) : material->elastic;
    meetTraction(&elastic, unit(area), scale(1 / magnitude(area), surfaceForce(solid, k)),
                 &corrected, stress);
    if (material->isLinear && !material->hasPressure)
        *gradient = corrected;
}

Vector deformedArea(const Results *results, int surfaceFace)
{
    settleFace(results, surfaceFace);
    return areaOfFace(results, surfaceFace);
}

Vector *deformedAreas(const Results *results)
{
    const Solid *solid = results->solid;
    Vector *areas = NEW(Vector, solid->physics ? solid->d->firstInterface : 0);
    for (int k = 0; solid->physics && k < solid->d->firstInterface; k++)
        areas[k] = deformedArea(results, k);
    return areas;
}

// For a law with no table to say so: whether its shear stress is no longer that of Hooke's law. In
// finite strain, elastic laws differ from that by a share of about the strain.
static bool hasLeftElasticity(const Material *material, Tensor gradient, Tensor stress)
{
    const bool isLarge = material->law->finiteStrain;
    const Tensor strain = isLarge ? greenStrain(gradient) : smallStrain(gradient),
                 own = isLarge ? product(inverse(deformation(gradient)), stress) : stress,
                 excess =
                     deviator(tensorAddScaled(own, -1, applyTangent(&material->elastic, strain)));
    return doubleDot(excess, excess) >
           (1e-12 + 16 * isLarge * doubleDot(strain, strain)) * doubleDot(own, own);
}

// Where the surface has yielded, its own stress is the one that obeys the law.
static void useYieldedFaces(const Results *results)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Workspace work;
    for (int first = d->firstSurface; first < d->nFacePoints; first += BATCH_SIZE) {
        respondAtPoints(solid, first, NO_TIME, spareState, NULL, &work);
        for (int i = 0; i < work.batch.count && first + i < d->nFacePoints; i++) {
            const Material *material = materialOfPoint(solid, first + i);
            const Law *law = material->law;
            settleFace(results, first + i - d->firstSurface);
            if (canYield(law) &&
                (law->hardening ? spareState[i * law->stateSize] > 0
                                : hasLeftElasticity(material, work.gradients[i], work.stresses[i])))
                ((SymmTensor *)results->stress.values)[d->flux[first + i].right] =
                    symmetricPart(cauchyStress(law, work.gradients[i], work.stresses[i]));
        }
    }
    release(spareState);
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
        shareCellField(&results->velocity);
    }
    if (solid->laws.canYield && !solid->laws.areInCellsOnly)
        useYieldedFaces(results);
    results->pointsAreFresh = results->estimateIsFresh = false;
}

static SymmTensor strainOf(const Solid *solid, Tensor gradient)
{
    return symmetricPart(isFiniteStrain(solid) ? greenStrain(gradient) : gradient);
}

// Extrapolation must not carry a stress beyond the yield surface.
static Sample withinYield(const Solid *solid, int node, Sample sample)
{
    const Material *material = materialAt(solid, node);
    if (!material->law->hardening)
        return sample;
    MaterialPoint at = materialPointOfNode(solid, node);
    at.temperature = sample.scalars[TEMPERATURE];
    const MemoryMark mark = memoryMark();
    const double excess = 1 - yieldStress(lawAt(material->varying, &at).hardening,
                                          sample.history[material->fieldSlots[0]]) /
                                  vonMises(sample.stress);
    releaseSince(mark);
    if (excess > 0)
        sample.stress = symmetricPart(tensorAddScaled(fullTensor(sample.stress), -excess,
                                                      deviator(fullTensor(sample.stress))));
    return sample;
}

// The law's history is not extrapolated: a surface face has its own.
Sample sampleAtNode(const Results *results, int node)
{
    const Solid *solid = results->solid;
    const Material *material = materialAt(solid, node);
    const Law *law = material->law;
    const MaterialPoint at = materialPointOfNode(solid, node);
    settleFace(results, node - solid->d->nCells);
    Sample sample = {.displacement = solid->u[node],
                     .stress = ((const SymmTensor *)results->stress.values)[node],
                     .strain = strainOf(solid, ((const Tensor *)results->gradient.values)[node])};
    memcpy(sample.scalars, at.scalars, sizeof at.scalars);
    if (isDynamic(solid))
        sample.velocity = solid->old.velocity[node];
    if (hasCellPolynomials(solid->d) && node < solid->d->nCells)
        sample.displacement = results->atCentres[node];
    const bool isCell =
        node < solid->d->nCells || solid->laws.areInCellsOnly || hasCellPolynomials(solid->d);
    const double *state = (isCell ? solid->old.cellState : solid->old.pointState) +
                          (size_t)(isCell ? cellOfNode(solid->d, node)
                                          : solid->d->firstSurface + node - solid->d->nCells) *
                              (size_t)law->stateSize;
    for (int i = 0; i < MOST_LAW_FIELDS && law->fields[i]; i++)
        sample.history[material->fieldSlots[i]] = state[i];
    return withinYield(solid, node, sample);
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
    sample.strain = strainOf(results->solid, gradient);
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
    return withinYield(results->solid, node, sample);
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
