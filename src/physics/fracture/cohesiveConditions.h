// The two conditions that let a solid crack: along a symmetry plane, or anywhere.
// Each has its cohesive law as its parameters, and leaves the force to the constraints.
#pragma once

#include "physics/fracture/cohesiveLaw.h"

extern const ConditionType simpleCohesiveZone, solidCohesive;

// NULL for any other condition.
static inline const CohesiveLaw *cohesionOf(const Condition *condition)
{
    return condition->type == &simpleCohesiveZone || condition->type == &solidCohesive
               ? condition->parameters
               : NULL;
}
