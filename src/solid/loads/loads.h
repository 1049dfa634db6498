// Evaluates the boundary conditions and the body force at a time.
// Each substep begins with setLoads(). The residual and the results then ask for what it has set.
#pragma once

#include "solid/solid.h"

// Collective: evaluates the loads, but moves nothing.
void setLoads(Solid *solid, Moment moment);
// For an explicit step: those that do not vary in time are left as they are.
void setVaryingLoads(Solid *solid, Moment moment);
// Fails if a load has more than `noise` in a direction that is not solved.
Vector checkedInSpace(const Space *space, Vector value, double noise, const char *what,
                      Place place);
// Of gravity and of any spin, at an undeformed position.
Vector bodyAcceleration(const Solid *solid, Vector position);
FaceLoad loadAtPosition(const Solid *solid, int patch, int surfaceFace, Vector position);
FaceLoad loadWithNormal(const Solid *solid, int patch, int surfaceFace, Vector position,
                        Vector normal);
// At one of the face's mesh points.
FaceLoad loadAtPoint(const Solid *solid, int patch, int surfaceFace, int point);
double largestDirichletResidual(const Solid *solid);
// The applied force, and that of the spring and the dashpot.
Vector givenForce(const Solid *solid, int surfaceFace);
// Of its spring and dashpot together, in N/m. For an added node it is per unit area.
Tensor supportStiffness(const Solid *solid, int surfaceFace);
// The force of the traction and the pressure on a face whose area has become `area`, and its
// derivative by that area unless `derivative` is NULL.
Vector surfaceLoad(const Solid *solid, int surfaceFace, Vector area, Tensor *derivative);

// The same for any load, on an area whose size was `before`.
Vector forceOfLoad(const FaceLoad *load, double before, Vector area, Tensor *derivative);
