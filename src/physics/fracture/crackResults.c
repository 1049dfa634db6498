#include "physics/fracture/crackResults.h"

// A cell shows the largest value of its faces.
void writeCracks(const Fracture *fracture, Destination destination)
{
    const Solid *solid = fracture->solid;
    static const char *const names[][2] = {
        {"crackDamage", ""}, {"crackOpening", "m"}, {"crackEnergy", "J/m^2"}};
    const Discretisation *d = solid->d;
    for (int i = 0; i < COUNT(names); i++) {
        double *values = NEW(double, localCount(d->halo));
        for (int k = 0; k < d->nSurfaceFaces; k++) {
            const InterfaceState *state = &solid->interfaces->states[k];
            const double all[] = {state->softening.damage, state->gap, state->softening.energy};
            values[d->nCells + k] =
                cohesionAt(fracture, k) && state->softening.damage > 0 ? all[i] : 0;
        }
        updateGhosts(d->halo, values, sizeof *values);
        for (int node = d->nCells; node < sampleCount(d); node++) {
            double *inCell = &values[cellOfNode(d, node)];
            *inCell =
                fmax(*inCell, fmax(values[node], isLoose(d, node) ? values[twinOf(d, node)] : 0));
        }
        writeOnNodes(d, (Field){names[i][0], names[i][1], 1, .values = values}, destination);
    }
}

// This side of a symmetry plane dissipates half of its energy.
void logCracks(const Fracture *fracture)
{
    const Solid *solid = fracture->solid;
    enum { BROKEN, DAMAGED, ENERGY, SIZE };
    const Discretisation *d = solid->d;
    double sums[SIZE] = {0};
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const Softening softening = solid->interfaces->states[k].softening;
        const double area = magnitude(d->flux[d->firstSurface + k].area);
        sums[softening.damage >= 1 ? BROKEN : DAMAGED] += area * (softening.damage > 0);
        sums[ENERGY] += area * softening.energy * (k < d->firstInterface ? 0.5 : 1);
    }
    sumOverRanks(sums, SIZE);
    logLine("Cracks: %.6g m^2 is broken and %.6g m^2 damaged, which has dissipated %.6g J",
            sums[BROKEN], sums[DAMAGED], sums[ENERGY]);
}
