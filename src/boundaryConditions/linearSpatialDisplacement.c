#include "boundaryConditions/conditions.h"
#include "core/memory.h"

typedef struct {
    Load a, b;
} Parameters;

static const Keyword keywords[] = {{"a", "m", NULL, "a load: the displacement at the origin"},
                                   {"b", "", NULL, "a load: the gradient, nine numbers row by row"},
                                   {0}};

static void read(Condition *condition, Settings settings)
{
    const Parameters parameters = {conditionLoad(condition, settings, "a", 3),
                                   conditionLoad(condition, settings, "b", 9)};
    condition->isPerFace = parameters.a.list || parameters.b.list;
    condition->parameters = duplicate(&parameters, 1, sizeof parameters);
}

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    const Parameters *p = parameters;
    Tensor b;
    rampedLoadAt(&p->b, point->index, point->position, point->moment, (double *)&b);
    load->fixed = spherical(1);
    load->displacement = add(vectorLoadAt(&p->a, point->index, point->position, point->moment),
                             apply(b, point->position));
}

const ConditionType linearSpatialDisplacement = {
    {"linearSpatialDisplacement", "u_i = a_i + b_ij x_j.", keywords}, read, .evaluate = evaluate};
