#include "simulation/input/pointConstraints.h"

#include "caseFiles/patches.h"
#include "caseFiles/zones.h"
#include "discretisation/reconstruction.h"

const Keyword constraintKeywords[] = {
    {"point", "m", "", "the mesh point nearest to this one"},
    {"pointZone", NULL, "", "or the points of a zone"},
    {"where", NULL, "",
     "or those at which an expression in x, y and z is true, such as `\"abs(z - 0.3) < 1e-6\"`"},
    {"patch", NULL, "", "keeps only the points of this patch; alone, it takes them all"},
    {"directions", NULL, "((1 0 0) (0 1 0) (0 0 1))", "those that are held"},
    {"displacement", "m", "(0 0 0)", "a load, of which only those directions count"},
    {0}};

static void markZone(const PolyMesh *poly, const Entry *name, bool *isChosen)
{
    const Zone *zone = requireZone(poly, POINT_ZONE, wordOf(name), name->place);
    for (int i = 0; i < zone->size; i++)
        isChosen[zone->members[i]] = true;
}

static bool *markPoints(const Mesh *mesh, Settings settings)
{
    const PolyMesh *poly = mesh->poly;
    const Entry *zone = setting(settings, "pointZone"), *where = setting(settings, "where");
    bool *isChosen = NEW(bool, poly->nPoints);
    const int nChoices = isSet(settings, "point") + (zone != NULL) + (where != NULL);
    if (nChoices > 1 || (nChoices == 0 && !isSet(settings, "patch")))
        failAt(settings.dict->place, "'%s' needs one of point, pointZone and where, or a patch",
               settings.dict->name);
    memset(isChosen, nChoices == 0, (size_t)poly->nPoints);
    Vector found;
    const int nearest = isSet(settings, "point")
                            ? nearestPoint(mesh, vectorSetting(settings, "point"), &found)
                            : -1;
    if (nearest >= 0 &&
        magnitude(inSpace(&mesh->space, subtract(found, vectorSetting(settings, "point")))) >
            0.05 * mesh->size)
        failAt(setting(settings, "point")->place, "the nearest mesh point is far away, at %s",
               vectorText(found));
    if (nearest >= 0)
        isChosen[nearest] = true;
    if (zone)
        markZone(poly, zone, isChosen);
    Expression *test = where ? compileExpression(wordOf(where), where->place) : NULL;
    for (int p = 0; test && p < poly->nPoints; p++)
        isChosen[p] = expressionAt(test, poly->points[p], 0) != 0;
    return isChosen;
}

static bool *markPatch(const PolyMesh *poly, const Entry *name)
{
    const Patch *patch = &poly->patches[requirePatch(poly, wordOf(name), name->place)];
    bool *isOnPatch = NEW(bool, poly->nPoints);
    for (int i = poly->faceStart[patch->start]; i < poly->faceStart[patch->start + patch->size];
         i++)
        isOnPatch[poly->facePoints[i]] = true;
    return isOnPatch;
}

static Tensor readDirections(const Space *space, const Entry *entry)
{
    Cursor cursor = cursorOn(entry);
    int count = 0;
    const Vector *directions = (const Vector *)takeElements(&cursor, 3, &count);
    expectEnd(&cursor);
    Tensor sum = {0};
    for (int i = 0; i < count; i++)
        sum =
            addOuter(sum, inSpace(space, unit(directions[i])), inSpace(space, unit(directions[i])));
    if (trace(sum) < 1e-6)
        failAt(entry->place, "'directions' has none that this mesh solves");
    return product(pseudoInverse(sum, 1e-9), sum);
}

static PointConstraint readConstraint(const Solid *solid, Dict *dict)
{
    const PolyMesh *poly = solid->mesh->poly;
    const Settings settings = {dict, constraintKeywords};
    PointConstraint constraint = {
        .dict = dict,
        .fixed = readDirections(&solid->mesh->space, setting(settings, "directions")),
        .displacement =
            loadSetting(settings, "displacement", 3, (Sites){"constraint", 1, 1, NULL})};
    bool *isChosen = markPoints(solid->mesh, settings),
         *isOnPatch = isSet(settings, "patch") ? markPatch(poly, setting(settings, "patch")) : NULL;
    for (int p = 0; p < poly->nPoints; p++)
        if (isChosen[p] && (!isOnPatch || isOnPatch[p]) &&
            (!solid->d->vertexNode || solid->d->vertexNode[p] >= 0))
            APPEND(constraint.points, constraint.nPoints, p);
    if (!onAnyRank(constraint.nPoints > 0))
        failAt(dict->place,
               "'%s' holds no point of the mesh. Is there a line of points where it looks?",
               dict->name);
    release(isChosen);
    release(isOnPatch);
    return constraint;
}

void refusePointConstraints(const Entry *entry)
{
    failAt(entry->place,
           "points can be held only under 'controlVolumes vertexCentred' or, with blockCoupled, "
           "hybrid");
}

void readPointConstraints(Solid *solid, const Entry *entry)
{
    const Discretisation *d = solid->d;
    if (entry && !d->vertexNode && !hasCellPolynomials(d) && !d->method.isProvisional)
        refusePointConstraints(entry);
    for (Dict **dict = entry ? dictsOf(entry) : NULL; dict && *dict; dict++) {
        const PointConstraint constraint = readConstraint(solid, *dict);
        APPEND(solid->supports.constraints, solid->supports.nConstraints, constraint);
    }
}
