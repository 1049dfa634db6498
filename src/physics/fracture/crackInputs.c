#include "physics/fracture/crackInputs.h"

#include "caseFiles/zones.h"
#include "physics/fracture/cohesiveConditions.h"

const Keyword zoneKeywords[] = {
    {"cohesiveZones", NULL, "",
     "`{ FACEZONE { ... } ... }`: faces that can crack, with the keywords below"},
    {0}};

static bool *findInnerFaces(const PolyMesh *poly)
{
    bool *isInner = memset(NEW(bool, poly->nFaces), true, (size_t)poly->nInternalFaces);
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++)
        memset(isInner + patch->start, isCoupled(patch), (size_t)patch->size);
    return isInner;
}

static Dict **listZones(const Inputs *inputs)
{
    const Entry *entry = setting((Settings){inputs->solid, zoneKeywords}, "cohesiveZones");
    return entry ? dictsOf(entry) : NEW(Dict *, 1);
}

// Its faces, and their twins across coupled patches.
static bool *markZone(const PolyMesh *poly, const Dict *dict)
{
    const Zone *zone = requireZone(poly, FACE_ZONE, dict->name, dict->place);
    if (!onAnyRank(zone->size > 0))
        failAt(dict->place, "the face zone '%s' is empty. Fill it, or remove this", zone->name);
    bool *isMember = NEW(bool, poly->nFaces);
    for (int i = 0; i < zone->size; i++)
        isMember[zone->members[i]] = true;
    swapWithTwins(poly, isMember + poly->nInternalFaces, sizeof *isMember);
    for (int i = 0; i < zone->size; i++)
        isMember[zone->members[i]] = true;
    return isMember;
}

static void checkModel(const Inputs *inputs, const Method *method, Place place, bool cutsFaces)
{
    if (!(cutsFaces ? method->traits->takesLooseFaces : method->traits->takesInterfaces))
        refuseFeature(method, place,
                      method->traits->takesInterfaces ? "cracks inside the mesh" : "cracks");
    if (inputs->isExplicit)
        failAt(place, "an explicit model cannot solve cohesive cracks. Use blockCoupled, with a "
                      "scheme in d2dt2Schemes");
}

bool *findCohesiveFaces(Inputs *inputs, const Method *method)
{
    const PolyMesh *poly = inputs->mesh->poly;
    Dict **dicts = listZones(inputs);
    if (!*dicts)
        return NULL;
    checkModel(inputs, method, findEntry(inputs->solid, "cohesiveZones")->place, true);
    bool *isCut = NEW(bool, poly->nFaces);
    const MemoryMark mark = memoryMark();
    const bool *isInner = findInnerFaces(poly);
    for (; *dicts; dicts++) {
        const bool *isMember = markZone(poly, *dicts);
        for (int f = 0; f < poly->nFaces; f++) {
            if (isMember[f] && (!isInner[f] || isCut[f]))
                failAt((*dicts)->place,
                       "the face at %s of zone '%s' is %s. Take it out of the zone",
                       vectorText(inputs->mesh->faceCentre[f]), (*dicts)->name,
                       isInner[f] ? "in another cohesive zone too" : "not between two cells");
            isCut[f] |= isMember[f];
        }
    }
    releaseSince(mark);
    return isCut;
}

static void readZone(const Fracture *fracture, Dict *dict)
{
    const PolyMesh *poly = fracture->solid->mesh->poly;
    const CohesiveLaw *law = readCohesiveLaw(requireEntry(dict, "type"), dict);
    bool *isMember = markZone(poly, dict);
    for (int f = 0; f < poly->nFaces; f++)
        if (isMember[f]) {
            fracture->faceLaws[f] = law;
            fracture->isLooseFace[f] = true;
        }
    release(isMember);
}

static void limitCracks(const Mesh *mesh, Dict *limiter, bool *mayCrack)
{
    choiceOf(requireEntry(limiter, "type"), "boundingBoxes");
    const Entry *entry = requireEntry(limiter, "boundingBoxes");
    Cursor cursor = cursorOn(entry);
    int count = 0;
    const double *corners = takeElements(&cursor, 3, &count);
    expectEnd(&cursor);
    if (count % 2 != 0)
        failAt(entry->place, "each box needs two corners: its least, and its greatest");
    bool isAny = false;
    for (int f = 0; f < mesh->poly->nFaces; f++) {
        bool isInside = false;
        for (const double *box = corners; box < corners + 3 * count; box += 6) {
            int nWithin = 0;
            FOR_EACH_AXIS (i)
                nWithin +=
                    mesh->faceCentre[f].c[i] >= box[i] && mesh->faceCentre[f].c[i] <= box[3 + i];
            isInside |= nWithin == 3;
        }
        isAny |= mayCrack[f] &= isInside;
    }
    if (!onAnyRank(isAny))
        failAt(entry->place, "no internal face has its centre in these boxes, so none could crack");
}

