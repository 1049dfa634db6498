#include "physics/contact/contact.h"

#include "caseFiles/patches.h"
#include "physics/contact/contactCondition.h"
#include "physics/contact/contactForces.h"
#include "physics/contact/contactResults.h"
#include "physics/contact/landing.h"
#include "physics/contact/rigidBodies.h"
#include "physics/contact/rigidShapes.h"

// Only the master's models act, so a slave that asks for others would lose them.
static void checkRepeatedModels(const Partner *slave, const Partner *master)
{
    const bool frictionDiffers =
        slave->frictionEntry &&
        (isnan(slave->friction) ? master->friction == 0 : slave->friction != master->friction);
    const Entry *entry = frictionDiffers                   ? slave->frictionEntry
                         : slave->offset != master->offset ? slave->offsetEntry
                                                           : NULL;
    if (entry)
        failAt(entry->place,
               "this '%s' differs from that of the master patch '%s', which has %s %g and alone "
               "counts. Move it there, or remove it",
               entry->key, slave->patch, frictionDiffers ? "frictionCoeff" : "epsilon0",
               frictionDiffers ? master->friction : master->offset);
}

static void checkPartners(const Solid *solid, const Condition *condition)
{
    const ContactCondition *own = contactOf(condition);
    const char *name = condition->patch->name;
    for (const Partner *p = own->partners; p < own->partners + own->nPartners; p++) {
        const Condition *other =
            &solid->conditions[requirePatch(solid->mesh->poly, p->patch, p->place)];
        if (p != findPartner(own, p->patch))
            failAt(p->place, "'%s' is listed twice", p->patch);
        if (other == condition && (!own->isMaster || own->isRigid))
            failAt(p->place,
                   "patch '%s' touches itself, so it must have 'master yes', and cannot be rigid",
                   name);
        if (other == condition)
            continue;
        if (!contactOf(other) || !findPartner(contactOf(other), name))
            failAt(p->place, "patch '%s' must be a solidContact too, with '%s' as its shadowPatch",
                   p->patch, name);
        if (contactOf(other)->isMaster == own->isMaster)
            failAt(p->place, "'%s' and '%s' both have 'master %s'. Change one", name, p->patch,
                   own->isMaster ? "yes" : "no");
        if (!own->isMaster)
            checkRepeatedModels(p, findPartner(contactOf(other), name));
    }
}

// Returns whether it needs constraints.
static bool checkCondition(const Solid *solid, const Condition *condition)
{
    if (contactOf(condition) && !solid->d->method.traits->takesInterfaces)
        refuseFeature(&solid->d->method, condition->dict->place, "contact");
    if (shapeOf(condition))
        checkShape(solid, condition);
    else if (contactOf(condition))
        checkPartners(solid, condition);
    return contactOf(condition) != NULL;
}

static void noteConductances(Solid *solid, const ContactCondition *contact)
{
    for (int i = 0; contact && i < contact->nPartners; i++) {
        const Entry *entry = contact->partners[i].conductance.entry;
        if (entry && contact->isRigid)
            failAt(entry->place,
                   "a rigidMaster takes no heat. Remove that, and give it a stiff material");
        if (entry)
            requireInterfaces(solid)->conductance = entry;
    }
}

static void *read(Solid *solid, Inputs *inputs)
{
    (void)inputs;
    bool needsConstraints = false, hasObstacles = false;
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++) {
        needsConstraints |= checkCondition(solid, &solid->conditions[p]);
        noteConductances(solid, contactOf(&solid->conditions[p]));
        hasObstacles |= solid->conditions[p].obstacle != NULL;
    }
    if (needsConstraints)
        requireInterfaces(solid)->isUnilateral = true;
    if (needsConstraints && solid->time.scheme.kind == SCHEME_NEWMARK &&
        solid->time.scheme.gamma < 0.6)
        failAt(solid->fieldPlace,
               "with so little damping, Newmark's scheme gains energy at every impact. For "
               "contact, use 'Newmark 0.3025 0.6' or 'backward' in d2dt2Schemes");
    return needsConstraints || hasObstacles ? duplicate(&(Contact){solid, NULL}, 1, sizeof(Contact))
                                            : NULL;
}

static void prepare(void *state)
{
    Contact *contact = state;
    const Solid *solid = contact->solid;
    contact->facets = NEW(Facets, solid->mesh->poly->nCommonPatches);
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        if (contactOf(&solid->conditions[p]))
            contact->facets[p] = newFacets(solid, p, contactOf(&solid->conditions[p])->isMaster);
}

static void checkStart(const void *state, const Inputs *inputs)
{
    const Solid *solid = ((const Contact *)state)->solid;

    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        if (shapeOf(&solid->conditions[p]) &&
            (inputs->clock->index == 0 || solid->conditions[p].obstacle))
            checkShapeAtStart(solid, p);
}

static bool setSupports(void *state)
{
    return holdRigidBodies(((Contact *)state)->solid);
}

static void addConstraints(const void *state, Constraints *constraints)
{
    addContactConstraints(state, constraints);
}

static bool hasFriction(const Solid *solid, int patch)
{
    const PolyMesh *poly = solid->mesh->poly;
    bool found = false;
    for (int p = 0; p < poly->nCommonPatches; p++) {
        const ContactCondition *contact = contactOf(&solid->conditions[p]);
        for (int i = 0; contact && i < contact->nPartners; i++)
            found |= contact->partners[i].friction > 0 &&
                     (p == patch || (contact->isMaster &&
                                     same(contact->partners[i].patch, poly->patches[patch].name)));
    }
    return found;
}

static Tensor heldDirections(const void *state, int surfaceFace)
{
    const Solid *solid = ((const Contact *)state)->solid;
    const int patch = patchOf(solid->d, surfaceFace);
    const ContactCondition *own = contactOf(&solid->conditions[patch]);
    const Vector n = unit(solid->d->flux[solid->d->firstSurface + surfaceFace].area);
    if (!own || own->isRigid)
        return (Tensor){0};
    if (hasFriction(solid, patch))
        return solid->mesh->space.projector;
    return own->shape && own->shape->radius == 0 ? own->shape->across : outer(n, n);
}

static StepOutcome takeNewtonStep(void *state, LineSearch *search)
{
    return stepOntoSupport(((Contact *)state)->solid, search);
}

static void writeFields(const void *state, const Vector *areas, Destination destination)
{
    const Solid *solid = ((const Contact *)state)->solid;
    if (solid->interfaces)
        writeContact(solid, areas, destination);
}

static void logPatches(const void *state, const Vector *areas)
{
    logContact(((const Contact *)state)->solid, areas);
}

const PhysicsType contactPhysics = {
    .feature = "contact",

    .conditions = (const ConditionType *const[]){&solidContact, &rigidWall, &rigidCylinderContact,
                                                 &rigidSphereContact, NULL},
    .read = read,
    .prepare = prepare,
    .checkStart = checkStart,
    .setSupports = setSupports,
    .addConstraints = addConstraints,
    .heldDirections = heldDirections,
    .takeNewtonStep = takeNewtonStep,
    .writeFields = writeFields,
    .logOutcome = logPatches};
