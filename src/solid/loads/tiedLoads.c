#include "solid/loads/tiedLoads.h"

#include "discretisation/ties.h"
#include "solid/loads/consistentLoads.h"
#include "solid/loads/loads.h"

// Rollers that differ by under about 20 degrees count as one curved roller, not as a corner.
static const double sameDirection = 0.03;

// The nodes that bear a surface face, with their shares as forces. `own` is room for one.
static Form bearingNodesOf(const Discretisation *d, int surfaceFace, Term *own)
{
    *own = (Term){.node = d->nCells + surfaceFace, .force = 1};
    return isTied(d, d->nCells + surfaceFace) ? formOf(&d->nodeForms, d->nCells + surfaceFace)
                                              : (Form){own, 1};
}

static double areaOf(const Discretisation *d, int surfaceFace)
{
    return magnitude(d->flux[d->firstSurface + surfaceFace].area);
}

void addPrescription(Prescription *sum, Prescription prescription)
{
    sum->fixed = tensorAddScaled(sum->fixed, 1, prescription.fixed);
    sum->displacement = add(sum->displacement, prescription.displacement);
}

// To a projector, and the displacement that meets the sum best.
static Prescription settle(Prescription sum, double cutOff)
{
    const Tensor solver = trace(sum.fixed) > 0 ? pseudoInverse(sum.fixed, cutOff) : (Tensor){0};
    return (Prescription){product(solver, sum.fixed), apply(solver, sum.displacement)};
}

Prescription prescriptionOf(const Hold *hold)
{
    Prescription sum = hold->rough;
    addPrescription(&sum, settle(hold->exact, 1e-6));
    return settle(sum, sameDirection);
}

static void addFaceHolds(Solid *solid, int patch, int k)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    const int face = d->surfaceFace[k];
    Term own;
    const Form bearing = bearingNodesOf(d, k, &own);
    for (const Term *t = bearing.terms; t < bearing.terms + bearing.count; t++)
        solid->supports.holds[t->node].byArea =
            tensorAddScaled(solid->supports.holds[t->node].byArea, t->force * areaOf(d, k),
                            solid->loads.faces[k].fixed);
    for (int i = poly->faceStart[face]; d->vertexNode && i < poly->faceStart[face + 1]; i++) {
        const int point = poly->facePoints[i];
        const FaceLoad load = solid->conditions[patch].isPerFace
                                  ? solid->loads.faces[k]
                                  : loadAtPoint(solid, patch, k, point);
        Hold *hold = &solid->supports.holds[d->vertexNode[point]];
        addPrescription(same(poly->patches[patch].type, "symmetryPlane") ? &hold->exact
                                                                         : &hold->rough,
                        (Prescription){load.fixed, inSpace(&d->mesh->space, load.displacement)});
    }
}

Prescription constraintAt(const Solid *solid, const PointConstraint *c, Vector position)
{
    Vector given = vectorLoadAt(&c->displacement, 0, position, solid->time.moment);
    if (solid->time.moment.isAnyTime)
        given = inSpace(&solid->mesh->space, given);
    return (Prescription){
        c->fixed,
        apply(c->fixed, checkedInSpace(&solid->mesh->space, given, 1e-14 * solid->mesh->size,
                                       "displacement", c->dict->place))};
}

static void addConstraint(Solid *solid, const PointConstraint *c)
{
    for (const int *point = c->points; point < c->points + c->nPoints; point++) {
        Hold *hold = &solid->supports.holds[solid->d->vertexNode[*point]];
        addPrescription(&hold->exact, constraintAt(solid, c, solid->mesh->poly->points[*point]));
        hold->nConstraints++;
    }
}

void checkConstraintIsMet(const Solid *solid, const PointConstraint *c, int point, const Hold *hold)
{
    const Vector asked = constraintAt(solid, c, solid->mesh->poly->points[point]).displacement,
                 given = prescriptionOf(hold).displacement;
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
            sum = tensorAddScaled(sum, 1, solid->loads.faces[k].fixed);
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
    const Form bearing = bearingNodesOf(solid->d, surfaceFace, &own);
    bool touches = false;
    for (int i = 0; solid->supports.holds && solid->supports.nConstraints > 0 && i < bearing.count;
         i++)
        touches |= bearing.terms[i].force != 0 &&
                   solid->supports.holds[bearing.terms[i].node].nConstraints > 0;
    return touches;
}

