#include "solidModels/explicit/energyBalance.h"

#include "solid/timeSchemes.h"

// ½ τ:C⁻¹:τ, of an isotropic solid with the same shear and wave moduli.
static double recoverableEnergy(const Integrator *integrator, int cell)
{
    const Material *material = materialAt(integrator->solid, cell);
    const Tensor *last = integrator->lastInCells[cell];
    const double mu = material->shearModulus,
                 K = material->law->bulkModulus > 0
                         ? material->law->bulkModulus
                         : integrator->waveModuli[integrator->solid->d->materialOf[cell]] -
                               4 * mu / 3;
    const Tensor stress = isFiniteStrain(integrator->solid)
                              ? product(last[1], transpose(deformation(last[0])))
                              : last[1],
                 shear = deviator(stress);
    return doubleDot(shear, shear) / (4 * mu) + trace(stress) * trace(stress) / (18 * K);
}

// ½ (σ + σ0):ε
static void findLinearWork(const Integrator *integrator)
{
    const Solid *solid = integrator->solid;
    Workspace work;
    for (int first = 0; first < solid->d->nCells; first += BATCH_SIZE) {
        respondInCells(solid, first, NO_TIME, integrator->spareState, &work);
        for (int i = 0; i < work.batch.count; i++) {
            const Law *law = materialAt(solid, first + i)->law;
            const Tensor initial = law->initialStress < 0
                                       ? (Tensor){0}
                                       : loadSymmetric(integrator->spareState + i * law->stateSize +
                                                       law->initialStress);
            solid->old.stressWork[first + i] =
                0.5 * solid->mesh->volume[first + i] *
                doubleDot(tensorAddScaled(work.stresses[i], 1, initial), work.gradients[i]);
        }
    }
    memset(solid->old.stressWork + solid->d->nCells, 0,
           (size_t)supportCount(solid) * sizeof(double));
}

typedef struct {
    double kinetic, work, recoverable;
    double released; // from an initial or active stress, or by its round-off
    double volume;
} Sums;

static Sums sumEnergies(const Integrator *integrator)
{
    const Solid *solid = integrator->solid;
    Sums sums = {.kinetic = kineticEnergy(solid)};
    if (solid->isLinear)
        findLinearWork(integrator);
    for (int node = 0; node < solid->d->nNodes; node++)
        sums.work += solid->old.stressWork[node];
    for (int c = 0; c < solid->d->nCells; c++) {
        const double volume = solid->mesh->volume[c];
        const Law *law = materialAt(solid, c)->law;
        sums.volume += volume;
        if (law->initialStress >= 0) {
            const Tensor initial = loadSymmetric(
                solid->old.cellState + (size_t)c * (size_t)law->stateSize + law->initialStress);
            sums.released += 1e-9 * volume * doubleDot(initial, initial) / integrator->waveModulus;
        }
        if (isStressedAtRest(law))
            sums.released += fmax(-solid->old.stressWork[c], 0) +
                             1e-9 * volume * pow(law->active.tension, 2) / integrator->waveModulus;
        if (solid->laws.canYield)
            sums.recoverable += canYield(law) ? volume * recoverableEnergy(integrator, c)
                                              : solid->old.stressWork[c];
    }
    sumOverRanks((double *)&sums, sizeof sums / sizeof(double));
    return sums;
}

void openEnergyBalance(Integrator *integrator)
{
    const Solid *solid = integrator->solid;
    for (int c = 0; integrator->lastInCells && solid->old.when.step == 0 && c < solid->d->nCells;
         c++)
        solid->old.stressWork[c] = solid->mesh->volume[c] * recoverableEnergy(integrator, c);
    const Sums sums = sumEnergies(integrator);
    memset(&integrator->balance, 0, sizeof integrator->balance);
    integrator->balance.model = integrator->type->number;
    integrator->balance.initial = sums.kinetic + sums.work;
}

static Vector fastestPosition(const Solid *solid)
{
    Least least = NONE_YET;
    for (int c = 0; c < solid->d->nCells; c++) {
        const double speed = magnitude(solid->old.velocity[c]);
        keepLeast(&least, isnan(speed) ? -INFINITY : -speed, solid->mesh->cellCentre[c]);
    }
    return leastOfAll(least).position;
}

void balanceEnergy(Integrator *integrator)
{
    static const char advice[] =
        "Improve the mesh there, raise the viscosity, or try the other explicit model";
    const Solid *solid = integrator->solid;
    const Sums sums = sumEnergies(integrator);
    const double strain = solid->laws.canYield ? sums.recoverable : sums.work,
                 gain = sums.kinetic + sums.work + integrator->balance.damped -
                        integrator->balance.initial - integrator->balance.external;
    integrator->energies = (Energies){sums.kinetic,
                                      strain,
                                      sums.work - strain,
                                      0 - gain,
                                      integrator->balance.damped,
                                      integrator->balance.external,
                                      integrator->balance.initial};
    // The last term is a strain of 1e-11, below which round-off rules.
    const double scale = fmax(integrator->balance.scale, fabs(integrator->balance.initial)) +
                         sums.released + 1e-22 * integrator->waveModulus * sums.volume;
    if (!(gain <= scale))
        fail(SOLIDFOAM_NOT_CONVERGED,
             "by time %g the run is unstable, or has gone beyond its law's range: it has made more "
             "energy than "
             "it was given, and moves fastest at %s. %s. The times that were written stand",
             solid->old.when.time, vectorText(fastestPosition(solid)), advice);
    if (gain <= 0.1 * scale || integrator->hasWarned)
        return;
    warnAt((Place){0},
           "by time %g the run has made %.0f%% more energy than it was given, and moves fastest at "
           "%s. %s",
           solid->old.when.time, 100 * gain / scale, vectorText(fastestPosition(solid)), advice);
    integrator->hasWarned = true;
}
