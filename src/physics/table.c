#include "physics/table.h"

#include "boundaryConditions/conditions.h"
#include "physics/contact/contact.h"
#include "physics/fracture/fracture.h"
#include "physics/heat/heat.h"
#include "physics/moisture/moisture.h"
#include "physics/pores/pores.h"

// clang-format off
#define ALL_PHYSICS(X)  \
    X(heatPhysics)      \
    X(moisturePhysics)  \
    X(porePhysics)      \
    X(contactPhysics)   \
    X(fracturePhysics)
// clang-format on

#define DECLARE(name) extern const PhysicsType name;
#define ADDRESS(name) &(name),

ALL_PHYSICS(DECLARE)
const PhysicsType *const physicsTypes[] = {ALL_PHYSICS(ADDRESS) NULL};

void registerPhysics(void)
{
    for (const PhysicsType *const *type = physicsTypes; *type; type++) {
        if ((*type)->wrapper)
            addType(&lawWrappers, &(*type)->wrapper->info);
        for (const ConditionType *const *c = (*type)->conditions; c && *c; c++)
            addType(&boundaryConditions, &(*c)->info);
    }
}

void listPhysics(void)
{
    for (const PhysicsType *const *type = physicsTypes; *type; type++) {
        if ((*type)->listKeywords)
            (*type)->listKeywords();
        if ((*type)->fieldConditions)
            listTypes((*type)->fieldConditions);
    }
}

bool *findLooseFaces(Inputs *inputs, const Method *method)
{
    bool *all = NULL;
    for (const PhysicsType *const *type = physicsTypes; *type; type++) {
        bool *own = (*type)->findLooseFaces ? (*type)->findLooseFaces(inputs, method) : NULL;
        for (int f = 0; all && own && f < inputs->mesh->poly->nFaces; f++)
            all[f] |= own[f];
        all = all ? all : own;
    }
    return all;
}

const Wrapper *findHostWrapper(Inputs *inputs)
{
    const Wrapper *found = NULL;
    for (const PhysicsType *const *type = physicsTypes; *type && !found; type++)
        found = (*type)->findHostWrapper ? (*type)->findHostWrapper(inputs) : NULL;
    return found;
}

void readPhysics(Solid *solid, Inputs *inputs)
{
    Physics **last = &solid->physics;
    for (const PhysicsType *const *type = physicsTypes; *type; type++) {
        const Physics physics = {*type, (*type)->read(solid, inputs), NULL};
        if (!physics.state)
            continue;
        *last = duplicate(&physics, 1, sizeof physics);
        last = &(*last)->next;
    }
}
