#include "physics/contact/landing.h"

#include "solid/interfaces/interfaces.h"

// They find a flight to a millionth of its length, which is less than an elastic slip.
enum { FLIGHT_BISECTIONS = 20 };

// As a share of the face's cell. Infinite if the last residual has failed.
static double deepestPenetration(const Solid *solid, const LineSearch *search)
{
    const Discretisation *d = solid->d;
    double deepest = 0;
    for (int k = 0; k < d->firstInterface; k++)
        deepest = fmax(deepest, -solid->interfaces->states[k].gap /
                                    magnitude(d->flux[d->firstSurface + k].delta));
    return isfinite(search->balance.squares) ? globalMax(deepest) : INFINITY;
}

// Finds the share of the step, below one that touches, at which an adrift body first does so.
static void recordFlights(Solid *solid, LineSearch *search, const Unknowns *start, double touching,
                          double depthBefore)
{
    double low = 0, high = touching;
    for (int i = 0; i < FLIGHT_BISECTIONS; i++) {
        search->tryShare(search, start, (low + high) / 2);
        *(deepestPenetration(solid, search) > depthBefore ? &high : &low) = (low + high) / 2;
    }
    for (int k = 0; k < solid->d->firstInterface; k++)
        if (magnitude(solid->old.interfaces[k].force) == 0)
            solid->interfaces->flights[k] = solid->interfaces->slides[k];
    search->tryShare(search, start, touching);
}

// The step of a body that touches nothing yet, or only with a corner, is far too long. Bisection
// then finds where it lands.
static bool land(Solid *solid, LineSearch *search)
{
    const bool isAdrift = hasBodyAdrift(solid);
    const double before = deepestPenetration(solid, search), squares = search->balance.squares;
    Unknowns *start = copyUnknowns(solid);
    double low = 0, high = isAdrift ? 0x1p-12 : 1;
    for (search->tryShare(search, start, high);
         high < 1 && deepestPenetration(solid, search) <= before; high *= 2)
        search->tryShare(search, start, 2 * (low = high));
    const bool isTooLong = deepestPenetration(solid, search) - before > (isAdrift ? 0.2 : 2);
    double share = high;
    while (isTooLong && high - low > 1e-12) {
        share = (low + high) / 2;
        search->tryShare(search, start, share);
        const double depth = deepestPenetration(solid, search) - before;
        if (depth > 0 && depth < 0.2)
            break;
        *(depth > 0 ? &high : &low) = share;
    }
    if (isAdrift && !hasBodyAdrift(solid))
        recordFlights(solid, search, start, share, before);
    if (!isTooLong && !isAdrift) {
        restoreUnknowns(solid, start);
        search->balance.squares = squares;
    }
    release(start);
    return isTooLong || isAdrift ? isfinite(search->balance.squares) : search->backtrack(search);
}

// Faces that soften have steps of their own, once every body has landed.
StepOutcome stepOntoSupport(Solid *solid, LineSearch *search)
{
    Interfaces *interfaces = solid->interfaces;
    if (!interfaces->hasFloating || (interfaces->softens && !hasBodyAdrift(solid)))
        return STEP_NOT_TAKEN;
    // While all its faces slide, the tangent has nothing to stop a body from turning or drifting.
    // A share of the secant does, and fades with the imbalance. From 0.01 to 1 times that serve
    // alike.
    interfaces->secantShare = fmin(0.1 * search->balance.imbalance / search->balance.carried, 1);
    search->findDirection(search);
    interfaces->secantShare = 0;
    return land(solid, search) ? STEP_TAKEN : STEP_FAILED;
}