static Dict *meshDictionary(Inputs *inputs)
{
    return inputs->foamCase ? constantDict(inputs, "dynamicMeshDict") : NULL;
}

static void allowCracks(Fracture *fracture, Inputs *inputs, const Condition *condition)
{
    Solid *solid = fracture->solid;
    const Place place = condition->dict->place;
    if (fracture->mayCrack)
        failAt(place, "only one patch can be solidCohesive. For several laws, use cohesiveZones");
    if (!(isPlain(solid->d) || hasCellPolynomials(solid->d)) || solid->laws.needPoints ||
        firstNamedScalar(&solid->scalars) || !inputs->foamCase)
        failAt(place,
               "solidCohesive needs a case folder, hybrid volumes or cellCentred's default method, "
               "and no heat, "
               "moisture, pores or properties that vary. Give the crack's path in cohesiveZones");
    fracture->crackLaw = cohesionOf(condition);
    fracture->mayCrack = findInnerFaces(solid->mesh->poly);
    solid->d->mayGainNodes = true;
    requireInterfaces(solid)->whyNoUndo =
        "solidCohesive cannot undo a step, as a fluid or a calling program needs. Give the crack's "
        "path in cohesiveZones";
    Dict *law = findDict(findDict(meshDictionary(inputs), "crackerFvMeshCoeffs"), "law");
    if (findEntry(law, "type"))
        choiceOf(findEntry(law, "type"), "cohesiveZoneInitiation");
    if (findDict(law, "crackPathLimiter"))
        limitCracks(solid->mesh, findDict(law, "crackPathLimiter"), fracture->mayCrack);
    if (law)
        warnUnread(law);
}

// A cohesive zone is about E G/σ² long. On fewer faces than this, the crack grows too late.
static void warnOfCoarseCracks(const Fracture *fracture)
{
    const Solid *solid = fracture->solid;
    const Discretisation *d = solid->d;
    Least fewest = NONE_YET;
    for (int i = 0; i < d->nFacePoints; i++) {
        const FluxPoint *p = &d->flux[i];
        const CohesiveLaw *law = i >= d->firstSurface ? cohesionAt(fracture, i - d->firstSurface)
                                 : fracture->mayCrack && fracture->mayCrack[p->face]
                                     ? fracture->crackLaw
                                     : NULL;
        if (!law)
            continue;
        const double width = faceWidth(d->mesh, p->face);
        keepLeast(&fewest,
                  2.5 * materialAt(solid, p->left)->shearModulus * law->GIc /
                      pow(law->sigmaMax, 2) / width,
                  d->mesh->faceCentre[p->face]);
    }
    fewest = leastOfAll(fewest);
    if (fewest.value < 3)
        warnAt((Place){solid->mesh->poly->folder, 0},
               "at %s a cohesive zone, E G/sigmaMax^2, spans only %.2g faces, so a crack there "
               "would need too much load. Refine the mesh, or lower sigmaMax",
               vectorText(fewest.position), fewest.value);
}

static void refuseIdleCracker(Inputs *inputs)
{
    const Entry *kind = findEntry(meshDictionary(inputs), "dynamicFvMesh");
    if (kind && isOneOf(wordOf(kind), "crackerFvMesh simpleCrackerFvMesh"))
        failAt(kind->place, "nothing says how the solid cracks. Give a patch the condition %s",
               same(wordOf(kind), "crackerFvMesh") ? "solidCohesive" : "simpleCohesiveZone");
}

Fracture *readFracture(Solid *solid, Inputs *inputs)
{
    const PolyMesh *poly = solid->mesh->poly;
    bool isCohesive = *listZones(inputs) != NULL;
    for (int p = 0; p < poly->nCommonPatches; p++)
        isCohesive |= cohesionOf(&solid->conditions[p]) != NULL;
    if (!isCohesive) {
        refuseIdleCracker(inputs);
        return NULL;
    }
    Fracture *fracture = NEW(Fracture, 1);
    *fracture = (Fracture){solid, NEW(const CohesiveLaw *, poly->nFaces),
                           .isLooseFace = NEW(bool, poly->nFaces)};
    for (Dict **dict = listZones(inputs); *dict; dict++)
        readZone(fracture, *dict);
    for (const Condition *c = solid->conditions; c < solid->conditions + poly->nCommonPatches;
         c++) {
        if (cohesionOf(c))
            checkModel(inputs, &solid->d->method, c->dict->place, false);
        if (c->type == &solidCohesive)
            allowCracks(fracture, inputs, c);
    }
    requireInterfaces(solid)->softens = true;
    FOR_EACH_UNKNOWN (s, &solid->scalars)
        if (s->isContinuous)
            failAt(solid->fieldPlace, "solidFoam cannot solve cracks in a porous solid, since no "
                                      "fluid would flow into them");
    warnOfCoarseCracks(fracture);
    return fracture;
}
