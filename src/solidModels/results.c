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

// Keeps the stress in the plane normal to n, and makes σ·n the traction.
static SymmTensor withTraction(SymmTensor stress, Vector n, Vector traction)
{
    const Vector error = subtract(traction, apply(fullTensor(stress), n));
    const Vector half = addScaled(error, -0.5 * dot(error, n), n);
    return symmetricPart(addOuter(addOuter(fullTensor(stress), half, n), n, half));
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
        SymmTensor *stress = (SymmTensor *)results->stress.values + p->right;
        extrapolate(&results->gradient, p->left, p->left, p->delta,
                    results->gradient.values + 9 * (size_t)p->right);
        extrapolate(&results->stress, p->left, p->left, p->delta, stress->c);
        *stress = withTraction(*stress, unit(p->area),
                               scale(1 / magnitude(p->area), solid->surfaceForce[k]));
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
    Sample mean = {0};
    for (int i = 0; i < probe->nNodes; i++) {
        const Sample sample = sampleNear(results, probe->nodes[i], probe->position);
        mean = addSample(mean, 1 / probe->nNodesInAll, &sample);
    }
    sumOverRanks((double *)&mean, sizeof mean / sizeof(double));
    return mean;
}
