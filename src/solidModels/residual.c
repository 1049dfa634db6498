#include "solidModels/residual.h"

#include <float.h>

#include "core/memory.h"
#include "solidModels/supports.h"

// Returns the sum of the forces' sizes.
static double addStressForces(Solid *solid, Vector *forces)
{
    const Discretisation *d = solid->d;
    Tensor gradients[BATCH_SIZE], stresses[BATCH_SIZE];
    double sum = 0;
    for (int first = 0; first < d->nFlux; first += BATCH_SIZE) {
        const LawBatch batch = {.count =
                                    d->nFlux - first < BATCH_SIZE ? d->nFlux - first : BATCH_SIZE,
                                .gradient = gradients,
                                .stress = stresses};
        for (int i = 0; i < batch.count; i++)
            gradients[i] = gradientAtPoint(d, first + i, solid->u, solid->gradients);
        evaluateLaw(solid->material.law, &batch);
        for (int i = 0, point = first; i < batch.count; i++, point++) {
            const Vector force = forceAtPoint(d, point, &stresses[i]);
            const FluxPoint *p = &d->flux[point];
            forces[p->left] = add(forces[p->left], force);
            if (actsOnRight(d, point))
                forces[p->right] = subtract(forces[p->right], force);
            sum += fabs(force.c[0]) + fabs(force.c[1]) + fabs(force.c[2]);
        }
    }
    return sum;
}

static Vector supportForce(const Solid *solid, int k)
{
    const FaceLoad *load = &solid->loads[k];
    const int node = solid->d->nCells + k;
    const Vector velocity = scale(1 / solid->step, subtract(solid->u[node], solid->uOld[node]));
    return scale(-magnitude(solid->d->flux[solid->d->firstSurface + k].area),
                 add(apply(load->spring, solid->u[node]), apply(load->dashpot, velocity)));
}

static void addLoads(Solid *solid, Vector *forces, Balance *balance)
{
    const Discretisation *d = solid->d;
    for (int c = 0; c < d->nCells; c++) {
        forces[c] = add(forces[c], solid->bodyForce[c]);
        balance->applied += magnitude(solid->bodyForce[c]);
    }
    balance->carried = balance->applied;
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const int node = d->nCells + k;
        const Vector applied = appliedForce(solid, k);
        solid->surfaceForce[k] = scale(-1, forces[node]);
        balance->applied += magnitude(applied);
        balance->carried += fmax(magnitude(applied), magnitude(solid->surfaceForce[k]));
        forces[node] =
            keepFree(solid, node, add(forces[node], add(applied, supportForce(solid, k))));
    }
}

Balance findResidual(Solid *solid, double *residual)
{
    const Discretisation *d = solid->d;
    Vector *forces = NEW(Vector, d->nNodes);
    findNodeGradients(d, solid->u, solid->gradients);
    Balance balance = {.roundOff = addStressForces(solid, forces)};
    addLoads(solid, forces, &balance);
    relieveInertia(solid, forces);
    for (int node = 0; node < d->nNodes; node++) {
        packNode(solid, forces[node], residual, node);
        balance.imbalance += magnitude(inSpace(&d->mesh->space, forces[node]));
        balance.roundOff += solid->stiffness[node] * magnitude(solid->u[node]);
    }
    balance.roundOff *= 2 * DBL_EPSILON;
    sumOverRanks((double *)&balance, sizeof balance / sizeof(double));
    release(forces);
    return balance;
}
