// A total force and moment, spread over a patch as a beam's section would carry them.
#include "boundaryConditions/conditions.h"
#include "core/memory.h"
#include "core/parallel.h"

typedef struct {
    Load force, moment;
    Vector point;
    bool hasPoint;
    // Of the patch, once it is measured.
    Vector centre, arm; // the arm runs from the centre to the point
    double inverseArea;
    Tensor projector, inverseInertia;
} Parameters;

static const Keyword keywords[] = {
    {"force", "N", "(0 0 0)", "a load: the total on the patch"},
    {"moment", "N m", "(0 0 0)", "a load: the total on the patch"},
    {"point", "m", "", "where the force acts. Without it, at the patch's centre"},
    {"rigid", NULL, "no", "`yes` is refused: the patch is free to deform"},
    {0}};

static void read(Condition *condition, Settings settings)
{
    Parameters *p = NEW(Parameters, 1);
    p->force = totalLoad(condition, settings, "force");
    p->moment = totalLoad(condition, settings, "moment");
    p->hasPoint = isSet(settings, "point");
    if (p->hasPoint)
        p->point = vectorSetting(settings, "point");
    if (switchOf(setting(settings, "rigid")))
        failAt(setting(settings, "rigid")->place,
               "remoteLoad cannot keep its patch rigid. Set 'rigid no', and add a layer of a stiff "
               "material if the face must stay flat");
    refuseMisspelt(settings.dict, "force moment point forceSeries momentSeries");
    condition->parameters = condition->measures = p;
}

static Vector coupleAt(const Parameters *p, Moment moment)
{
    return add(vectorLoadAt(&p->moment, 0, p->centre, moment),
               cross(p->arm, vectorLoadAt(&p->force, 0, p->centre, moment)));
}

// ∫ (r² I − r ⊗ r) dA
static Tensor inertiaOf(const PatchShape *shape, Vector centre)
{
    Tensor sum = {0};
    for (const PatchPoint *s = shape->points; s < shape->points + shape->nPoints; s++) {
        const Vector r = inSpace(shape->space, subtract(s->position, centre));
        sum = addOuter(addSpherical(sum, s->area * dot(r, r)), scale(-s->area, r), r);
    }
    sumOverRanks((double *)&sum, 9);
    return sum;
}

static void checkCouple(const Condition *condition, const PatchShape *shape, Tensor inertia)
{
    const Parameters *p = condition->parameters;
    const Vector couple = coupleAt(p, shape->moment),
                 lost = subtract(couple, apply(inertia, apply(p->inverseInertia, couple)));
    const double noise = 1e-6 * magnitude(vectorLoadAt(&p->force, 0, p->centre, shape->moment)) /
                         sqrt(p->inverseArea);
    if (shape->isFiniteStrain && magnitude(couple) > noise)
        failAt(condition->dict->place,
               "in finite strain remoteLoad gives only a force at the patch's centre, since its "
               "moment would be lost as the patch turns. Remove 'moment' and 'point', or use a law "
               "for small strain");
    if (magnitude(lost) > 1e-6 * magnitude(couple) + noise)
        failAt(condition->dict->place,
               "patch '%s' cannot carry a moment about %s. It needs a mesh that solves that "
               "rotation, and two faces across or 'controlVolumes hybrid'",
               condition->patch->name, vectorText(unit(lost)));
}

static void measure(const Condition *condition, const PatchShape *shape)
{
    Parameters *p = condition->measures;
    struct {
        double area;
        Vector moment;
    } sums = {0};
    for (const PatchPoint *s = shape->points; s < shape->points + shape->nPoints; s++) {
        sums.area += s->area;
        sums.moment = addScaled(sums.moment, s->area, s->position);
    }
    sumOverRanks((double *)&sums, 4);
    p->inverseArea = 1 / sums.area;
    p->centre = scale(p->inverseArea, sums.moment);
    p->projector = shape->space->projector;
    p->arm = p->hasPoint ? inSpace(shape->space, subtract(p->point, p->centre)) : (Vector){0};
    const Tensor inertia = inertiaOf(shape, p->centre);
    // Points in a line have no inertia about it, and one point has none but round-off.
    p->inverseInertia = trace(inertia) > 1e-14 * sums.area * sums.area
                            ? pseudoInverse(inertia, 1e-10)
                            : (Tensor){0};
    if (!shape->moment.isAnyTime)
        checkCouple(condition, shape, inertia);
}

// t = F/A + (J⁻¹ M) × r
static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    load->tractionIsDead = true;
    load->traction =
        addScaled(cross(apply(p->inverseInertia, coupleAt(p, point->moment)),
                        apply(p->projector, subtract(point->position, p->centre))),
                  p->inverseArea, vectorLoadAt(&p->force, 0, p->centre, point->moment));
}

const ConditionType remoteLoad = {
    {"remoteLoad",
     "A total force and moment, spread as a traction that is linear in position. In finite strain, "
     "only a force at the centre.",
     keywords},
    read,
    .evaluate = evaluate,
    .measure = measure};
