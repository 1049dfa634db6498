// Stress and strain in the cells, carried to the surface, the mesh points and any other position.
// Update them after a step, and then take a Sample at any node or position.
#pragma once

#include "discretisation/reconstruction.h"
#include "solid/solid.h"

typedef struct {
    Vector displacement, velocity;
    SymmTensor stress, strain;
    double history[MOST_LAW_FIELDS]; // the laws' fields
    double scalars[MOST_SCALARS];    // by their slots
} Sample;

typedef struct {
    const Solid *solid;
    CellField gradient, stress; // Tensor and SymmTensor values, on the surface faces too
    CellField velocity;         // in dynamics
    int nLocal;                 // the nodes that those have room for
    bool *isSettled;            // each surface face has its values in them
    Vector *atCentres; // the displacement there, if the cells' own nodes are means; else NULL
    SharedPoints shared;
    Sample *points;                 // see pointSamples()
    struct ErrorEstimate *estimate; // see estimateError()
    bool isIncrement;               // see increments.h
    bool pointsAreFresh, estimateIsFresh;
    const struct Quantity *quantities;
} Results;

// All but sampleAtNode() and sampleNear() are collective.
Results *newResults(const Solid *solid);
// Those outlive any mark.
void releaseResultFields(const Results *results);
// From the solid's last residual.
void updateResults(Results *results);

Sample sampleAtNode(const Results *results, int node);

// Second order, from a cell or a surface face.
Sample sampleNear(const Results *results, int node, Vector position);
// A mean over the probe's nodes, on all ranks.
Sample sampleProbe(const Results *results, const Probe *probe);

static inline Sample addSample(Sample sum, double weight, const Sample *sample)
{
    for (size_t i = 0; i < sizeof sum / sizeof(double); i++)
        ((double *)&sum)[i] += weight * ((const double *)sample)[i];
    return sum;
}

// A quantity that can be sampled or written, by its field's name.
typedef struct Quantity {
    const char *name, *unit;
    int width;
    void (*extract)(const void *parameters, const Sample *sample, Vector position, double *value);
    const void *parameters;
    const Condition *conditions; // to write with it, or NULL
    bool isInput;                // and so is not written
} Quantity;
