// A rigid plane, cylinder or sphere that has no mesh: its conditions, its geometry and its checks.
//
// Every model measures its gap here. An implicit one, or any with friction or motion, meets it by
// constraints. An explicit model keeps to a plain wall as an Obstacle, which needs no search.
#pragma once

#include "solid/solid.h"

// The distance from it is measured in the directions that `across` keeps: one for a plane, two for
// a cylinder and three for a sphere.
typedef struct RigidShape {
    Vector origin, normal; // the latter of a plane; else zero
    Tensor across;
    double radius;
    Load shift;      // of the origin, in time
    double softness; // m/Pa
} RigidShape;

extern const ConditionType rigidWall, rigidCylinderContact, rigidSphereContact;

// Of a position from a shape.
typedef struct {
    Vector arm;    // from its nearest point, axis or plane
    Vector normal; // out of it
    double gap;
} ShapeGap;

// NULL if the condition has none.
const RigidShape *shapeOf(const Condition *condition);
Vector shapeOrigin(const Space *space, const RigidShape *shape, double time);
// `offset` is from the shape's origin.
ShapeGap gapToShape(const RigidShape *shape, Vector offset);
void checkShape(const Solid *solid, const Condition *condition);
// Collective. After the first displacement.
void checkShapeAtStart(const Solid *solid, int patch);
