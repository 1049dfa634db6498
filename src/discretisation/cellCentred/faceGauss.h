// A face's gradient from Gauss's theorem round its edges, and the difference across it.
// The first function is collective, and gives each mesh point's displacement for the second.
#pragma once

#include "discretisation/variant.h"

Forms interpolateToPoints(Variant *v);
void addFaceGaussGradient(Variant *v, const Forms *atPoints, int point);
