#include "physics/contact/coulombLaw.h"

// From sliding one way, Newton's method would jump to sliding the other way and back for ever. No
// balanced face meets this test.
static bool hasTurnedBack(const ContactPoint *t, Vector trial, double limit)
{
    return dot(trial, t->multiplier) < -0.5 * limit * magnitude(trial);
}

Reaction react(const ContactPoint *t)
{
    const Vector n = t->normal;
    const Tensor along = tangential(n);
    const double firm = t->engagement,
                 push = firm * (dot(t->multiplier, n) - t->normalStiffness * t->gap);
    // Beside the stiffness of a slender body, the least gap would outweigh the force.
    const double stayingClosed =
        t->staysClosed && firm > 0.999 && push < 0 ? dot(t->multiplier, n) : 0;
    if (firm == 0 || (push < -firm * t->normalStiffness * t->slack && !(stayingClosed > 0)))
        return (Reaction){.status = OPEN};
    const Vector whole = addScaled(scale(1 - firm, t->lastForce), firm,
                                   addScaled(t->multiplier, -t->slideStiffness, t->slide)),
                 trial = apply(along, whole), direction = unit(trial);
    const double limit = t->friction * fmax(fmax(push, stayingClosed), 0), size = magnitude(trial);
    const bool sticks = t->friction > 0 && (size <= limit || hasTurnedBack(t, trial, limit));
    const double kept = sticks ? 1 : size > 0 ? limit / size : 0;
    const Vector byPush = sticks || push <= 0 ? n : addScaled(n, t->friction, direction);
    const Tensor byTrial = sticks ? spherical(1)
                                  : tensorScale(kept, addOuter(spherical(1),
                                                               scale(t->secantShare - 1, direction),
                                                               direction)),
                 byWhole = product(byTrial, along);
    // The force that turns with the normal is the one needed: the trial is wild far from balance.
    const Tensor turning = addSpherical(outer(subtract(byPush, n), apply(along, t->multiplier)),
                                        fmax(dot(t->multiplier, n), 0));
    return (Reaction){.status = sticks ? STICKING : SLIDING,
                      .force = addScaled(scale(push, n), kept, trial),
                      .byGap = scale(-firm * t->normalStiffness, byPush),
                      .byMultiplier = tensorScale(firm, addOuter(byWhole, byPush, n)),
                      .bySlide = tensorScale(-firm * t->slideStiffness, byWhole),
                      .byNormal = tensorScale(sticks ? 0 : firm, turning)};
}
