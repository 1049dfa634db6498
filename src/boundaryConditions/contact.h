// What a patch's condition says that it may touch.
#pragma once

#include "boundaryConditions/condition.h"

// The distance from it is measured in the directions that `across` keeps: one for a plane, two for
// a cylinder and three for a sphere.
typedef struct {
    Vector origin, normal; // the latter of a plane; else zero
    Tensor across;
    double radius;
    Load shift;      // of the origin, in time
    double softness; // m/Pa
} RigidShape;

typedef struct {
    const char *patch; // NULL for a shape
    Place place;
    double friction; // on a slave, NAN if it names a model with no coefficient
    double offset;   // m: the gap at which they touch
    // A slave may repeat what its master says. These are the entries that do, or NULL.
    const Entry *frictionEntry, *offsetEntry;
} Partner;

typedef struct Contact {
    bool isMaster, isRigid;
    Partner *partners;
    int nPartners;
    const RigidShape *shape; // or NULL
} Contact;

// Until it touches, the surface is free.
void evaluateContact(const void *parameters, const FacePoint *point, FaceLoad *load);
// NULL if there is none.
const Partner *findPartner(const Contact *contact, const char *patch);
