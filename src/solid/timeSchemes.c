#include "solid/timeSchemes.h"

#include "solid/cells/cellInertia.h"

static Rate scaledRate(double s, Rate r)
{
    return (Rate){s * r.change, s * r.increment, s * r.velocity, s * r.velocityIncrement,
                  s * r.acceleration};
}

Rate backwardDifference(double step, double stepBefore)
{
    const double ratio = stepBefore > 0 ? step / stepBefore : 0;
    return (Rate){.change = (1 + 2 * ratio) / ((1 + ratio) * step),
                  .increment = -ratio * ratio / ((1 + ratio) * step)};
}

static void setBackward(Solid *solid, Rate difference)
{
    solid->time.velocity = difference;
    solid->time.acceleration = scaledRate(difference.change, difference);
    solid->time.acceleration.velocity = -difference.change;
    solid->time.acceleration.velocityIncrement = difference.increment;
}

static void setNewmark(Solid *solid, double beta, double gamma, double step)
{
    solid->time.acceleration = (Rate){.change = 1 / (beta * step * step),
                                      .velocity = -1 / (beta * step),
                                      .acceleration = 1 - 0.5 / beta};
    solid->time.velocity = scaledRate(gamma * step, solid->time.acceleration);
    solid->time.velocity.velocity += 1;
    solid->time.velocity.acceleration += (1 - gamma) * step;
}

// Surface faces have no mass, so Newmark's recursion would ring on them for ever.
void setRates(Solid *solid, TimeScheme scheme, double step)
{
    const bool hasOlder = scheme.kind >= SCHEME_BACKWARD && solid->old.when.nDynamicSteps > 0;
    const Rate before[] = {solid->time.velocity, solid->time.acceleration,
                           solid->time.surfaceVelocity};
    solid->time.step = step;
    solid->time.surfaceVelocity = backwardDifference(step, hasOlder ? solid->old.when.step : 0);
    setBackward(solid, solid->time.surfaceVelocity);
    if (scheme.kind == SCHEME_STATIC)
        solid->time.acceleration = (Rate){0};
    if (scheme.kind == SCHEME_BACKWARD && !hasOlder)
        setNewmark(solid, 0.25, 0.5, step);
    if (scheme.kind == SCHEME_NEWMARK)
        setNewmark(solid, scheme.beta, scheme.gamma, step);
    bool hasRates = isDynamic(solid) || solid->time.massDamping > 0;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        hasRates |= trace(solid->loads.faces[k].dashpot) > 0;
    solid->supports.changed |= hasRates && (before[0].change != solid->time.velocity.change ||
                                            before[1].change != solid->time.acceleration.change ||
                                            before[2].change != solid->time.surfaceVelocity.change);
}

Vector rateAt(const Solid *solid, const Rate *rate, int node)
{
    const OldTime *old = &solid->old;
    const Vector sum = scale(rate->change, subtract(solid->u[node], old->u[node]));
    if (!isDynamic(solid))
        return sum;
    return addScaled(addScaled(addScaled(addScaled(sum, rate->increment, old->increment[node]),
                                         rate->velocity, old->velocity[node]),
                               rate->velocityIncrement, old->velocityIncrement[node]),
                     rate->acceleration, old->acceleration[node]);
}

double massStiffness(const Solid *solid, int node)
{
    return solid->mass[node] * (solid->time.acceleration.change +
                                solid->time.massDamping * solid->time.velocity.change);
}

double kineticEnergy(const Solid *solid)
{
    const Discretisation *d = solid->d;
    if (solid->cells)
        return kineticEnergyOfCells(solid);
    double sum = 0;
    for (int node = 0; isDynamic(solid) && node < d->nNodes; node++)
        sum += solid->mass[node] *
               dot(solid->old.velocity[node], inertialPart(d, node, solid->old.velocity[node]));
    return 0.5 * sum;
}
