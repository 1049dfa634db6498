#include "results/functionObjects/outputTable.h"
#include "solid/loads/consistentLoads.h"
#include "solid/timeSchemes.h"
#include "solidModels/explicit/energyBalance.h"

static void read(FunctionObject *object, Settings settings)
{
    const Scalar *scalar = firstNamedScalar(&object->solid->scalars);
    if (scalar || object->solid->loads.macroGradient)
        failAt(settings.dict->place,
               "solidEnergies cannot tell the strain energy where the %s does work. Remove it",
               scalar ? scalar->noun : "strain of a unit cell");
    object->state = newHistory(object, format("solidEnergies_%s", object->name),
                               "strainEnergy kineticEnergy surfaceForceProduct bodyForceProduct");
}

static void report(const FunctionObject *object)
{
    const Solid *solid = object->solid;
    const Discretisation *d = solid->d;
    double sums[4] = {0};
    if (object->observers->integrator)
        balanceEnergy(object->observers->integrator);
    for (int node = 0; node < d->nNodes; node++)
        sums[0] += !solid->isLinear || isExplicit(solid)
                       ? solid->old.stressWork[node]
                       : -0.5 * dot(solid->forces.stress[node], solid->u[node]);
    sums[1] = kineticEnergy(solid);
    for (int c = 0; c < d->nCells; c++)
        sums[3] += dot(solid->loads.bodyForce[c], solid->u[c]);
    for (int k = 0; k < d->firstInterface; k++)
        sums[2] += dot(surfaceForce(solid, k), solid->u[d->nCells + k]);
    if (solid->loads.consistent) {
        sums[2] = solid->loads.consistent->surfaceWork;
        sums[3] = solid->loads.consistent->bodyWork;
    }
    sumOverRanks(sums, 4);
    addRow(object->state, sums, 4, 1);
}

const FunctionType solidEnergies = {
    {"solidEnergies",
     "In joules, in `solidEnergies_NAME.dat`: the work that stress has done, whether stored or "
     "dissipated; the kinetic energy; ∮t·u dA; and ∫b·u dV.",
     NULL},
    read,
    report,
    NULL,
    false};

static void readBalance(FunctionObject *object, Settings settings)
{
    if (!object->observers->integrator)
        failAt(settings.dict->place,
               "energyBalance needs an explicit solid model. Use solidEnergies");
    object->state = newHistory(object, format("energyBalance_%s", object->name),
                               "kinetic strain plastic numerical damped external initial");
}

static void reportBalance(const FunctionObject *object)
{
    Integrator *integrator = object->observers->integrator;
    balanceEnergy(integrator);
    addRow(object->state, (const double *)&integrator->energies, sizeof(Energies) / sizeof(double),
           1);
}

const FunctionType energyBalance = {
    {"energyBalance",
     "The energies that an explicit model logs, and the initial one, in `energyBalance_NAME.dat`.",
     NULL},
    readBalance,
    reportBalance,
    NULL,
    false};
