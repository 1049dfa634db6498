#include "solid/loads/solvability.h"

#include "solid/meanStress.h"

// A sharp tip leaves a cell or two between free faces, and those carry no bending.
enum { THIN_CELLS_ALLOWED = 2 };

// Finds where, if it is.
static bool isTooThin(const Solid *solid, Vector *position)
{
    const Discretisation *d = solid->d;
    if (solid->mesh->space.nDimensions == 1 || hasCellPolynomials(d))
        return false;
    double nThin = 0;
    Least where = NONE_YET;
    int *latest = NEW(int, d->nCells),
        *earlier = NEW(int, d->nSurfaceFaces); // free faces, plus one
    for (int k = 0; k < d->firstInterface; k++) {
        const FluxPoint *face = &d->flux[d->firstSurface + k];
        if (!isFreeAcross(solid, k))
            continue;
        for (int other = latest[face->left]; other > 0; other = earlier[other - 1]) {
            if (dot(unit(face->area), unit(d->flux[d->firstSurface + other - 1].area)) > -0.95)
                continue;
            nThin++;
            keepLeast(&where, 0, d->mesh->cellCentre[face->left]);
        }
        earlier[k] = latest[face->left];
        latest[face->left] = k + 1;
    }
    release(latest);
    release(earlier);
    *position = leastOfAll(where).position;
    nThin = globalSum(nThin);
    return nThin > THIN_CELLS_ALLOWED || nThin >= solid->mesh->nCellsInAll;
}

bool isOneCellThick(const Solid *solid)
{
    return isTooThin(solid, &(Vector){0});
}

void checkThickness(const Solid *solid)
{
    Vector position;
    if (isTooThin(solid, &position))
        failAt(
            (Place){solid->mesh->poly->folder, 0},
            "the mesh is one cell thick between two free surfaces at %s, and so cannot carry "
            "bending. Use at least two cells through the thickness, or make those patches empty. "
            "Only hybrid volumes need no more than one",
            vectorText(position));
}

void checkRoomToSwell(const Solid *solid)
{
    const Discretisation *d = solid->d;
    if (!meanStressScalar(solid) && solid->inCells.perCell == 0)
        return;
    double *nFree = NEW(double, solid->bodies.count);
    for (int node = 0; node < d->nCells + d->firstInterface; node++)
        nFree[bodyOfNode(solid, node)] +=
            node < d->nCells ? isfinite(materialAt(solid, node)->law->bulkModulus) != 0
                             : isFreeAcross(solid, node - d->nCells);
    sumOverRanks(nFree, solid->bodies.count);
    for (int body = 0; body < solid->bodies.count; body++)
        if (nFree[body] == 0)
            failAt(solid->fieldPlace,
                   "an incompressible body is held on its whole surface, so nothing decides its "
                   "pressure. Free a patch, or give it a nu below 0.5");
    release(nFree);
}
