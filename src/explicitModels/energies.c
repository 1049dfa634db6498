// The energy balance. What it leaves over is the scheme's own loss; a gain means instability.
#include "explicitModels/marcher.h"

// ½ τ:C⁻¹:τ, of an isotropic solid with the same shear and wave moduli.
static double recoverableEnergy(const Marcher *marcher, int cell)
{
    const Material *material = materialAt(marcher->solid, cell);
    const Tensor *last = marcher->lastInCells[cell];
    const double mu = material->shearModulus,
                 K = material->law->bulkModulus > 0
                         ? material->law->bulkModulus
                         : marcher->waveModuli[marcher->solid->d->materialOf[cell]] - 4 * mu / 3;
    const Tensor stress = isFinite(marcher->solid)
                              ? product(last[1], transpose(deformation(last[0])))
                              : last[1],
                 shear = deviator(stress);
    return doubleDot(shear, shear) / (4 * mu) + trace(stress) * trace(stress) / (18 * K);
}

// ½ (σ + σ0):ε
static void findLinearWork(const Marcher *marcher)
{
    const Solid *solid = marcher->solid;
    Workspace work;
    for (int first = 0; first < solid->d->nCells; first += BATCH_SIZE) {
        respondInCells(solid, first, NO_TIME, marcher->spareState, &work);
        for (int i = 0; i < work.batch.count; i++) {
            const Law *law = materialAt(solid, first + i)->law;
            const Tensor initial =
                law->initialStress < 0
                    ? (Tensor){0}
                    : loadSymmetric(marcher->spareState + i * law->stateSize + law->initialStress);
            solid->past.stressWork[first + i] =
                0.5 * solid->mesh->volume[first + i] *
                doubleDot(tensorAddScaled(work.stresses[i], 1, initial), work.gradients[i]);
        }
    }
    memset(solid->past.stressWork + solid->d->nCells, 0,
           (size_t)supportCount(solid) * sizeof(double));
}

typedef struct {
    double kinetic, work, recoverable;
    double released; // from an initial or active stress, or by its round-off
    double volume;
} Sums;

static Sums sumEnergies(const Marcher *marcher)
{
    const Solid *solid = marcher->solid;
    Sums sums = {.kinetic = kineticEnergy(solid)};
    if (solid->isLinear)
        findLinearWork(marcher);
    for (int node = 0; node < solid->d->nNodes; node++)
        sums.work += solid->past.stressWork[node];
    for (int c = 0; c < solid->d->nCells; c++) {
        const double volume = solid->mesh->volume[c];
        const Law *law = materialAt(solid, c)->law;
        sums.volume += volume;
        if (law->initialStress >= 0) {
            const Tensor initial = loadSymmetric(
                solid->past.cellState + (size_t)c * (size_t)law->stateSize + law->initialStress);
            sums.released += 1e-9 * volume * doubleDot(initial, initial) / marcher->waveModulus;
        }
        if (isStressedAtRest(law))
            sums.released += fmax(-solid->past.stressWork[c], 0) +
                             1e-9 * volume * pow(law->active.tension, 2) / marcher->waveModulus;
        if (solid->canYield)
            sums.recoverable +=
                canYield(law) ? volume * recoverableEnergy(marcher, c) : solid->past.stressWork[c];
    }
    sumOverRanks((double *)&sums, sizeof sums / sizeof(double));
    return sums;
}

void openLedger(Marcher *marcher)
{
    const Solid *solid = marcher->solid;
    for (int c = 0; marcher->lastInCells && solid->past.when.step == 0 && c < solid->d->nCells; c++)
        solid->past.stressWork[c] = solid->mesh->volume[c] * recoverableEnergy(marcher, c);
    const Sums sums = sumEnergies(marcher);
    memset(&marcher->ledger, 0, sizeof marcher->ledger);
    marcher->ledger.model = marcher->type->number;
    marcher->ledger.initial = sums.kinetic + sums.work;
}

static Vector fastestPosition(const Solid *solid)
{
    Least least = NONE_YET;
    for (int c = 0; c < solid->d->nCells; c++) {
        const double speed = magnitude(solid->past.velocity[c]);
        keepLeast(&least, isnan(speed) ? -INFINITY : -speed, solid->mesh->cellCentre[c]);
    }
    return leastOfAll(least).position;
}

void balanceEnergy(Marcher *marcher)
{
    static const char advice[] =
        "Improve the mesh there, raise the viscosity, or try the other explicit model";
    const Solid *solid = marcher->solid;
    const Sums sums = sumEnergies(marcher);
    const double strain = solid->canYield ? sums.recoverable : sums.work,
                 gain = sums.kinetic + sums.work + marcher->ledger.damped -
                        marcher->ledger.initial - marcher->ledger.external;
    marcher->energies = (Energies){sums.kinetic,           strain,
                                   sums.work - strain,     0 - gain,
                                   marcher->ledger.damped, marcher->ledger.external,
                                   marcher->ledger.initial};
    // The last term is a strain of 1e-11, below which round-off rules.
    const double scale = fmax(marcher->ledger.scale, fabs(marcher->ledger.initial)) +
                         sums.released + 1e-22 * marcher->waveModulus * sums.volume;
    if (!(gain <= scale))
        fail(SOLIDFOAM_NOT_CONVERGED,
             "by time %g the run is unstable, or has gone beyond its law's range: it has made more "
             "energy than "
             "it was given, and moves fastest at %s. %s. The times that were written stand",
             solid->past.when.time, vectorText(fastestPosition(solid)), advice);
    if (gain <= 0.1 * scale || marcher->hasWarned)
        return;
    warnAt((Place){0},
           "by time %g the run has made %.0f%% more energy than it was given, and moves fastest at "
           "%s. %s",
           solid->past.when.time, 100 * gain / scale, vectorText(fastestPosition(solid)), advice);
    marcher->hasWarned = true;
}
