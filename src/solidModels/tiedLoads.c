// Where cells or surface faces are tied, their loads and supports pass to the nodes that they
// follow, and those nodes' reactions pass back to the faces.
#include "solidModels/consistentLoads.h"

// Rollers that differ by under about 20 degrees count as one curved roller, not as a corner.
static const double sameDirection = 0.03;

// The nodes that bear a surface face, with their shares as forces. `own` is room for one.
static Form feetOf(const Discretisation *d, int surfaceFace, Term *own)
{
    *own = (Term){.node = d->nCells + surfaceFace, .force = 1};
    return isTied(d, d->nCells + surfaceFace) ? formOf(&d->nodeForms, d->nCells + surfaceFace)
                                              : (Form){own, 1};
}

static double areaOf(const Discretisation *d, int surfaceFace)
{
    return magnitude(d->flux[d->firstSurface + surfaceFace].area);
}

void addDemand(Demand *sum, Demand demand)
{
    sum->fixed = tensorAddScaled(sum->fixed, 1, demand.fixed);
    sum->displacement = add(sum->displacement, demand.displacement);
}

// To a projector, and the displacement that meets the sum best.
static Demand settle(Demand sum, double cutOff)
{
    const Tensor solver = trace(sum.fixed) > 0 ? pseudoInverse(sum.fixed, cutOff) : (Tensor){0};
    return (Demand){product(solver, sum.fixed), apply(solver, sum.displacement)};
}

Demand demandOf(const Hold *hold)
{
    Demand sum = hold->rough;
    addDemand(&sum, settle(hold->exact, 1e-6));
    return settle(sum, sameDirection);
}

static void addFaceHolds(Solid *solid, int patch, int k)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    const int face = d->surfaceFace[k];
    Term own;
    const Form feet = feetOf(d, k, &own);
    for (const Term *t = feet.terms; t < feet.terms + feet.count; t++)
        solid->holds[t->node].byArea = tensorAddScaled(
            solid->holds[t->node].byArea, t->force * areaOf(d, k), solid->loads[k].fixed);
    for (int i = poly->faceStart[face]; d->vertexNode && i < poly->faceStart[face + 1]; i++) {
        const int point = poly->facePoints[i];
        const FaceLoad load = solid->conditions[patch].isPerFace
                                  ? solid->loads[k]
                                  : loadAtPoint(solid, patch, k, point);
        Hold *hold = &solid->holds[d->vertexNode[point]];
        addDemand(same(poly->patches[patch].type, "symmetryPlane") ? &hold->exact : &hold->rough,
                  (Demand){load.fixed, inSpace(&d->mesh->space, load.displacement)});
    }
}

Demand constraintAt(const Solid *solid, const PointConstraint *c, Vector position)
{
    const Vector given = vectorLoadAt(&c->displacement, 0, position, solid->moment);
    return (Demand){c->fixed, apply(c->fixed, checkedInSpace(&solid->mesh->space, given,
                                                             1e-14 * solid->mesh->size,
                                                             "displacement", c->dict->place))};
}

static void addConstraint(Solid *solid, const PointConstraint *c)
{
    for (const int *point = c->points; point < c->points + c->nPoints; point++) {
        Hold *hold = &solid->holds[solid->d->vertexNode[*point]];
        addDemand(&hold->exact, constraintAt(solid, c, solid->mesh->poly->points[*point]));
        hold->nConstraints++;
    }
}

void checkConstraintIsMet(const Solid *solid, const PointConstraint *c, int point, const Hold *hold)
{
    const Vector asked = constraintAt(solid, c, solid->mesh->poly->points[point]).displacement,
                 given = demandOf(hold).displacement;
    if (magnitude(subtract(apply(c->fixed, given), asked)) >
        0.01 * magnitude(given) + 1e-14 * solid->mesh->size)
        failAt(c->dict->place,
               "'%s' moves the point at %s otherwise than a patch or another constraint does. "
               "Leave that point, or that direction, to one of them",
               c->dict->name, vectorText(solid->mesh->poly->points[point]));
}

// A point takes the mean of its faces' normals and values, which is wrong at a patch's edge.
static void warnOfRoughPatch(const Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    const Condition *condition = &solid->conditions[patch];
    Tensor sum = {0};
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++)
        if (d->flux[d->firstSurface + k].isRoller)
            sum = tensorAddScaled(sum, 1, solid->loads[k].fixed);
    sumOverRanks((double *)&sum, 9);
    const Place place = condition->dict ? condition->dict->place : condition->patch->place;
    if (doubleDot(sum, sum) < (1 - 1e-6) * trace(sum) * trace(sum))
        warnAt(place,
               "under %s the curved roller '%s' resists sliding at its edges. If the solid slides "
               "along it, use cellCentred",
               d->method.name, condition->patch->name);
    if (onAnyRank(condition->isPerFace))
        warnAt(place,
               "under %s the points at the edge of '%s' take their faces' displacement, which is "
               "rough. Give it as an expression in D",
               d->method.name, condition->patch->name);
}

