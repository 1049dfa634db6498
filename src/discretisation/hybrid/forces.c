#include "discretisation/hybrid/forces.h"

#include "discretisation/hybrid/hybrid.h"
#include "discretisation/hybrid/nodes.h"
#include "discretisation/hybrid/values.h"

static void spreadHybridValues(const Discretisation *d, Vector *values)
{
    updateGhosts(d->halo, values, sizeof *values);
    for (int k = d->firstInterface; k < d->nSurfaceFaces; k++)
        values[d->nCells + k] = values[nodesOfSurfaceFace(d, k).mean];
}

static void findModes(const Space *space, HybridCell cell, const Vector *u, Tensor *modes)
{
    memset(modes, 0, MOST_MODES * sizeof *modes);
    for (int i = 0; i < cell.count; i++) {
        const Vector value = relativeValue(cell, u, i);
        for (int m = 0; m < MOST_MODES; m++)
            modes[m] = addOuter(modes[m], value, cell.shapes[i].gradient[m]);
    }
    for (int m = 0; space->axisymmetric && m < 3; m++) {
        double hoop = 0;
        for (int i = 0; i < cell.count; i++)
            hoop += cell.shapes[i].hoop[m] * dot(u[cell.nodes[i]], space->basis[0]);
        modes[m] = addOuter(modes[m], scale(hoop, space->basis[2]), space->basis[2]);
    }
}

static Tensor findFaceGradient(const Discretisation *d, int k, const Vector *u, Tensor inCell)
{
    const FaceSlopes *slopes = &((const Hybrid *)d->data)->faceSlopes[k];
    const Vector n = unit(d->flux[d->firstSurface + k].area);
    Tensor gradient = outer(apply(inCell, n), n);
    for (int i = 0; i < slopes->count; i++)
        gradient = addOuter(gradient, u[slopes->nodes[i]], slopes->weights[i]);
    return gradient;
}

// Means, without the hoop strain. The integration points do not need them.
static void findMeanGradients(const Discretisation *d, const Vector *u, Tensor *gradients)
{
    for (int c = 0; c < d->nCells; c++)
        gradients[c] = meanGradientOf(hybridCell(d, c), u);
    for (int k = 0; k < d->nSurfaceFaces; k++)
        gradients[d->nCells + k] = findFaceGradient(d, k, u, gradients[d->surfaceCell[k]]);
}

KERNEL static void findGradients(const Discretisation *d, int first, int count, const Vector *u,
                                 const Tensor *gradients, Tensor *results, Quad *jumps)
{
    (void)gradients, (void)jumps;
    Tensor modes[MOST_MODES];
    for (int i = 0; i < count; i++) {
        const Site *site = &d->sites[first + i];
        const HybridCell cell = hybridCell(d, site->cell);
        if (i == 0 || site->cell != site[-1].cell)
            findModes(&d->mesh->space, cell, u, modes);
        const Vector xi = principalCoordinates(cell.frame, site->position);
        results[i] = modes[0];
        FOR_EACH_AXIS (m)
            results[i] = tensorAddScaled(results[i], xi.c[m], modes[m + 1]);
    }
}

// Adds to the integrals of ψ times the stress.
static void addToModes(const Site *site, const CellFrame *frame, Tensor stress, Tensor *modes)
{
    const Vector xi = principalCoordinates(frame, site->position);
    for (int m = 0; m < MOST_MODES; m++)
        modes[m] = tensorAddScaled(modes[m], site->volume * (m ? xi.c[m - 1] : 1), stress);
}

static Vector workOfModes(const Space *space, const Tensor *modes, const NodeShape *shape)
{
    Vector work = workConjugate(modes, shape);
    for (int m = 0; space->axisymmetric && m < 3; m++)
        work =
            addScaled(work, shape->hoop[m] * dot(space->basis[2], apply(modes[m], space->basis[2])),
                      space->basis[0]);
    return work;
}

static double scatterModes(const Space *space, HybridCell cell, const Tensor *modes, Vector *forces)
{
    double sizes = 0;
    for (int i = 0; i < cell.count; i++) {
        const Vector force = workOfModes(space, modes, &cell.shapes[i]);
        forces[cell.nodes[i]] = subtract(forces[cell.nodes[i]], force);
        sizes += fabs(force.c[0]) + fabs(force.c[1]) + fabs(force.c[2]);
    }
    return sizes;
}

void integrateHybridStress(const Discretisation *d, int index, const Tensor *stresses, Vector *work)
{
    const HybridCell cell = hybridCell(d, index);
    Tensor modes[MOST_MODES] = {0};
    for (int p = d->pointStart[index]; p < d->pointStart[index + 1]; p++)
        addToModes(&d->sites[p], cell.frame, stresses[p - d->pointStart[index]], modes);
    for (int i = 0; i < cell.count; i++)
        work[i] = workOfModes(&d->mesh->space, modes, &cell.shapes[i]);
}

KERNEL static double scatterStresses(const Discretisation *d, int first, int count,
                                     const Tensor *stresses, Vector *forces)
{
    Tensor modes[MOST_MODES] = {0};
    double sizes = 0;
    for (int i = 0; i < count; i++) {
        const Site *site = &d->sites[first + i];
        const HybridCell cell = hybridCell(d, site->cell);
        addToModes(site, cell.frame, stresses[i], modes);
        if (i + 1 < count && site->cell == site[1].cell)
            continue;
        sizes += scatterModes(&d->mesh->space, cell, modes, forces);
        memset(modes, 0, sizeof modes);
    }
    return sizes;
}

// Round-off in the cell's translation reaches all of its nodes, so its own has the sum of theirs.
static void measureStiffness(const Discretisation *d, const double *moduli, double *stiffness)
{
    for (int c = 0; c < d->nCells; c++) {
        const HybridCell cell = hybridCell(d, c);
        for (int i = 0; i < cell.count; i++)
            for (int m = 0; m < MOST_MODES; m++) {
                const Vector g = cell.shapes[i].gradient[m];
                const double diagonal = moduli[d->materialOf[c]] * cell.frame->volume * dot(g, g);
                stiffness[cell.nodes[i]] += diagonal;
                stiffness[c] += diagonal;
            }
    }
}

const Operations hybridOperations = {addHybridNodes,    buildHybrid,      spreadHybridValues,
                                     findMeanGradients, findGradients,    NULL,
                                     scatterStresses,   measureStiffness, &hybridCellOperations};
