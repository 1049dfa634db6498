#include "solid/loads/heldCells.h"

#include "solid/loads/loads.h"

// Over a cell's own stiffness. The cell yields by the inverse of this, beside its own strain.
static const double springFactor = 1e5;

double heldCellStiffness(const Solid *solid, int node)
{
    for (int i = 0; i < solid->supports.nHeldCells; i++)
        if (solid->supports.heldCells[i].cell == node)
            return springFactor * solid->scales.stiffness[node];
    return 0;
}

Vector heldCellForce(const Solid *solid, const HeldCell *held)
{
    const Vector wanted = checkedInSpace(
        &solid->mesh->space, vectorLoadAt(&held->displacement, 0, held->centre, solid->time.moment),
        1e-14 * solid->mesh->size, "displacement", held->dict->place);
    return held->cell < 0 ? (Vector){0}
                          : scale(heldCellStiffness(solid, held->cell),
                                  subtract(wanted, solid->u[held->cell]));
}
