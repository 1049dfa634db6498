#include "solid/residual.h"

#include <float.h>

#include "discretisation/ties.h"
#include "solid/cells/cells.h"
#include "solid/interfaces/interfaces.h"
#include "solid/loads/consistentLoads.h"
#include "solid/loads/freeMotions.h"
#include "solid/loads/heldCells.h"
#include "solid/loads/loads.h"
#include "solid/materialPoints.h"
#include "solid/stressForces.h"
#include "solid/timeSchemes.h"
#include "solid/unknowns.h"

static void subtractInertia(const Solid *solid, Vector *forces, Balance *balance)
{
    const Discretisation *d = solid->d;
    for (int node = 0; (isDynamic(solid) || solid->time.massDamping > 0) && node < d->nNodes;
         node++) {
        if (solid->mass[node] == 0)
            continue;
        const Vector inertia =
            keepFree(solid, node,
                     inertialPart(d, node,
                                  scale(solid->mass[node],
                                        addScaled(rateAt(solid, &solid->time.acceleration, node),
                                                  solid->time.massDamping,
                                                  rateAt(solid, &solid->time.velocity, node)))));
        // Cells with polynomials have put theirs among the loads.
        if (!solid->cells)
            forces[node] = subtract(forces[node], inertia);
        balance->applied += magnitude(inertia);
        balance->roundOff += massStiffness(solid, node) *
                             (magnitude(solid->u[node]) + magnitude(solid->old.u[node]));
    }
}

static Vector loadOnNode(const Solid *solid, int node)
{
    const Discretisation *d = solid->d;
    if (solid->forces.onNodes)
        return add(solid->forces.onNodes[node], interfaceForceOnNode(solid, node));
    return node < d->nCells ? solid->loads.bodyForce[node]
           : node < sampleCount(d)
               ? add(givenForce(solid, node - d->nCells), interfaceForce(solid, node - d->nCells))
               : (Vector){0};
}

// A free strain or a scalar unknown loads a free body too, though it leaves no reaction. Only a
// small share of that counts, since a thin part bends under far less. The stress that the free
// strain cancels leaves its round-off, in the face and in the cell.
static void addInherentForces(const Solid *solid, Balance *balance)
{
    const Discretisation *d = solid->d;
    for (int node = d->nCells; solid->laws.needPoints && node < sampleCount(d); node++) {
        const Material *material = materialAt(solid, node);
        const MaterialPoint at = materialPointOfNode(solid, node);
        const Tensor strain = freeStrain(material->wrappers, &at);
        const Wrapper *presser = wrapperWithUnknown(material->wrappers);
        const double size = sqrt(doubleDot(strain, strain)),
                     area = magnitude(d->flux[d->firstSurface + node - d->nCells].area);
        balance->carried += 1e-3 * area *
                            (material->shearModulus * size / sqrt(3) +
                             (presser ? fabs(at.scalars[presser->slot]) : 0));
        balance->roundOff += 2 * material->modulus * size * area;
    }
}

static void addHeldCells(const Solid *solid, Vector *forces, Balance *balance)
{
    for (int i = 0; i < solid->supports.nHeldCells; i++) {
        const int cell = solid->supports.heldCells[i].cell;
        const Vector force = heldCellForce(solid, &solid->supports.heldCells[i]);
        if (cell < 0)
            continue;
        forces[cell] = add(forces[cell], force);
        // The spring's own force says nothing until it is nearly in place.
        balance->carried += magnitude(solid->forces.stress[cell]);
        balance->roundOff += heldCellStiffness(solid, cell) * magnitude(solid->u[cell]);
    }
}

