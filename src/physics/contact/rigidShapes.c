#include "physics/contact/rigidShapes.h"

#include "boundaryConditions/conditions.h"
#include "physics/contact/contactCondition.h"

// clang-format off
#define SHAPE_KEYWORDS                                  \
    {"frictionCoeff", "", "0", "Coulomb's μ"},          \
    {"penaltyStiffness", "Pa/m", "", "makes it soft: the pressure is this times the penetration"}
// clang-format on

static const Keyword wallKeywords[] = {
    {"point", "m", NULL, "any point of the wall"},
    {"normal", "", NULL, "a direction, from the wall to the solid"},
    {"displacement", "m", "(0 0 0)", "a load in time: of the wall"},
    SHAPE_KEYWORDS,
    {0}};

static const Keyword cylinderKeywords[] = {
    {"cylinderRadius", "m", NULL, "its radius"},
    {"cylinderCentre", "m", NULL, "a load in time: any point of its axis"},
    {"cylinderAxis", "", "(0 0 1)", "a direction"},
    SHAPE_KEYWORDS,
    {0}};

static const Keyword sphereKeywords[] = {{"sphereRadius", "m", NULL, "its radius"},
                                         {"sphereCentre", "m", NULL, "a load in time"},
                                         SHAPE_KEYWORDS,
                                         {0}};

static void readShape(Condition *condition, Settings settings, RigidShape shape, const char *key)
{
    shape.shift = conditionLoad(condition, settings, key, 3);
    if (shape.shift.list)
        failAt(setting(settings, key)->place,
               "a rigid shape moves as a whole. Give '%s' as one value, or a table", key);
    if (isSet(settings, "penaltyStiffness"))
        shape.softness = 1 / positiveSetting(settings, "penaltyStiffness");
    const Partner partner = {.place = settings.dict->place,
                             .friction = nonNegativeSetting(settings, "frictionCoeff")};
    const ContactCondition contact = {.partners = duplicate(&partner, 1, sizeof partner),
                                      .nPartners = 1,
                                      .shape = duplicate(&shape, 1, sizeof shape)};
    refuseMisspelt(settings.dict, "frictionCoeff displacement displacementSeries");
    condition->parameters = duplicate(&contact, 1, sizeof contact);
    condition->isInterface = true;
}

const RigidShape *shapeOf(const Condition *condition)
{
    const bool hasContact = condition->type && condition->type->evaluate == evaluateContact;
    return hasContact ? ((const ContactCondition *)condition->parameters)->shape : NULL;
}

Vector shapeOrigin(const Space *space, const RigidShape *shape, double time)
{
    Vector shift;
    loadAt(&shape->shift, 0, (Vector){0}, time, shift.c);
    return add(shape->origin,
               space->nDimensions < 3 && shape->radius == 0 ? inSpace(space, shift) : shift);
}

ShapeGap gapToShape(const RigidShape *shape, Vector offset)
{
    const Vector arm = apply(shape->across, offset),
                 normal = shape->radius > 0 ? unit(arm) : shape->normal;
    return (ShapeGap){arm, normal, dot(arm, normal) - shape->radius};
}

typedef struct {
    Obstacle obstacle;
    const RigidShape *shape;
} Wall;

// A node that is held across the wall is left to its support.
static double wallForce(const Obstacle *obstacle, Vector position, Tensor compliance)
{
    const RigidShape *shape = ((const Wall *)obstacle)->shape;
    const double give = dot(shape->normal, apply(compliance, shape->normal));
    return give > 1e-9 * trace(compliance)
               ? -gapToShape(shape, subtract(position, shape->origin)).gap / give
               : -1;
}

static void readWall(Condition *condition, Settings settings)
{
    const Vector normal = directionSetting(settings, "normal"),
                 point = vectorSetting(settings, "point");
    readShape(condition, settings,
              (RigidShape){.origin = point, .normal = normal, .across = outer(normal, normal)},
              "displacement");
    const ContactCondition *contact = condition->parameters;
    if (!condition->dialect.takesObstacles || hasLoad(settings, "displacement") ||
        contact->partners->friction > 0 || contact->shape->softness > 0)
        return;
    const Wall wall = {{normal, wallForce}, contact->shape};
    condition->obstacle = duplicate(&wall, 1, sizeof wall);
    condition->isInterface = false;
}

