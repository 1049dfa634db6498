// The stress on the surface faces. It is carried there from the cells and corrected to meet the
// face's traction, when it is first asked for. A face that has yielded takes its law's instead.
#pragma once

#include "results/results.h"

// Gives a surface face its values in the results, unless it has them. It passes over any other
// node.
void settleFace(const Results *results, int k);
// After the cells have their values: for a law at flux points, and for one inside the cells.
void useYieldedFaces(const Results *results);
void useYieldedPoints(const Results *results);
// One of the law's fields, in a cell or on a surface face.
double historyAt(const Solid *solid, int node, int field);
Vector deformedArea(const Results *results, int surfaceFace);
// Of the patches' faces, if the solid has any physics to report on them. Free it with release().
Vector *deformedAreas(const Results *results);