bool holdTiedNodes(Solid *solid)
{
    const Discretisation *d = solid->d;
    memset(solid->supports.holds, 0, (size_t)localCount(d->halo) * sizeof(Hold));
    for (int p = 0; p < d->mesh->poly->nCommonPatches; p++)
        for (int k = d->patchStart[p]; k < d->patchStart[p + 1]; k++)
            if (trace(solid->loads.faces[k].fixed) > 0)
                addFaceHolds(solid, p, k);
    for (int i = 0; i < solid->supports.nConstraints; i++)
        addConstraint(solid, &solid->supports.constraints[i]);
    sumGhosts(d->halo, (double *)solid->supports.holds, sizeof(Hold) / sizeof(double));
    for (const PointConstraint *c = solid->supports.constraints;
         c < solid->supports.constraints + solid->supports.nConstraints; c++)
        for (const int *point = c->points; point < c->points + c->nPoints; point++)
            checkConstraintIsMet(solid, c, *point, &solid->supports.holds[d->vertexNode[*point]]);
    for (int p = 0;
         d->vertexNode && !solid->supports.hasCheckedPatches && p < d->mesh->poly->nCommonPatches;
         p++)
        warnOfRoughPatch(solid, p);
    solid->supports.hasCheckedPatches = true;
    // From here on it is the inverse, which shares out a reaction.
    for (Hold *hold = solid->supports.holds; hold < solid->supports.holds + localCount(d->halo);
         hold++)
        if (trace(hold->byArea) > 0)
            hold->byArea = pseudoInverse(hold->byArea, 1e-9);
    bool changed = false;
    for (int k = d->nSurfaceFaces; d->vertexNode && k < supportCount(solid); k++) {
        const Prescription prescription = prescriptionOf(&solid->supports.holds[d->nCells + k]);
        changed |= fabs(trace(prescription.fixed) - trace(solid->loads.faces[k].fixed)) > 0.5;
        solid->loads.faces[k] =
            (FaceLoad){.fixed = prescription.fixed, .displacement = prescription.displacement};
        solid->supports.mobility[k] =
            tensorAddScaled(d->mesh->space.projector, -1, prescription.fixed);
    }
    return changed;
}

// A held face first takes the force of its own stress, which `forces.onFaces` comes with, and then
// its share of what its nodes have left. A held node's inertia is left out.
void findReactions(Solid *solid)
{
    const Discretisation *d = solid->d;
    memset(solid->forces.onNodes, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    memset(solid->forces.surplus, 0, (size_t)localCount(d->halo) * sizeof(Vector));
    memcpy(solid->forces.onNodes, solid->loads.bodyForce, (size_t)d->nCells * sizeof(Vector));
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        const Vector given = givenForce(solid, k),
                     taken = apply(solid->loads.faces[k].fixed,
                                   subtract(solid->forces.onFaces[k], given));
        solid->forces.onNodes[d->nCells + k] = given;
        solid->forces.surplus[d->nCells + k] = scale(-1, taken);
        solid->forces.onFaces[k] = add(given, taken);
    }
    collectForces(d, solid->forces.onNodes);
    collectForces(d, solid->forces.surplus);
    for (int node = d->nTied; node < d->nNodes; node++) {
        solid->forces.reaction[node] =
            scale(-1, apply(solid->loads.faces[node - d->nCells].fixed,
                            add(solid->forces.stress[node], solid->forces.onNodes[node])));
        solid->forces.surplus[node] =
            add(solid->forces.surplus[node], solid->forces.reaction[node]);
    }
    updateGhosts(d->halo, solid->forces.surplus, sizeof(Vector));
    for (int k = 0; k < d->nSurfaceFaces; k++) {
        Term own;
        const Form bearing = bearingNodesOf(d, k, &own);
        for (const Term *t = bearing.terms;
             trace(solid->loads.faces[k].fixed) > 0 && t < bearing.terms + bearing.count; t++)
            solid->forces.onFaces[k] = addScaled(
                solid->forces.onFaces[k], t->force * areaOf(d, k),
                apply(solid->loads.faces[k].fixed, apply(solid->supports.holds[t->node].byArea,
                                                         solid->forces.surplus[t->node])));
    }
}

// With tied nodes, it is what the faces have not taken of the nodes' reactions.
Vector constraintReaction(const Solid *solid)
{
    Vector sum = solid->loads.consistent ? solid->loads.consistent->anchorForce : (Vector){0};
    for (int node = 0; solid->forces.reaction && node < solid->d->nNodes; node++)
        sum = add(sum, solid->forces.reaction[node]);
    for (int k = 0; solid->forces.reaction && k < solid->d->nSurfaceFaces; k++)
        sum = subtract(sum, subtract(solid->forces.onFaces[k], givenForce(solid, k)));
    sumOverRanks(sum.c, 3);
    return sum;
}
