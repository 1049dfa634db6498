#include "physics/fracture/cohesiveLaw.h"

const Keyword cohesionKeywords[] = {
    {"type", NULL, NULL,
     "`linear`: the traction falls from the strength to zero; or `Dugdale`, also spelt "
     "`variableMixedMode`: it stays at the strength until the energy is spent"},
    {"sigmaMax", "Pa", NULL, "the strength in tension"},
    {"tauMax", "Pa", "", "the strength in shear; sigmaMax by default"},
    {"GIc", "J/m^2", NULL, "the fracture energy in opening"},
    {"GIIc", "J/m^2", "", "the fracture energy in shear; GIc by default"},
    {0}};

const CohesiveLaw *readCohesiveLaw(const Entry *name, Dict *coefficients)
{
    const Settings settings = {coefficients, cohesionKeywords};
    const CohesiveLaw law = {
        choiceOf(name, "linear Dugdale variableMixedMode") == 0,
        positiveSetting(settings, "sigmaMax"),
        positiveSetting(settings, isSet(settings, "tauMax") ? "tauMax" : "sigmaMax"),
        positiveSetting(settings, "GIc"),
        positiveSetting(settings, isSet(settings, "GIIc") ? "GIIc" : "GIc"),
        coefficients->place};
    for (int i = 0; i < coefficients->nEntries; i++) {
        const Entry *entry = coefficients->entries[i];
        if (!entry->used && !isOneOf(entry->key, "penaltyScale relaxationFactor"))
            failAt(entry->place, "a cohesive law has no '%s'.%s", entry->key,
                   suggestion(entry->key, "tauMax GIIc"));
    }
    return duplicate(&law, 1, sizeof law);
}

double leastStiffness(const CohesiveLaw *law)
{
    return 2 * pow(fmax(law->sigmaMax, law->tauMax), 2) / fmin(law->GIc, law->GIIc);
}

double overstress(const CohesiveLaw *law, Vector traction, Vector normal)
{
    return hypot(fmax(dot(traction, normal), 0) / law->sigmaMax,
                 magnitude(apply(tangential(normal), traction)) / law->tauMax);
}

// The law along one direction of opening, to which the traction is parallel.
typedef struct {
    Vector closure, direction; // the former is the part of z that presses the faces together
    double size;               // of the rest
    double strength, toughness;
    double reach; // κ times the opening at which it breaks
} Ray;

static Ray rayOf(const CohesivePoint *point, Vector trial, bool isClosed)
{
    const CohesiveLaw *law = point->law;
    Ray ray = {.closure = scale(isClosed ? dot(trial, point->normal) : 0, point->normal)};
    ray.size = magnitude(subtract(trial, ray.closure));
    ray.direction = unit(subtract(trial, ray.closure));
    const double opening = pow(dot(ray.direction, point->normal), 2);
    ray.strength = 1 / sqrt(opening / pow(law->sigmaMax, 2) + (1 - opening) / pow(law->tauMax, 2));
    ray.toughness = 1 / (opening / law->GIc + (1 - opening) / law->GIIc);
    ray.reach = point->stiffness * (law->softens ? 2 : 1) * ray.toughness / ray.strength;
    return ray;
}

static double damageOn(const CohesiveLaw *law, const Ray *ray)
{
    return (ray->size - ray->strength) / (ray->reach - (law->softens ? ray->strength : 0));
}

static double tractionAt(const CohesiveLaw *law, const Ray *ray, double damage)
{
    return ray->strength * (law->softens ? 1 - damage : 1);
}

// The share of the toughness that unloading to the origin would not give back.
static double spentShare(const CohesiveLaw *law, double damage, bool isBroken)
{
    return isBroken ? 1 : law->softens ? damage : damage / 2;
}

// Where the line of unloading meets the law again.
static double damageReached(const CohesivePoint *point, const Ray *ray)
{
    const double stretch = ray->strength * point->before.compliance * point->stiffness;
    return stretch / (ray->reach + (point->law->softens ? stretch : 0));
}

typedef enum { UNLOADING, LOADING, BROKEN } Branch;

// A face that a Newton step has sheared right through to the other side stops in the middle first.
static Branch branchOf(const CohesivePoint *point, const Ray *ray)
{
    const double damage = damageOn(point->law, ray);
    if (point->before.damage >= 1 || point->breaksNow)
        return BROKEN;
    if (damage <= damageReached(point, ray) ||
        dot(point->multiplier, ray->direction) < -0.01 * ray->strength)
        return UNLOADING;
    return point->law->softens && damage >= 1 ? BROKEN : LOADING;
}

static Vector tractionOn(const CohesivePoint *point, const Ray *ray, Branch branch, double damage)
{
    const double size = branch == BROKEN ? 0
                        : branch == LOADING
                            ? tractionAt(point->law, ray, damage)
                            : ray->size / (1 + point->stiffness * point->before.compliance);
    return addScaled(ray->closure, size, ray->direction);
}

static bool isClosed(const CohesivePoint *point)
{
    return dot(point->trial, point->normal) < 0;
}

Vector cohesiveTraction(const CohesivePoint *point, Softening *after)
{
    const Ray ray = rayOf(point, point->trial, isClosed(point));
    const Branch branch = branchOf(point, &ray);
    const double damage = damageOn(point->law, &ray);
    *after = point->before;
    if (branch == LOADING)
        after->compliance =
            damage * ray.reach / (point->stiffness * tractionAt(point->law, &ray, damage));
    if (branch != UNLOADING && point->before.damage < 1) {
        after->damage = branch == BROKEN ? 1 : fmin(fmax(damage, after->damage), 1);
        after->energy +=
            ray.toughness * fmax(spentShare(point->law, damage, branch == BROKEN) -
                                     spentShare(point->law, damageReached(point, &ray), false),
                                 0);
    }
    return tractionOn(point, &ray, branch, damage);
}

// Central differences, which keep to the branch that the trial is on.
Tensor cohesiveTangent(const CohesivePoint *point, bool withSoftening)
{
    const Ray centre = rayOf(point, point->trial, isClosed(point));
    const Branch branch = branchOf(point, &centre);
    if (branch == UNLOADING && point->before.damage == 0)
        return spherical(1);
    const double step = 1e-5 * fmax(magnitude(point->trial), centre.strength);
    Tensor slope = {0};
    for (int i = 0; i < 6; i++) {
        const Vector change = scale(i < 3 ? step : -step, axisVector(i % 3));
        const Ray ray = rayOf(point, add(point->trial, change), isClosed(point));
        const double damage = damageOn(point->law, withSoftening ? &ray : &centre);
        slope = addOuter(slope, tractionOn(point, &ray, branch, damage),
                         scale(0.5 / (step * step), change));
    }
    return slope;
}
