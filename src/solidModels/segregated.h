// Only K |S|/(n·d) (u_N − u_P) is implicit, one component at a time; the rest is deferred.
// Anderson acceleration solves the whole system with that as its preconditioner.
#pragma once

#include "solidModels/model.h"

extern const ModelType segregated;
