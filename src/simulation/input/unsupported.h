// Physics that a case can ask for and that solidFoam lacks is an error, never ignored.
// The reader of a case asks here before it reads the mesh.
#pragma once

#include "caseFiles/case.h"

void refuseUnsupportedPhysics(const Case *foamCase);
bool isEquilibriumSolverCase(Dict *controls);