static void readCylinder(Condition *condition, Settings settings)
{
    readShape(condition, settings,
              (RigidShape){.across = tangential(directionSetting(settings, "cylinderAxis")),
                           .radius = positiveSetting(settings, "cylinderRadius")},
              "cylinderCentre");
}

static void readSphere(Condition *condition, Settings settings)
{
    readShape(
        condition, settings,
        (RigidShape){.across = spherical(1), .radius = positiveSetting(settings, "sphereRadius")},
        "sphereCentre");
}

const ConditionType rigidWall = {
    {"rigidWall", "A free surface that cannot pass a rigid plane, and may leave it again.",
     wallKeywords},
    readWall,
    .evaluate = evaluateContact};

const ConditionType rigidCylinderContact = {
    {"rigidCylinderContact", "The same with an endless cylinder, which does not turn.",
     cylinderKeywords},
    readCylinder,
    .evaluate = evaluateContact};

const ConditionType rigidSphereContact = {
    {"rigidSphereContact", "The same with a sphere.", sphereKeywords},
    readSphere,
    .evaluate = evaluateContact};

void checkShape(const Solid *solid, const Condition *condition)
{
    const Space *space = &solid->mesh->space;
    const RigidShape *shape = shapeOf(condition);
    const Tensor mixed = product(product(space->projector, shape->across),
                                 tensorAddScaled(spherical(1), -1, space->projector));
    if (doubleDot(mixed, mixed) > 1e-8 || trace(product(space->projector, shape->across)) < 0.5)
        failAt(condition->dict->place,
               "this %s is tilted into a direction that the mesh does not solve. Check its %s",
               condition->name, shape->radius > 0 ? "cylinderAxis" : "normal");
    if (shape->softness * solid->stiffest.modulus > 0.01 * solid->mesh->size)
        warnAt(condition->dict->place,
               "this penaltyStiffness makes the shape as soft as %.3g m of the solid. Remove it "
               "for a rigid one",
               shape->softness * solid->stiffest.modulus);
    if (trace(shape->across) > 2.5 && space->nThin > 0)
        failAt(condition->dict->place,
               "a sphere needs a 3-D or a wedge mesh. Use rigidCylinderContact");
}

// An obstacle cannot ease a face out, as constraints do.
static void checkFaceAtStart(const Solid *solid, const Condition *condition, const FluxPoint *p)
{
    const RigidShape *shape = shapeOf(condition);
    const Space *space = &solid->mesh->space;
    const Vector x = nodePosition(solid->d, p->right),
                 origin = shapeOrigin(space, shape, solid->old.when.time);
    const ShapeGap at =
        gapToShape(shape, inSpace(space, subtract(add(x, solid->u[p->right]), origin)));
    if (condition->obstacle && at.gap < -0.1 * magnitude(p->delta))
        failAt(condition->dict->place,
               "the face at %s starts inside the wall. Check its point, and that its normal points "
               "at the solid",
               vectorText(x));
    if ((at.gap < 1e-6 * magnitude(p->delta) && dot(at.normal, unit(p->area)) > 0.5) ||
        (shape->radius > 0 && at.gap < -shape->radius / 2))
        failAt(condition->dict->place, "the solid at %s starts on the wrong side of this %s. %s",
               vectorText(x), condition->name,
               shape->radius > 0 ? "The shape is solid, and is met from outside"
                                 : "Its normal must point at the solid");
}

void checkShapeAtStart(const Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    const Condition *condition = &solid->conditions[patch];
    double narrowest = INFINITY;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        checkFaceAtStart(solid, condition, &d->flux[d->firstSurface + k]);
        narrowest = fmin(narrowest, faceWidth(d->mesh, d->surfaceFace[k]));
    }
    if (globalMin(narrowest) > shapeOf(condition)->radius && shapeOf(condition)->radius > 0)
        warnAt(condition->dict->place, "the faces are wider than this shape's radius, so it can "
                                       "sink between their centres. Refine them");
}
