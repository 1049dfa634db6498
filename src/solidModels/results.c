#include "solidModels/results.h"

#include "core/memory.h"

Results *newResults(const Solid *solid)
{
    Results *results = NEW(Results, 1);
    *results = (Results){solid,
                         newCellField(solid->d, 9),
                         newCellField(solid->d, 6),
                         findSharedPoints(solid->mesh->poly),
                         NEW(Sample, solid->mesh->poly->nPoints),
                         false};
    return results;
}

static void evaluateCells(const Results *results)
{
    const Solid *solid = results->solid;
    const int nCells = solid->d->nCells;
    Tensor *gradients = (Tensor *)results->gradient.values, stresses[BATCH_SIZE];
    for (int c = 0; c < nCells; c++)
        gradients[c] = gradientInCell(solid->d, c, solid->u, solid->gradients);
    for (int first = 0; first < nCells; first += BATCH_SIZE) {
        const LawBatch batch = {.count = nCells - first < BATCH_SIZE ? nCells - first : BATCH_SIZE,
                                .gradient = gradients + first,
                                .stress = stresses};
        evaluateLaw(solid->material.law, &batch);
        for (int i = 0; i < batch.count; i++)
            ((SymmTensor *)results->stress.values)[first + i] = symmetricPart(stresses[i]);
    }
}

// Changes the gradient by a ⊗ n, and the stress elastically with it, so that σ·n is the traction.
// That also removes most of the error that the last cell leaves in the stress along the surface.
static void meetTraction(const Tangent *elastic, Vector n, Vector traction, Tensor *gradient,
                         SymmTensor *stress)
{
    Tensor responses[3], acoustic; // to each component of a
    for (int k = 0; k < 3; k++) {
        responses[k] = applyTangent(elastic, outer(axisVector(k), n));
        for (int i = 0; i < 3; i++)
            acoustic.c[i][k] = dot(rowOf(responses[k], i), n);
    }
    Tensor corrected = fullTensor(*stress);
    const Vector a = apply(inverse(acoustic), subtract(traction, apply(corrected, n)));
    for (int k = 0; k < 3; k++)
        corrected = tensorAddScaled(corrected, a.c[k], responses[k]);
    *gradient = addOuter(*gradient, a, n);
    *stress = symmetricPart(corrected);
}

void updateResults(Results *results)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    evaluateCells(results);
    fitSlopes(d, &results->gradient);
    fitSlopes(d, &results->stress);
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const FluxPoint *p = &d->flux[d->firstSurface + k];
        Tensor *gradient = (Tensor *)results->gradient.values + p->right;
        SymmTensor *stress = (SymmTensor *)results->stress.values + p->right;
        extrapolate(&results->gradient, p->left, p->left, p->delta, (double *)gradient);
        extrapolate(&results->stress, p->left, p->left, p->delta, stress->c);
        meetTraction(&solid->material.elastic, unit(p->area),
                     scale(1 / magnitude(p->area), solid->surfaceForce[k]), gradient, stress);
    }
    results->pointsAreFresh = false;
}

Sample sampleAtNode(const Results *results, int node)
{
    return (Sample){results->solid->u[node], ((const SymmTensor *)results->stress.values)[node],
                    symmetricPart(((const Tensor *)results->gradient.values)[node])};
}

Sample sampleNear(const Results *results, int node, Vector position)
{
    const Discretisation *d = results->solid->d;
    const int cell = cellOfNode(d, node);
    const Vector offset = inSpace(&d->mesh->space, subtract(position, nodePosition(d, node)));
    Sample sample;
    Tensor gradient;
    extrapolate(&results->gradient, node, cell, offset, (double *)&gradient);
    extrapolate(&results->stress, node, cell, offset, sample.stress.c);
    sample.strain = symmetricPart(gradient);
    // The trapezoidal rule along the offset.
    sample.displacement = addScaled(
        results->solid->u[node], 0.5,
        apply(tensorAddScaled(gradient, 1, ((const Tensor *)results->gradient.values)[node]),
              offset));
    return sample;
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