static void addLoads(const Solid *solid, Vector *forces, Balance *balance)
{
    const Discretisation *d = solid->d;
    for (int node = 0; node < d->nNodes; node++)
        forces[node] =
            keepFree(solid, node, add(solid->forces.stress[node], loadOnNode(solid, node)));
    if (bondsDisplacement(d))
        sumOverBonds(d, NULL, (double *)forces, 3);
    subtractInertia(solid, forces, balance);
    for (int c = 0; c < d->nCells; c++) {
        balance->applied += magnitude(solid->loads.bodyForce[c]);
        if (isFiniteStrain(solid) &&
            !(determinant(deformation(gradientInCell(d, c, solid->u, solid->gradients))) > 0))
            forces[c].c[0] = NAN;
    }
    balance->applied += solid->loads.macroForce / rankCount();
    balance->carried = balance->applied;
    addInherentForces(solid, balance);
    for (int k = 0; k < d->firstInterface; k++) {
        balance->applied += magnitude(solid->forces.applied[k]);
        balance->carried +=
            fmax(magnitude(solid->forces.applied[k]), magnitude(surfaceForce(solid, k)));
    }
    if (solid->loads.consistent) {
        balance->applied += solid->loads.consistent->appliedMoments + solid->cells->rotaryInertia;
        balance->carried += solid->loads.consistent->carried;
    }
    for (int node = 0;
         solid->supports.holds && solid->supports.nConstraints > 0 && node < d->nNodes; node++)
        balance->carried += trace(solid->supports.holds[node].byArea) > 0
                                ? 0
                                : magnitude(solid->forces.reaction[node]);
}

static void addCellUnknowns(const Solid *solid, double *residual, Balance *balance)
{
    const int first = solid->d->nNodes * blockSize(solid);
    for (int i = first; i < unknownCount(solid); i++) {
        residual[i] = solid->inCells.residual[i - first];
        if (solid->loads.rampedResidual)
            residual[i] -= solid->loads.rampLeft * solid->loads.rampedResidual[i];
        balance->squares += residual[i] * residual[i];
        balance->imbalance += fabs(residual[i]);
    }
}

Balance findResidual(Solid *solid, double *residual)
{
    const Discretisation *d = solid->d;
    Vector *forces = NEW(Vector, localCount(d->halo));
    d->operations->findNodeGradients(d, solid->u, solid->gradients);
    Balance balance = {.roundOff = findStressForces(solid, solid->time.step)};
    // A law that works on F cannot resolve strains below round-off, so its modulus counts as a
    // stress.
    for (int point = 0; isFiniteStrain(solid) && point < d->nFlux; point++)
        balance.roundOff +=
            (solid->cells ? materialAt(solid, d->flux[point].left) : materialOfPoint(solid, point))
                ->modulus *
            magnitude(d->flux[point].area);
    if (solid->interfaces) {
        poseInterfaces(solid);
        balance.roundOff += findInterfaceForces(solid, NULL);
    }
    addLoads(solid, forces, &balance);
    addHeldCells(solid, forces, &balance);
    relieveInertia(solid, forces);
    for (int node = 0; hasScalarUnknowns(solid) && node < d->nNodes; node++)
        residual[scalarRow(solid, node)] = 0;
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        balance.roundOff += s->equation->addResidual(s->owner, residual);
    for (int node = 0, size = blockSize(solid); node < d->nNodes; node++) {
        packNode(solid, forces[node], residual, node);
        double square = 0;
        for (int i = 0; solid->loads.rampedResidual && i < size; i++)
            residual[node * size + i] -=
                solid->loads.rampLeft * solid->loads.rampedResidual[node * size + i];
        for (int i = 0; i < size; i++)
            square += residual[node * size + i] * residual[node * size + i];
        balance.squares += square;
        balance.imbalance += sqrt(square);
        balance.roundOff += solid->scales.stiffness[node] * magnitude(solid->u[node]);
    }
    addCellUnknowns(solid, residual, &balance);
    balance.roundOff *= 2 * DBL_EPSILON;
    sumOverRanks((double *)&balance, sizeof balance / sizeof(double));
    release(forces);
    return balance;
}

void recallForces(Solid *solid)
{
    const Rate rate = solid->time.surfaceVelocity;
    solid->time.surfaceVelocity = (Rate){.velocity = 1};
    solid->d->operations->findNodeGradients(solid->d, solid->u, solid->gradients);
    findStressForces(solid, NO_TIME);
    solid->time.surfaceVelocity = rate;
}
