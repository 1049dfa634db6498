// The registry of laws, and what their readers and their stress functions share. A new law is one
// file here and one line in the registry.
#pragma once

#include "materialLaws/law.h"

extern const Registry materialLaws;
// Adds a property to the end of the state, and returns its offset.
int requestInput(Law *law, const char *key, const char *unit, int width, bool isDirection);
// NULL if there is none.
const PointInput *findInput(const Law *law, const char *key);
// As columns, from the first two directions. The second need not be normal to the first.
Tensor axesFrom(const double *directions);
// Those at a point; x, y and z if the law has none, or `state` is NULL.
Tensor materialAxes(const Law *law, const double *state);
// Over NO_TIME: a stress that was found at the gradient `then`, and the elastic change since.
Tensor recalledStress(const LawPoint *point, Tensor stress, Tensor then);
