#include "solidModels/failures.h"

#include "caseFiles/clock.h"
#include "solid/interfaces/interfaces.h"
#include "solidModels/segregated.h"

static const char *describeFailure(Convergence convergence)
{
    const char *where = vectorText(convergence.worst);
    if (convergence.outcome == INVERTED)
        return format("the cell at %s turns inside out, or goes beyond its law's range", where);
    if (convergence.outcome == UNSTABLE)
        return "its balance is unstable";
    if (convergence.outcome == OFF_PATH)
        return "the path turns too sharply, or has no balance near it";
    if (convergence.outcome == RUNAWAY)
        return format("the strain at %s grows without bound", where);
    return format("after %d linear iterations the force imbalance is %.2g of the forces at work, "
                  "and largest at %s",
                  convergence.nLinear, convergence.imbalance, where);
}

// Every failure, but a success only now and then: a step may have a thousand substeps.
void logAttempt(Model *model, double time, Convergence substep)
{
    const double secondsBetweenLines = 10;
    const MemoryMark mark = memoryMark();
    const bool hasFailed = substep.outcome != BALANCED && !endsStep(substep.outcome),
               isDue = model->isStruggling && wallSeconds() > model->loggedAt + secondsBetweenLines;
    if (hasFailed)
        logLine("    An attempt at time %.9g has failed: %s.", time, describeFailure(substep));
    else if (isDue && substep.outcome == BALANCED)
        logLine("    Time %.9g is reached.", time);
    if (hasFailed || isDue)
        model->loggedAt = wallSeconds();
    model->isStruggling |= hasFailed;
    releaseSince(mark);
}

void failToConverge(const Model *model, double time, Convergence convergence, const char *sequel)
{
    const Solid *solid = model->solid;
    const char *advice = "Check the supports, and the mesh there.";
    if (convergence.outcome == SCALAR_STALLED)
        fail(SOLIDFOAM_NOT_CONVERGED,
             "the %s at time %g did not converge. Try shorter steps, or properties that "
             "vary more gently.%s",
             convergence.scalar->noun, time, sequel);
    if (!solid->isLinear)
        advice = format("Shorter steps did not get beyond time %.9g. Either the load is then above "
                        "the limit load, and the part collapses, buckles or bursts, or the mesh "
                        "cannot follow the deformation at that place.%s",
                        solid->old.when.time,
                        isFiniteStrain(solid) && !isDynamic(solid) && !solid->loads.isScaled
                            ? " 'arcLength yes' follows a path past a limit."
                            : "");
    if (solid->interfaces && solid->interfaces->hasFloating)
        advice = format("%s Only an interface holds a body: can its loads lift it off, or "
                        "make it slide?",
                        advice);
    if (isDynamic(solid) && solid->old.when.step == 0)
        advice = "Does a condition jump to a large displacement at the start? In dynamics it must "
                 "rise in time.";
    if (model->type == &segregated)
        advice = format("%s Try 'solidModel blockCoupled'.", advice);
    if (solid->cells && solid->isLinear)
        advice =
            format("%s Round-off can do this, where the stiffnesses differ vastly or nu is all "
                   "but 0.5: try 'controlVolumes cellCentred'.",
                   advice);
    if (model->type != &segregated && !model->isDirect && convergence.outcome == STALLED)
        advice = format("%s Multigrid may be at fault: try 'linearSolver direct'.", advice);
    if (model->petscOptions)
        advice = format("%s Try without petscOptions.", advice);
    fail(SOLIDFOAM_NOT_CONVERGED, "time %g did not converge: %s. %s%s", time,
         describeFailure(convergence), advice, sequel);
}
