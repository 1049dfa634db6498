#include "solid/cells/stabilisers.h"

#include <float.h>

#include "materialLaws/hardening.h"
#include "solid/cells/cells.h"
#include "solid/materialPoints.h"
#include "solid/stressForces.h"

// The jumps yield at the material's own strength: a slip across a face then takes about the work of
// a slip line. In finite strain the stress itself drives them, so they harden at least by this many
// times it.
static const double leastHardening = 0.3;
// The strength of a law with no table is known only from the last step. This share of the modulus
// holds the cell in a step that raises it.
static const double blindHardening = 0.01;
// The strain over which a table's hardening is measured.
static const double usualFlow = 0.1;

static void followTable(const Solid *solid, int cell, Stabiliser *stabiliser)
{
    const MemoryMark mark = memoryMark();
    const MaterialPoint at = materialPointOfNode(solid, cell);
    const Table *table = lawAt(materialAt(solid, cell)->varying, &at).hardening;
    const double yield = yieldStress(table, at.state[0]),
                 slope = fmax((yieldStress(table, at.state[0] + usualFlow) - yield) / usualFlow,
                              isFiniteStrain(solid) * leastHardening * yield);
    releaseSince(mark);
    stabiliser->strength = fmax(yield, solid->cells->oldStrengths[cell]);
    stabiliser->hardening = slope / (slope + 1.5 * stabiliser->modulus);
}

// A jump counts as Fᵀj, so its resistance falls as λ² along a stretch λ, just where the pressure
// that buckles a cell rises. Below about λ = 0.7 the last step's loss is made up, but only so far
// that the cell does not lock.
static double squeezeFactor(Tensor gradient)
{
    const Tensor back = inverse(deformation(gradient));
    return fmin(fmax(2 * (doubleDot(back, back) - 3), 1), 4);
}

Stabiliser stabiliserOf(const Solid *solid, int cell)
{
    const Cells *cells = solid->cells;
    const Law *law = materialAt(solid, cell)->law;
    Stabiliser stabiliser = {solid->scales.stabilisingModuli[cell], INFINITY, blindHardening, NULL};
    if (!canYield(law)) {
        stabiliser.modulus *= isFiniteStrain(solid) ? squeezeFactor(cells->oldSlopes[cell]) : 1;
        return stabiliser;
    }
    stabiliser.oldSlips = cells->oldSlips + cells->nodeStart[cell];
    if (law->hardening)
        followTable(solid, cell, &stabiliser);
    else if (cells->oldStrengths[cell] > 0)
        stabiliser.strength = cells->oldStrengths[cell];
    return stabiliser;
}

void addStabiliserForces(const Solid *solid)
{
    const Discretisation *d = solid->d;
    const Cells *cells = solid->cells;
    for (int c = 0; c < d->nCells; c++) {
        const Stabiliser stabiliser = stabiliserOf(solid, c);
        const double stress = d->operations->cells->stabilise(
            d, c, solid->u, &stabiliser, cells->slips ? cells->slips + cells->nodeStart[c] : NULL,
            solid->forces.stress);
        if (cells->strengths)
            cells->strengths[c] = stress;
    }
}

// The root mean square of the von Mises stress, if the cell has flowed in this step; else zero.
static double flowStressOf(const Solid *solid, int cell, double *spareState)
{
    const int first = solid->d->pointStart[cell], end = solid->d->pointStart[cell + 1];
    const size_t size = (size_t)solid->laws.stateSize;
    const Material *material = materialAt(solid, cell);
    if (memcmp(solid->pointState + (size_t)first * size,
               solid->old.pointState + (size_t)first * size,
               (size_t)(end - first) * size * sizeof(double)) == 0)
        return 0;
    Workspace work;
    double square = 0;
    bool hasFlowed = false;
    for (int point = first; point < end; point += BATCH_SIZE) {
        respondBetween(solid, point, end, solid->time.step, spareState, NULL, &work);
        for (int i = 0; i < work.batch.count; i++) {
            hasFlowed |= hasLeftElasticity(material, work.gradients[i], work.stresses[i]);
            square += pow(vonMises(symmetricPart(
                              cauchyStress(material->law, work.gradients[i], work.stresses[i]))),
                          2);
        }
    }
    return hasFlowed ? fmax(sqrt(square / (end - first)), DBL_MIN) : 0;
}

void acceptStabilisers(const Solid *solid)
{
    const Cells *cells = solid->cells;
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    for (int c = 0; c < solid->d->nCells; c++) {
        const Law *law = materialAt(solid, c)->law;
        const double flowStress =
            canYield(law) && !law->hardening ? flowStressOf(solid, c, spareState) : 0;
        if (flowStress > 0)
            cells->oldStrengths[c] = flowStress;
        else if (law->hardening && cells->strengths[c] > stabiliserOf(solid, c).strength)
            cells->oldStrengths[c] = cells->strengths[c];
    }
    release(spareState);
    memcpy(cells->oldSlips, cells->slips,
           (size_t)cells->nodeStart[solid->d->nCells] * sizeof(Vector));
}
