#include "solidModels/explicit/explicitOnVertices.h"

#include "discretisation/ties.h"
#include "discretisation/viscosity.h"
#include "solidModels/explicit/explicitDisplacement.h"

static void create(Integrator *integrator, Settings settings)
{
    readViscosity(integrator, settings);
    integrator->state = NEW(Vector, integrator->solid->d->nNodes);
}

static void refuseFoundations(const Solid *solid)
{
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        for (int k = solid->d->patchStart[p]; k < solid->d->patchStart[p + 1]; k++)
            if (solid->loads.faces[k].canTouch || hasFoundation(&solid->loads.faces[k]))
                failAt(solid->conditions[p].dict->place,
                       "an explicit step on vertexCentred volumes has no walls, springs or "
                       "dashpots, and so no %s. Use cellCentred",
                       solid->conditions[p].name);
}

typedef struct {
    double stiffness, drag; // over the wave modulus, and over the impedance
} Bounds;

// The force of a flux point when every node moves against it by one unit.
static Bounds boundPoint(const Integrator *integrator, int point)
{
    const Solid *solid = integrator->solid;
    const FluxPoint *p = &solid->d->flux[point];
    const Form form = solid->d->pointForms[point];
    const ViscousPoint *viscous = &solid->viscosity[point];
    double gradient = 0, jump = 0;
    for (const Term *t = form.terms; t < form.terms + form.count; t++) {
        gradient +=
            magnitude(addScaled(t->gradient, 0.5 * t->value / dot(p->area, p->delta), p->area));
        jump += fabs(t->value);
    }
    return (Bounds){magnitude(p->area) * gradient,
                    (viscous->jumpDrag * jump + viscous->bulkDrag * magnitude(p->area) * gradient) /
                        sqrt(integrator->waveModulus * solid->stiffest.density)};
}

// By Gershgorin's theorem, which gives about half of the step that would be stable.
static void takeSupports(Integrator *integrator)
{
    const Discretisation *d = integrator->solid->d;
    refuseFoundations(integrator->solid);
    Bounds *sums = NEW(Bounds, localCount(d->halo));
    for (int i = 0; i < 2 * d->firstSurface; i++) {
        const Bounds own = boundPoint(integrator, i / 2);
        Bounds *sum = &sums[i % 2 ? d->flux[i / 2].right : d->flux[i / 2].left];
        *sum = (Bounds){sum->stiffness + own.stiffness, sum->drag + own.drag};
    }
    sumGhosts(d->halo, (double *)sums, 2);
    double *lengths = NEW(double, localCount(d->halo));
    for (int node = d->nTied; node < d->nNodes; node++) {
        const double gamma = sums[node].drag / (2 * d->volume[node]);
        lengths[node] = 2 / (gamma + sqrt(gamma * gamma + sums[node].stiffness / d->volume[node]));
    }
    updateGhosts(d->halo, lengths, sizeof *lengths);
    for (int c = 0; c < d->nCells; c++) {
        const Form form = formOf(&d->nodeForms, c);
        integrator->lengths[c] = INFINITY;
        for (const Term *t = form.terms; t < form.terms + form.count; t++)
            integrator->lengths[c] = fmin(integrator->lengths[c], lengths[t->node]);
    }
    release(lengths);
    release(sums);
}

// Half of the trapezoidal rule, over the moves of this step.
static void addWork(Integrator *integrator, double step)
{
    const Solid *solid = integrator->solid;
    const Vector *moves = integrator->state;
    for (int node = solid->d->nTied; node < solid->d->nNodes; node++) {
        integrator->work.external +=
            dot(add(solid->forces.onNodes[node], solid->forces.reaction[node]), moves[node]) / 2;
        integrator->work.damped += solid->time.massDamping * solid->mass[node] *
                                   dot(keepFree(solid, node, moves[node]), moves[node]) /
                                   (2 * step);
    }
}

// The mass damping is implicit.
static void kick(Solid *solid, double half)
{
    const double drag = solid->time.massDamping / (1 + half * solid->time.massDamping);
    for (int node = solid->d->nTied; node < solid->d->nNodes; node++) {
        const Vector v = solid->old.velocity[node],
                     undamped = scale(1 / solid->mass[node],
                                      add(solid->forces.stress[node], solid->forces.onNodes[node])),
                     a = keepFree(solid, node,
                                  addScaled(undamped, -drag, addScaled(v, half, undamped)));
        solid->old.acceleration[node] = a;
        solid->old.velocity[node] = addScaled(v, half, a);
    }
}

// A support also supplies the kinetic energy of the points that it moves.
static void drift(Integrator *integrator, double step)
{
    Solid *solid = integrator->solid;
    Vector *moves = integrator->state;
    for (int node = solid->d->nTied; node < solid->d->nNodes; node++) {
        Vector *v = &solid->old.velocity[node];
        const Vector held = scale(1 / step, dirichletResidual(solid, node - solid->d->nCells)),
                     before = subtract(*v, keepFree(solid, node, *v));
        integrator->work.external +=
            0.5 * solid->mass[node] * (dot(held, held) - dot(before, before));
        *v = add(held,
                 keepFree(solid, node, addScaled(*v, step / 2, solid->old.acceleration[node])));
        moves[node] = scale(step, *v);
        solid->u[node] = add(solid->u[node], moves[node]);
    }
}

static void resume(Integrator *integrator, bool isOwn)
{
    findStepForces(integrator, NO_TIME);
    if (!isOwn)
        kick(integrator->solid, 0);
}

static void advance(Integrator *integrator, Moment moment, double step)
{
    moveLoads(integrator, moment);
    drift(integrator, step);
    addWork(integrator, step);
    findStepForces(integrator, step);
    addWork(integrator, step);
    kick(integrator->solid, step / 2);
}

static void settle(Integrator *integrator)
{
    followTies(integrator->solid->d, integrator->solid->old.velocity);
}

const ExplicitType explicitOnVertices = {{"explicitDisplacement", "", centralDifferenceKeywords},
                                         3,
                                         true,
                                         create,
                                         takeSupports,
                                         resume,
                                         advance,
                                         settle};
