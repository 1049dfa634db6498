#include "solid/cells/confinement.h"

#include "solid/stressForces.h"

// Its least width over its greatest, in the solved directions.
static double slendernessOf(const Discretisation *d, int cell)
{
    Tensor spread = {0};
    double squares[3];
    for (int p = d->pointStart[cell]; p < d->pointStart[cell + 1]; p++) {
        const Vector arm =
            inSpace(&d->mesh->space, subtract(d->sites[p].position, linearValueOf(d, cell).moment));
        spread = addOuter(spread, arm, arm);
    }
    symmetricEigen(3, (double *)&spread, squares);
    return sqrt(fmax(squares[3 - d->mesh->space.nDimensions], 0) / squares[2]);
}

// The pressure less the von Mises stress, in shear moduli.
static double excessPressure(const Solid *solid, int cell, const Workspace *work, int i)
{
    const Material *material = materialAt(solid, cell);
    const Tensor stress = cauchyStress(material->law, work->gradients[i], work->stresses[i]);
    return (-trace(stress) / 3 - vonMises(symmetricPart(stress))) / material->shearModulus;
}

// A cube buckles at 4μ, a tetrahedron at 1.6μ, and a cell that is eight times as long as wide at
// 0.3μ.
static bool hasConfinedPolynomials(const Solid *solid, double *spareState)
{
    const Discretisation *d = solid->d;
    Workspace work;
    for (int c = 0; c < d->nCells; c++) {
        respondBetween(solid, d->pointStart[c], d->pointStart[c] + 1, solid->time.step, spareState,
                       NULL, &work);
        const double excess = excessPressure(solid, c, &work, 0);
        if (excess > 1 || (excess > 0 && excess > 2 * slendernessOf(d, c)))
            return true;
    }
    return false;
}

static bool hasConfinedCentres(const Solid *solid, double *spareState)
{
    Workspace work;
    for (int first = 0; first < solid->d->nCells; first += BATCH_SIZE) {
        respondInCells(solid, first, solid->time.step, spareState, &work);
        for (int i = 0; i < work.batch.count; i++)
            if (excessPressure(solid, first + i, &work, i) > 1)
                return true;
    }
    return false;
}

bool isConfined(const Solid *solid)
{
    if (!isFiniteStrain(solid))
        return false;
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    const bool isNear = solid->cells ? hasConfinedPolynomials(solid, spareState)
                                     : hasConfinedCentres(solid, spareState);
    release(spareState);
    return onAnyRank(isNear);
}
