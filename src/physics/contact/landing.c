#include "physics/contact/landing.h"

#include "solid/interfaces/interfaces.h"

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
    while (isTooLong && high - low > 1e-12) {
        const double share = (low + high) / 2;
        search->tryShare(search, start, share);
        const double depth = deepestPenetration(solid, search) - before;
        if (depth > 0 && depth < 0.2)
            break;
        *(depth > 0 ? &high : &low) = share;
    }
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
    const Interfaces *interfaces = solid->interfaces;
    if (!interfaces->hasFloating || (interfaces->softens && !hasBodyAdrift(solid)))
        return STEP_NOT_TAKEN;
    search->findDirection(search);
    return land(solid, search) ? STEP_TAKEN : STEP_FAILED;
}
