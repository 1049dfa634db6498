// What a patch's condition says that it may touch: other patches, under solidContact, or one rigid
// shape. Ask contactOf() for it.
#pragma once

#include "boundaryConditions/condition.h"
#include "dictionary/property.h"

typedef struct {
    const char *patch; // NULL for a shape
    Place place;
    double friction;      // on a slave, NAN if it names a model with no coefficient
    double offset;        // m: the gap at which they touch
    Property conductance; // W/m²/K, against the pressure in a point's first slot
    // A slave may repeat what its master says. These are the entries that do, or NULL.
    const Entry *frictionEntry, *offsetEntry;
} Partner;

typedef struct {
    bool isMaster, isRigid;
    bool touchesItself; // so a master is a slave too
    Partner *partners;
    int nPartners;
    const struct RigidShape *shape; // or NULL
} ContactCondition;

extern const ConditionType solidContact;

// Until it touches, the surface is free.
void evaluateContact(const void *parameters, const FacePoint *point, FaceLoad *load);
// NULL if there is none.
const Partner *findPartner(const ContactCondition *contact, const char *patch);

// NULL if the condition has none.
static inline const ContactCondition *contactOf(const Condition *condition)
{
    return condition->isInterface && condition->type->evaluate == evaluateContact
               ? condition->parameters
               : NULL;
}

static inline bool isSlave(const Condition *condition)
{
    return contactOf(condition) &&
           (!contactOf(condition)->isMaster || contactOf(condition)->touchesItself);
}
