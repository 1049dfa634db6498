#include "solid/loads/patchShapes.h"

static void addPointsOfFace(const Solid *solid, int k, PatchShape *shape)
{
    const Discretisation *d = solid->d;
    const Vector area = d->flux[d->firstSurface + k].area, normal = unit(area);
    if (!solid->loads.consistent) {
        const PatchPoint centre = {nodePosition(d, d->nCells + k), normal, magnitude(area)};
        APPEND(shape->points, shape->nPoints, centre);
        return;
    }
    const SurfaceRule rule = d->operations->cells->findSurfaceRule(d, k);
    for (const SurfacePoint *p = rule.points; p < rule.points + rule.nPoints; p++) {
        const PatchPoint point = {p->position, normal, dot(p->area, normal)};
        APPEND(shape->points, shape->nPoints, point);
    }
}

void measurePatch(const Solid *solid, int patch)
{
    const Condition *condition = &solid->conditions[patch];
    if (!condition->type || !condition->type->measure || condition->patch->hasNoFaces)
        return;
    if (isPartOfBody(&solid->mesh->space))
        failAt(condition->dict->place,
               "%s is a total, which could mean the wedge's or the whole ring's. Give a "
               "solidTraction",
               condition->name);
    PatchShape shape = {.space = &solid->mesh->space,
                        .moment = solid->time.moment,
                        .isFiniteStrain = isFiniteStrain(solid),
                        .points = NEW(PatchPoint, 0)};
    for (int k = solid->d->patchStart[patch]; k < solid->d->patchStart[patch + 1]; k++)
        addPointsOfFace(solid, k, &shape);
    condition->type->measure(condition, &shape);
    release(shape.points);
}
