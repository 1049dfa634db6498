#include "boundaryConditions/condition.h"
#include "core/memory.h"

typedef struct {
    double tension, radius, nu;
} Parameters;

static const Keyword keywords[] = {
    {"farFieldTractionZ", "Pa", NULL, "the tension along z, far from the cavity"},
    {"cavityRadius", "m", NULL, "of the cavity, which is centred on the origin"},
    {"nu", "", NULL, "Poisson's ratio"},
    {0}};

static void read(Condition *condition, Settings settings)
{
    const Parameters parameters = {numberSetting(settings, "farFieldTractionZ"),
                                   positiveSetting(settings, "cavityRadius"),
                                   numberSetting(settings, "nu")};
    if (parameters.nu <= -1 || parameters.nu > 0.5)
        failAt(setting(settings, "nu")->place, "'nu' must be above -1, and at most 0.5");
    setAside(settings.dict, "E", NULL); // the stress does not depend on it
    condition->parameters = duplicate(&parameters, 1, sizeof parameters);
}

// Over the tension, from its parts in spherical axes; θ is the angle from z.
static Tensor stressAt(const Parameters *p, Vector position)
{
    const Vector r = unit(position), across = cross(axisVector(2), r),
                 phi = magnitude(across) > 1e-12 ? unit(across) : axisVector(1),
                 theta = cross(phi, r);
    const double nu = p->nu, ratio = p->radius / magnitude(position), c = r.c[2] * r.c[2],
                 a3 = pow(ratio, 3) / (7 - 5 * nu), a5 = a3 * ratio * ratio;
    const double rr = c + a3 * (6 - 5 * (5 - nu) * c) + 6 * a5 * (3 * c - 1),
                 tt = 1 - c + (a3 * (4 - 5 * nu + 5 * (1 - 2 * nu) * c) + 3 * a5 * (3 - 7 * c)) / 2,
                 pp = 1.5 * (a3 * (5 * nu - 2 + 5 * (1 - 2 * nu) * c) + a5 * (1 - 5 * c)),
                 rt = (1 + 5 * (1 + nu) * a3 - 12 * a5) * theta.c[2] * r.c[2];
    Tensor stress = outer(addScaled(scale(rr, r), rt, theta), r);
    stress = addOuter(stress, addScaled(scale(tt, theta), rt, r), theta);
    return addOuter(stress, scale(pp, phi), phi);
}

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    load->traction = scale((1 - point->moment.rampLeft) * p->tension,
                           apply(stressAt(p, point->position), point->normal));
}

const ConditionType analyticalSphericalCavityTraction = {
    {"analyticalSphericalCavityTraction",
     "The traction of Southwell and Gough's solution for a cavity in an infinite solid.", keywords},
    read,
    .evaluate = evaluate};