bool touchesConstraint(const Solid *solid, int surfaceFace)
{
    Term own;
    const Form feet = feetOf(solid->d, surfaceFace, &own);
    bool touches = false;
    for (int i = 0; solid->holds && solid->nConstraints > 0 && i < feet.count; i++)
        touches |= feet.terms[i].force != 0 && solid->holds[feet.terms[i].node].nConstraints > 0;
    return touches;
}

bool holdTiedNodes(Solid *solid)
{
    const Discretisation *d = solid->d;
    memset(solid->holds, 0, (size_t)localCount(d->halo) * sizeof(Hold));
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            if (trace(solid->loads[k].fixed) > 0)
                addFaceHolds(solid, p, k);
    for (int i = 0; i < solid->nConstraints; i++)
        addConstraint(solid, &solid->constraints[i]);
    sumGhosts(d->halo, (double *)solid->holds, sizeof(Hold) / sizeof(double));
    for (const PointConstraint *c = solid->constraints;
         c < solid->constraints + solid->nConstraints; c++)
        for (const int *point = c->points; point < c->points + c->nPoints; point++)
            checkConstraintIsMet(solid, c, *point, &solid->holds[d->vertexNode[*point]]);
    for (int p = 0; d->vertexNode && !solid->hasCheckedPatches && p < d->mesh->poly->nCommonPatches;
         p++)
        warnOfRoughPatch(solid, p);
    solid->hasCheckedPatches = true;
    // From here on it is the inverse, which shares out a reaction.
    for (Hold *hold = solid->holds; hold < solid->holds + localCount(d->halo); hold++)
        if (trace(hold->byArea) > 0)
            hold->byArea = pseudoInverse(hold->byArea, 1e-9);
    bool changed = false;
    for (int k = d->nSurfaceFaces; d->vertexNode && k < supportCount(solid); k++) {
        const Demand demand = demandOf(&solid->holds[d->nCells + k]);
        changed |= fabs(trace(demand.fixed) - trace(solid->loads[k].fixed)) > 0.5;
        solid->loads[k] = (FaceLoad){.fixed = demand.fixed, .displacement = demand.displacement};
        solid->mobility[k] = tensorAddScaled(d->mesh->space.projector, -1, demand.fixed);
    }
    return changed;
}

// A held face first takes the force of its own stress, which `faceForce` comes with, and then its
// share of what its nodes have left. A held node's inertia is left out.
void findReactions(Solid *solid)
{
    const Discretisation *d = solid->d;
    memset(solid->nodeLoad, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    memset(solid->surplus, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    memcpy(solid->nodeLoad, solid->bodyForce, (size_t)d->nCells * sizeof(Vector));
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const Vector given = givenForce(solid, k),
                     taken = apply(solid->loads[k].fixed, subtract(solid->faceForce[k], given));
        solid->nodeLoad[d->nCells + k] = given;
        solid->surplus[d->nCells + k] = scale(-1, taken);
        solid->faceForce[k] = add(given, taken);
    }
    collectForces(d, solid->nodeLoad);
    collectForces(d, solid->surplus);
    for (int node = d->nTied; node < d->nNodes; node++) {
        solid->reaction[node] =
            scale(-1, apply(solid->loads[node - d->nCells].fixed,
                            add(solid->stressForce[node], solid->nodeLoad[node])));
        solid->surplus[node] = add(solid->surplus[node], solid->reaction[node]);
    }
    updateGhosts(d->halo, solid->surplus, sizeof(Vector));
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        Term own;
        const Form feet = feetOf(d, k, &own);
        for (const Term *t = feet.terms;
             trace(solid->loads[k].fixed) > 0 && t < feet.terms + feet.count; t++)
            solid->faceForce[k] =
                addScaled(solid->faceForce[k], t->force * areaOf(d, k),
                          apply(solid->loads[k].fixed,
                                apply(solid->holds[t->node].byArea, solid->surplus[t->node])));
    }
}

// With tied nodes, it is what the faces have not taken of the nodes' reactions.
Vector constraintReaction(const Solid *solid)
{
    Vector sum = solid->consistentLoads ? solid->consistentLoads->anchorForce : (Vector){0};
    for (int node = 0; solid->reaction && node < solid->d->nNodes; node++)
        sum = add(sum, solid->reaction[node]);
    for (int k = 0; solid->reaction && k < solid->d->nSurfaceFaces; k++)
        sum = subtract(sum, subtract(solid->faceForce[k], givenForce(solid, k)));
    sumOverRanks(sum.c, 3);
    return sum;
}
