#include "solid/surroundings.h"

#include "solid/materialPoints.h"

// The side of a cube, a square or a line of each cell's size in the solved directions.
static double *findLengths(const Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    const int nDimensions = mesh->space.nDimensions;
    double *values = NEW(double, poly->nCells);
    for (int f = 0; nDimensions < 3 && f < poly->nFaces; f++) {
        const double shadow =
            fabs(dot(mesh->faceArea[f], mesh->space.basis[nDimensions == 2 ? 2 : 0])) / 2;
        values[poly->owner[f]] += shadow;
        if (f < poly->nInternalFaces)
            values[poly->neighbour[f]] += shadow;
    }
    for (int c = 0; c < poly->nCells; c++)
        values[c] = nDimensions == 3   ? cbrt(mesh->volume[c])
                    : nDimensions == 2 ? sqrt(values[c])
                                       : mesh->volume[c] / values[c];
    return values;
}

void measureCellLengths(Solid *solid)
{
    const Discretisation *d = solid->d;
    if (!solid->laws.seeSurroundings)
        return;
    solid->scales.cellLengths = NEW(double, localCount(d->halo));
    double *lengths = findLengths(solid->mesh);
    for (int node = 0; node < d->nNodes; node++)
        solid->scales.cellLengths[node] = lengths[cellOfNode(d, node)];
    updateGhosts(d->halo, solid->scales.cellLengths, sizeof(double));
    release(lengths);
}

static MaterialPoint pointOf(const Solid *solid, int item, bool isCell)
{
    return isCell ? materialPointOfNode(solid, item) : materialPointAt(solid, solid->d, item);
}

static double startTemperatureOf(const Solid *solid, int item, bool isCell)
{
    Solid before = *solid;
    before.scalars.slots[TEMPERATURE].values = solid->scalars.slots[TEMPERATURE].start;
    return pointOf(&before, item, isCell).temperature;
}

static Vector displacementAt(const Solid *solid, const MaterialPoint *at, Tensor gradient)
{
    if (at->left != at->right)
        return addScaled(scale(at->leftWeight, solid->u[at->left]), 1 - at->leftWeight,
                         solid->u[at->right]);
    return add(solid->u[at->left],
               apply(gradient, subtract(at->position, nodePosition(solid->d, at->left))));
}

Surroundings surroundingsOf(const Solid *solid, int item, bool isCell, Tensor gradient)
{
    const MaterialPoint at = pointOf(solid, item, isCell);
    const Scalar *temperature = &solid->scalars.slots[TEMPERATURE];
    return (Surroundings){
        isFiniteStrain(solid) ? add(at.position, displacementAt(solid, &at, gradient))
                              : at.position,
        (solid->scales.cellLengths[at.left] + solid->scales.cellLengths[at.right]) / 2,
        at.temperature,
        temperature->values ? startTemperatureOf(solid, item, isCell) : 0,
        placeInFile(solid->mesh->poly->cellSites, isCell ? item : cellOfPoint(solid->d, item)),
        solid->old.when.step > 0,
        temperature->conditions != NULL};
}

Surroundings smallestCellOf(const Solid *solid, int material)
{
    double *lengths = findLengths(solid->mesh);
    Least least = NONE_YET;
    // Single precision keeps round-off, which depends on the ranks, from choosing among equals.
    for (int c = 0; c < solid->d->nCells; c++)
        if (solid->d->materialOf[c] == material)
            keepLeast(&least, (float)lengths[c], solid->mesh->cellCentre[c]);
    release(lengths);
    least = leastOfAll(least);
    return (Surroundings){.position = least.position, .length = least.value};
}
