// The pressure of a pin on a bore, or of a bush on a shaft.
#include "boundaryConditions/conditions.h"
#include "core/memory.h"
#include "core/parallel.h"

typedef struct {
    Load force;
    double inverseArea; // 1/∫ cos²θ dA, over the side that is pressed
} Parameters;

// A cylinder's normals spread less than this along its axis, and a bore's more across it.
static const double leastSpread = 0.02;

static const Keyword keywords[] = {
    {"force", "N", NULL, "a load: the total, at right angles to the axis"}, {0}};

static void read(Condition *condition, Settings settings)
{
    Parameters *p = NEW(Parameters, 1);
    p->force = totalLoad(condition, settings, "force");
    condition->parameters = condition->measures = p;
}

// `spread` is ∫ n ⊗ n dA.
static void checkBore(const Condition *condition, Tensor spread, Vector direction, double pressed)
{
    double values[3];
    symmetricEigen(3, (double *)&spread, values);
    if (values[1] < leastSpread * values[2])
        failAt(condition->dict->place, "patch '%s' is flat, so it is no bearing. Use remoteLoad",
               condition->patch->name);
    if (values[0] < leastSpread * values[2] && fabs(dot(direction, rowOf(spread, 0))) > 0.02)
        failAt(condition->dict->place,
               "a pressure on patch '%s' gives no force along its axis %s. Put that part of the "
               "force on the face that carries it",
               condition->patch->name, vectorText(rowOf(spread, 0)));
    if (pressed < leastSpread * values[2])
        failAt(condition->dict->place,
               "no side of patch '%s' faces this force. Check its sign, which is that of the push "
               "on the solid",
               condition->patch->name);
}

static void measure(const Condition *condition, const PatchShape *shape)
{
    Parameters *p = condition->measures;
    const Vector force = vectorLoadAt(&p->force, 0, (Vector){0}, shape->moment);
    if (magnitude(force) == 0 || shape->moment.isAnyTime)
        return;
    const Vector direction = unit(force);
    struct {
        double pressed;
        Tensor spread;
    } sums = {0};
    for (const PatchPoint *s = shape->points; s < shape->points + shape->nPoints; s++) {
        sums.pressed += s->area * pow(fmin(dot(s->normal, direction), 0), 2);
        sums.spread = addOuter(sums.spread, scale(s->area, s->normal), s->normal);
    }
    sumOverRanks((double *)&sums, 10);
    checkBore(condition, sums.spread, direction, sums.pressed);
    p->inverseArea = 1 / sums.pressed;
}

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    const Vector force = vectorLoadAt(&p->force, 0, (Vector){0}, point->moment);
    load->tractionIsDead = true;
    load->traction = scale(p->inverseArea * fmin(dot(point->normal, force), 0), point->normal);
}

const ConditionType bearingLoad = {
    {"bearingLoad",
     "A pressure that falls as the cosine of the angle from the force, on the side of a bore that "
     "the force presses.",
     keywords},
    read,
    .evaluate = evaluate,
    .measure = measure};
