#include "functionObjects/functionObject.h"

static void read(FunctionObject *object, Settings settings)
{
    (void)settings;
    object->state = newHistory(object, format("solidEnergies_%s", object->name),
                               "strainEnergy surfaceForceProduct bodyForceProduct");
}

static void report(const FunctionObject *object)
{
    const Solid *solid = object->solid;
    const Discretisation *d = solid->d;
    double sums[3] = {0};
    for (int c = 0; c < d->nCells; c++) {
        const Sample sample = sampleAtNode(object->observers->results, c);
        sums[0] += 0.5 * d->mesh->volume[c] *
                   doubleDot(fullTensor(sample.stress), fullTensor(sample.strain));
        sums[2] += dot(solid->bodyForce[c], solid->u[c]);
    }
    for (int k = 0; k < d->nSurfaceFaces; k++)
        sums[1] += dot(solid->surfaceForce[k], solid->u[d->nCells + k]);
    sumOverRanks(sums, 3);
    addRow(object->state, sums, 3, 1);
}

const FunctionType solidEnergies = {
    {"solidEnergies",
     "½∫σ:ε dV, ∮t·u dA and ∫b·u dV in joules, in `solidEnergies_NAME.dat`. The last two add up to "
     "twice the first, as closely as the mesh allows.",
     NULL},
    read,
    report,
    NULL};
