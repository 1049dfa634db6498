// Stress and strain in the cells, carried to the surface, the mesh points and any other position.
#pragma once

#include "discretisation/reconstruction.h"
#include "solidModels/solid.h"

typedef struct {
    Vector displacement;
    SymmTensor stress, strain;
} Sample;

typedef struct {
    const Solid *solid;
    CellField gradient, stress; // Tensor and SymmTensor values, on the surface faces too
    SharedPoints shared;
    Sample *points; // see pointSamples()
    bool pointsAreFresh;
} Results;

// All but sampleAtNode() and sampleNear() are collective.
Results *newResults(const Solid *solid);
// From the solid's last residual.
void updateResults(Results *results);
Sample sampleAtNode(const Results *results, int node);
// Second order, from a cell or a surface face.
Sample sampleNear(const Results *results, int node, Vector position);
// A mean over the probe's nodes, on all ranks.
Sample sampleProbe(const Results *results, const Probe *probe);
// At each mesh point. In pointResults.c.
const Sample *pointSamples(Results *results);

static inline Sample addSample(Sample sum, double weight, const Sample *sample)
{
    sum.displacement = addScaled(sum.displacement, weight, sample->displacement);
    for (int i = 0; i < 6; i++) {
        sum.stress.c[i] += weight * sample->stress.c[i];
        sum.strain.c[i] += weight * sample->strain.c[i];
    }
    return sum;
}

// A quantity that can be sampled or written, by its field's name.
typedef struct {
    const char *name, *unit;
    int width;
    void (*extract)(const void *parameters, const Sample *sample, Vector position, double *value);
    const void *parameters;
} Quantity;

// D, sigma, sigmaEq and epsilon; then an unnamed one. In resultFields.c, with the rest.
extern const Quantity standardQuantities[];
// NULL if there is none.
const Quantity *findQuantity(const char *name);

typedef struct {
    const Case *foamCase;
    const char *instance;
    FileFormat format;
} Destination;

void writeQuantity(const Results *results, const Quantity *quantity, Destination destination);
// The standard quantities, and pointD.
void writeResults(Results *results, Destination destination);
