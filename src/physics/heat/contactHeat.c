#include "physics/heat/contactHeat.h"

#include "solid/interfaces/interfaces.h"

// Aitken's method needs about five, unless the faces open and close by turns.
enum { MOST_TURNS = 50 };

void beginContactHeat(ContactHeat *heat)
{
    const Solid *solid = heat->conduction->solid;
    if (!solid->cells)
        failAt(solid->interfaces->conductance->place,
               "heat crosses a contact only with hybrid volumes. Use blockCoupled, and remove any "
               "choice of other volumes");
    heat->conduction->crossesInterfaces = true;
    heat->nTurns = 0;
    heat->lastChange = reserve(heat->lastChange, (size_t)solid->d->nNodes, sizeof(double));
}

// Sets the relaxation by Aitken's method. Returns the change over the range of the temperature.
static double weighChange(ContactHeat *heat, const double *before, const double *after)
{
    const Discretisation *d = heat->conduction->solid->d;
    double sums[2] = {0}, largest[3] = {0, -INFINITY, -INFINITY};
    for (int node = 0; node < d->nCells + d->firstInterface; node++) {
        const double change = after[node] - before[node], growth = change - heat->lastChange[node];
        sums[0] += heat->lastChange[node] * growth;
        sums[1] += growth * growth;
        heat->lastChange[node] = change;
        largest[0] = fmax(largest[0], fabs(change));
        largest[1] = fmax(largest[1], after[node]);
        largest[2] = fmax(largest[2], -after[node]);
    }
    sumOverRanks(sums, 2);
    maxOverRanks(largest, 3);
    heat->relaxation = heat->nTurns < 2 || sums[1] == 0
                           ? 1
                           : fmin(fmax(-heat->relaxation * sums[0] / sums[1], 0.05), 2);
    return largest[0] == 0 ? 0
                           : largest[0] / fmax(largest[1] + largest[2], 1e-3 * fabs(largest[1]));
}

Event takeTurn(ContactHeat *heat)
{
    Transport *t = heat->conduction;
    const Moment moment = t->solid->time.moment;
    const size_t count = (size_t)localCount(t->solid->d->halo);
    double *values = t->scalar->values, *before = t->scalar->end;
    if (moment.progress < 1)
        return NO_EVENT;
    relinkTransport(t);
    if (solveTransport(t, moment.end, moment.end - moment.start) || heat->nTurns == MOST_TURNS)
        fail(SOLIDFOAM_NOT_CONVERGED,
             "at time %g the heat that crosses the contact did not converge. Does it warp the "
             "faces apart? Try shorter, transient steps",
             moment.end);
    // The forces balance only to the tolerance, and so does the pressure.
    const bool agrees = weighChange(heat, before, values) < 100 * t->tolerance;
    for (size_t node = 0; node < count; node++)
        values[node] = before[node] +=
            agrees ? 0 : heat->relaxation * (values[node] - before[node]);
    heat->nTurns++;
    return agrees ? NO_EVENT : STATE_CHANGED;
}
