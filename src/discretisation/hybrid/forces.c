#include "discretisation/hybrid/forces.h"

#include "discretisation/hybrid/hybrid.h"
#include "discretisation/hybrid/nodes.h"
#include "discretisation/hybrid/values.h"

static void spreadHybridValues(const Discretisation *d, Vector *values)
{
    const Hybrid *h = d->data;
    updateGhosts(d->halo, values, sizeof *values);
    for (int k = d->firstInterface; k < d->nSurfaceFaces; k++)
        values[d->nCells + k] = values[h->faces[d->surfaceFace[k]].mean];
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

// No gradient is shared between cells.
static void findNoGradients(const Discretisation *d, const Vector *u, Tensor *gradients)
{
    (void)d, (void)u, (void)gradients;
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

static Vector workConjugate(const Tensor *modes, const NodeShape *shape)
{
    Vector sum = {0};
    for (int m = 0; m < MOST_MODES; m++)
        sum = add(sum, apply(modes[m], shape->gradient[m]));
    return sum;
}

// `modes` are the integrals of ψ times the stress.
static double scatterModes(const Space *space, HybridCell cell, const Tensor *modes, Vector *forces)
{
    double sizes = 0;
    for (int i = 0; i < cell.count; i++) {
        Vector force = workConjugate(modes, &cell.shapes[i]);
        for (int m = 0; space->axisymmetric && m < 3; m++)
            force = addScaled(force,
                              cell.shapes[i].hoop[m] *
                                  dot(space->basis[2], apply(modes[m], space->basis[2])),
                              space->basis[0]);
        forces[cell.nodes[i]] = subtract(forces[cell.nodes[i]], force);
        sizes += fabs(force.c[0]) + fabs(force.c[1]) + fabs(force.c[2]);
    }
    return sizes;
}

KERNEL static double scatterStresses(const Discretisation *d, int first, int count,
                                     const Tensor *stresses, Vector *forces)
{
    Tensor modes[MOST_MODES] = {0};
    double sizes = 0;
    for (int i = 0; i < count; i++) {
        const Site *site = &d->sites[first + i];
        const HybridCell cell = hybridCell(d, site->cell);
        const Vector xi = principalCoordinates(cell.frame, site->position);
        for (int m = 0; m < MOST_MODES; m++)
            modes[m] = tensorAddScaled(modes[m], site->volume * (m ? xi.c[m - 1] : 1), stresses[i]);
        if (i + 1 < count && site->cell == site[1].cell)
            continue;
        sizes += scatterModes(&d->mesh->space, cell, modes, forces);
        memset(modes, 0, sizeof modes);
    }
    return sizes;
}

// The jumps j are the nodes' values less q's, and G − ∇q is their gradient. A force that resists a
// jump acts on its node, and back through q on all the others.
static void stabiliseCell(HybridCell cell, const Vector *u, double modulus, Vector *forces)
{
    Vector coefficients[MOST_MONOMIALS], onMonomials[MOST_MONOMIALS] = {0}, onMean = {0};
    Tensor curl[MOST_MODES] = {0};
    findCoefficients(cell, u, coefficients);
    for (int i = 0; i < cell.count; i++) {
        const Vector jump = jumpOf(cell, u, coefficients, MOST_MONOMIALS, i);
        for (int m = 0; m < MOST_MODES; m++)
            curl[m] = addOuter(curl[m], jump, cell.shapes[i].gradient[m]);
    }
    for (int i = 0; i < cell.count; i++) {
        const NodeShape *s = &cell.shapes[i];
        const Vector force = addScaled(
            scale(modulus * CURL_FACTOR * cell.frame->volume, workConjugate(curl, s)),
            modulus * JUMP_FACTOR * s->area,
            apply(cell.frame->jumpWeight, jumpOf(cell, u, coefficients, MOST_MONOMIALS, i)));
        forces[cell.nodes[i]] = subtract(forces[cell.nodes[i]], force);
        onMean = addScaled(onMean, s->mean, force);
        for (int k = 0; k < MOST_MONOMIALS; k++)
            onMonomials[k] = addScaled(onMonomials[k], s->trace[k], force);
    }
    for (int i = 0; i < cell.count; i++) {
        Vector *force = &forces[cell.nodes[i]];
        *force = addScaled(*force, i == cell.count - 1, onMean);
        for (int k = 0; k < MOST_MONOMIALS; k++)
            *force = addScaled(*force, cell.shapes[i].coefficient[k], onMonomials[k]);
    }
}

// Each cell goes with its first point.
KERNEL static void stabilise(const Discretisation *d, int first, int count, const Vector *u,
                             const double *moduli, Tensor *stresses, Vector *forces)
{
    (void)stresses;
    for (int point = first; point < first + count; point++) {
        const int cell = d->sites[point].cell;
        if (d->pointStart[cell] == point)
            stabiliseCell(hybridCell(d, cell), u, moduli[cell], forces);
    }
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

const Operations hybridOperations = {addHybridNodes,  buildHybrid,      spreadHybridValues,
                                     findNoGradients, findGradients,    stabilise,
                                     scatterStresses, measureStiffness, &hybridCellOperations};
