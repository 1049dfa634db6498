#include "boundaryConditions/condition.h"

static void evaluate(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    (void)parameters;
    load->fixed = outer(point->normal, point->normal);
}

const ConditionType solidSymmetry = {
    {"solidSymmetry symmetry symmetryPlane slip",
     "A symmetry plane or a roller: no normal displacement and no shear traction.", NULL},
    NULL,
    .evaluate = evaluate};

static void evaluateOpposite(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    (void)parameters;
    load->fixed = tangential(point->normal);
}

const ConditionType solidAntisymmetry = {
    {"solidAntisymmetry",
     "A plane of antisymmetry: no tangential displacement and no normal traction.", NULL},
    NULL,
    .evaluate = evaluateOpposite};
