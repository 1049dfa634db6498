#include "solidModels/residual.h"

#include <float.h>

#include "solidModels/consistentLoads.h"
#include "solidModels/joints.h"
#include "solidModels/pores.h"
#include "solidModels/supports.h"

static void subtractInertia(const Solid *solid, Vector *forces, Balance *balance)
{
    const Discretisation *d = solid->d;
    for (int node = 0; (isDynamic(solid) || solid->damping > 0) && node < d->nNodes; node++) {
        if (d->volume[node] == 0)
            continue;
        const Vector inertia = keepFree(
            solid, node,
            inertialPart(d, node,
                         scale(solid->mass[node],
                               addScaled(rateAt(solid, &solid->acceleration, node), solid->damping,
                                         rateAt(solid, &solid->velocity, node)))));
        forces[node] = subtract(forces[node], inertia);
        balance->applied += magnitude(inertia);
        balance->roundOff += massStiffness(solid, node) *
                             (magnitude(solid->u[node]) + magnitude(solid->past.u[node]));
    }
}

static Vector loadOnNode(const Solid *solid, int node)
{
    const Discretisation *d = solid->d;
    if (solid->nodeLoad)
        return solid->nodeLoad[node];
    return node < d->nCells ? solid->bodyForce[node]
           : node < sampleCount(d)
               ? add(givenForce(solid, node - d->nCells), jointForce(solid, node - d->nCells))
               : (Vector){0};
}

// Heat and pore pressure load a free body too, though they leave no reaction. Only a small share of
// them counts, since a thin part bends under far less.
static double inherentForces(const Solid *solid)
{
    const Discretisation *d = solid->d;
    double sum = 0;
    for (int node = d->nCells; solid->isInfluenced && node < sampleCount(d); node++) {
        const Material *material = materialAt(solid, node);
        const Locality at = localityOfNode(solid, node);
        sum += (material->shearModulus * fabs(thermalStrain(material->influences, &at)) +
                fabs(at.porePressure)) *
               magnitude(d->flux[d->firstSurface + node - d->nCells].area);
    }
    return 1e-3 * sum;
}

static void addHeldCells(const Solid *solid, Vector *forces, Balance *balance)
{
    for (int i = 0; i < solid->nHeldCells; i++) {
        const int cell = solid->heldCells[i].cell;
        const Vector force = heldCellForce(solid, &solid->heldCells[i]);
        if (cell < 0)
            continue;
        forces[cell] = add(forces[cell], force);
        // The spring's own force says nothing until it is nearly in place.
        balance->carried += magnitude(solid->stressForce[cell]);
        balance->roundOff += heldCellStiffness(solid, cell) * magnitude(solid->u[cell]);
    }
}

static void addLoads(const Solid *solid, Vector *forces, Balance *balance)
{
    const Discretisation *d = solid->d;
    for (int node = 0; node < d->nNodes; node++)
        forces[node] =
            keepFree(solid, node, add(solid->stressForce[node], loadOnNode(solid, node)));
    if (bondsDisplacement(d))
        sumOverBonds(d, NULL, (double *)forces, 3);
    subtractInertia(solid, forces, balance);
    for (int c = 0; c < d->nCells; c++) {
        balance->applied += magnitude(solid->bodyForce[c]);
        if (isFinite(solid) &&
            !(determinant(deformation(gradientInCell(d, c, solid->u, solid->gradients))) > 0))
            forces[c].c[0] = NAN;
    }
    // A unit cell's strain loads it as a stress on its sides would.
    if (thisRank() == 0)
        balance->applied += solid->material.modulus *
                            sqrt(doubleDot(d->macroGradient, d->macroGradient)) *
                            pow(solid->cellSize, 2) * pow(d->mesh->nCellsInAll, 2.0 / 3);
    balance->carried = balance->applied + inherentForces(solid);
    for (int k = 0; k < d->firstInterface; k++) {
        balance->applied += magnitude(solid->appliedForce[k]);
        balance->carried +=
            fmax(magnitude(solid->appliedForce[k]), magnitude(surfaceForce(solid, k)));
    }
    if (solid->consistentLoads) {
        balance->applied += solid->consistentLoads->appliedMoments;
        balance->carried += solid->consistentLoads->carried;
    }
    for (int node = 0; solid->holds && solid->nConstraints > 0 && node < d->nNodes; node++)
        balance->carried +=
            trace(solid->holds[node].byArea) > 0 ? 0 : magnitude(solid->reaction[node]);
}

Balance findResidual(Solid *solid, double *residual)
{
    const Discretisation *d = solid->d;
    Vector *forces = NEW(Vector, localCount(d->halo));
    d->operations->findNodeGradients(d, solid->u, solid->gradients);
    Balance balance = {.roundOff = findStressForces(solid, solid->step)};
    // A law that works on F cannot resolve strains below round-off, so its modulus counts as a
    // stress.
    for (int point = 0; isFinite(solid) && point < d->nFlux; point++)
        balance.roundOff += materialOfPoint(solid, point)->modulus * magnitude(d->flux[point].area);
    if (solid->joints) {
        poseJoints(solid);
        balance.roundOff += findJointForces(solid, NULL);
    }
    addLoads(solid, forces, &balance);
    addHeldCells(solid, forces, &balance);
    relieveInertia(solid, forces);
    if (solid->pressure)
        balance.roundOff += addPressureResidual(solid, residual);
    if (solid->pores)
        balance.roundOff += addPoreResidual(solid, residual);
    for (int node = 0, size = blockSize(solid); node < d->nNodes; node++) {
        packNode(solid, forces[node], residual, node);
        double square = 0;
        for (int i = 0; solid->withheld && i < size; i++)
            residual[node * size + i] -= solid->withheldShare * solid->withheld[node * size + i];
        for (int i = 0; i < size; i++)
            square += residual[node * size + i] * residual[node * size + i];
        balance.squares += square;
        balance.imbalance += sqrt(square);
        balance.roundOff += solid->stiffness[node] * magnitude(solid->u[node]);
    }
    balance.roundOff *= 2 * DBL_EPSILON;
    sumOverRanks((double *)&balance, sizeof balance / sizeof(double));
    release(forces);
    return balance;
}

void recallForces(Solid *solid)
{
    const Rate rate = solid->surfaceVelocity;
    solid->surfaceVelocity = (Rate){.velocity = 1};
    solid->d->operations->findNodeGradients(solid->d, solid->u, solid->gradients);
    findStressForces(solid, NO_TIME);
    solid->surfaceVelocity = rate;
}
