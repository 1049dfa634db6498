#include "boundaryConditions/conditions.h"
#include "core/memory.h"

typedef struct {
    Vector axis;
    Load angle, origin, shift;
} Parameters;

static const Keyword keywords[] = {
    {"rotationAxis", "", NULL, "a direction"},
    {"rotationAngle", "deg", NULL, "a load: the angle, right-handed about the axis"},
    {"rotationOrigin", "m", "(0 0 0)", "a load: o"},
    {"displacement", "m", "(0 0 0)", "a load: s"},
    {0}};

static void read(Condition *condition, Settings settings)
{
    const Parameters p = {directionSetting(settings, "rotationAxis"),
                          conditionLoad(condition, settings, "rotationAngle", 1),
                          conditionLoad(condition, settings, "rotationOrigin", 3),
                          conditionLoad(condition, settings, "displacement", 3)};
    condition->isPerFace = p.angle.list || p.origin.list || p.shift.list;
    condition->parameters = duplicate(&p, 1, sizeof p);
}

// Rodrigues' formula.
static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    const double angle =
        scalarLoadAt(&p->angle, point->index, point->position, point->moment) * PI / 180;
    const Vector origin = vectorLoadAt(&p->origin, point->index, point->position,
                                       (Moment){.time = point->moment.time});
    const Vector across = cross(p->axis, subtract(point->position, origin));
    load->fixed = spherical(1);
    load->displacement =
        addScaled(addScaled(vectorLoadAt(&p->shift, point->index, point->position, point->moment),
                            sin(angle), across),
                  1 - cos(angle), cross(p->axis, across));
}

const ConditionType fixedRotation = {
    {"fixedRotation", "A rigid rotation and shift: u = (R − I)(X − o) + s.", keywords},
    read,
    .evaluate = evaluate};
