// Which faces may touch or crack, and whether the model can solve that.
#include "run/simulation.h"
#include "solidModels/joints.h"

static bool *findInnerFaces(const PolyMesh *poly)
{
    bool *isInner = memset(NEW(bool, poly->nFaces), true, (size_t)poly->nInternalFaces);
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++)
        memset(isInner + patch->start, isCoupled(patch), (size_t)patch->size);
    return isInner;
}

static void readZone(const Mesh *mesh, Dict *dict, Joints *joints)
{
    const PolyMesh *poly = mesh->poly;
    const Zone *zone = requireZone(poly, FACE_ZONE, dict->name, dict->place);
    const CohesiveLaw *law = readCohesiveLaw(requireEntry(dict, "type"), dict);
    const MemoryMark mark = memoryMark();
    const bool *isInner = findInnerFaces(poly);
    bool *isMember = NEW(bool, poly->nFaces);
    for (int i = 0; i < zone->size; i++)
        isMember[zone->members[i]] = true;
    bool *isTwinMember = duplicate(isMember, (size_t)poly->nFaces, sizeof *isMember);
    swapWithTwins(poly, isTwinMember + poly->nInternalFaces, sizeof *isMember);
    for (int f = 0; f < poly->nFaces; f++) {
        if (!isMember[f] && !isTwinMember[f])
            continue;
        if (!isInner[f] || joints->faceLaws[f])
            failAt(dict->place, "the face at %s of zone '%s' is %s. Take it out of the zone",
                   vectorText(mesh->faceCentre[f]), zone->name,
                   isInner[f] ? "in another cohesive zone too" : "not between two cells");
        joints->faceLaws[f] = law;
        joints->isLooseFace[f] = true;
    }
    releaseSince(mark);
    if (!onAnyRank(zone->size > 0))
        failAt(dict->place, "the face zone '%s' is empty. Fill it, or remove this", zone->name);
}

static void makeRoomForCracks(const PolyMesh *poly, Joints *joints)
{
    joints->faceLaws = NEW(const CohesiveLaw *, poly->nFaces);
    joints->isLooseFace = NEW(bool, poly->nFaces);
}

static void checkMethod(const Method *method, Place place, bool cutsFaces)
{
    if (method->volumes != CELL_CENTRED || (cutsFaces && method->faceGradient == FACE_GAUSS))
        failAt(place, "%s cannot solve contact or cracks%s. Use cellCentred", method->name,
               method->volumes == CELL_CENTRED ? " inside the mesh" : "");
}

static void checkImplicit(const Simulation *simulation, Place place)
{
    if (simulation->explicitType)
        failAt(place, "an explicit model cannot solve cohesive cracks. Use blockCoupled, with a "
                      "scheme in d2dt2Schemes");
}

Joints *readCohesiveZones(const Simulation *simulation, const Mesh *mesh, const Method *method,
                          const Entry *entry)
{
    Dict **dicts = entry ? dictsOf(entry) : NULL;
    if (!dicts || !*dicts)
        return NULL;
    checkMethod(method, entry->place, true);
    checkImplicit(simulation, entry->place);
    Joints *joints = NEW(Joints, 1);
    joints->hasCohesion = true;
    makeRoomForCracks(mesh->poly, joints);
    for (; *dicts; dicts++)
        readZone(mesh, *dicts, joints);
    return joints;
}

// Only the master's models act, so a slave that asks for others would lose them.
static void checkRepeatedModels(const Partner *slave, const Partner *master)
{
    const bool frictionDiffers =
        slave->frictionEntry &&
        (isnan(slave->friction) ? master->friction == 0 : slave->friction != master->friction);
    const Entry *entry = frictionDiffers                   ? slave->frictionEntry
                         : slave->offset != master->offset ? slave->offsetEntry
                                                           : NULL;
    if (entry)
        failAt(entry->place,
               "this '%s' differs from that of the master patch '%s', which has %s %g and alone "
               "counts. Move it there, or remove it",
               entry->key, slave->patch, frictionDiffers ? "frictionCoeff" : "epsilon0",
               frictionDiffers ? master->friction : master->offset);
}

static void checkPartners(const Solid *solid, const Condition *condition)
{
    const Contact *own = condition->contact;
    const char *name = condition->patch->name;
    for (const Partner *p = own->partners; p < own->partners + own->nPartners; p++) {
        const Condition *other =
            &solid->conditions[requirePatch(solid->mesh->poly, p->patch, p->place)];
        if (other == condition || p != findPartner(own, p->patch))
            failAt(p->place,
                   other == condition
                       ? "patch '%s' cannot touch itself. Split it in two, with createPatch"
                       : "'%s' is listed twice",
                   p->patch);
        if (!other->contact || !findPartner(other->contact, name))
            failAt(p->place, "patch '%s' must be a solidContact too, with '%s' as its shadowPatch",
                   p->patch, name);
        if (other->contact->isMaster == own->isMaster)
            failAt(p->place, "'%s' and '%s' both have 'master %s'. Change one", name, p->patch,
                   own->isMaster ? "yes" : "no");
        if (!own->isMaster)
            checkRepeatedModels(p, findPartner(other->contact, name));
    }
}

static void checkShape(const Solid *solid, const Condition *condition)
{
    const Space *space = &solid->mesh->space;
    const RigidShape *shape = condition->contact->shape;
    const Tensor mixed = product(product(space->projector, shape->across),
                                 tensorAddScaled(spherical(1), -1, space->projector));
    if (doubleDot(mixed, mixed) > 1e-8 || trace(product(space->projector, shape->across)) < 0.5)
        failAt(condition->dict->place,
               "this %s is tilted into a direction that the mesh does not solve. Check its %s",
               condition->name, shape->radius > 0 ? "cylinderAxis" : "normal");
    if (shape->softness * solid->material.modulus > 0.01 * solid->mesh->size)
        warnAt(condition->dict->place,
               "this penaltyStiffness makes the shape as soft as %.3g m of the solid. Remove it "
               "for a rigid one",
               shape->softness * solid->material.modulus);
    if (trace(shape->across) > 2.5 && space->nDimensions < 3 && !space->axisymmetric)
        failAt(condition->dict->place,
               "a sphere needs a 3-D or a wedge mesh. Use rigidCylinderContact");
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

static Dict *meshDictionary(const Simulation *simulation)
{
    return simulation->foamCase.folder
               ? optionalCaseDict(&simulation->foamCase, "constant", "dynamicMeshDict")
               : NULL;
}

static void allowCracks(Simulation *simulation, const Condition *condition)
{
    Solid *solid = simulation->solid;
    Joints *joints = solid->joints;
    const Place place = condition->dict->place;
    if (joints->mayCrack)
        failAt(place, "only one patch can be solidCohesive. For several laws, use cohesiveZones");
    if (solid->d->pointForms || solid->isInfluenced || solid->heat || !simulation->foamCase.folder)
        failAt(place,
               "solidCohesive needs a case folder and cellCentred's default method, and no heat, "
               "pores or properties that vary. Give the crack's path in cohesiveZones");
    if (!joints->faceLaws)
        makeRoomForCracks(solid->mesh->poly, joints);
    joints->crackLaw = condition->cohesion;
    joints->mayCrack = findInnerFaces(solid->mesh->poly);
    solid->d->mayBeRecut = true;
    Dict *law = findDict(findDict(meshDictionary(simulation), "crackerFvMeshCoeffs"), "law");
    if (findEntry(law, "type"))
        choiceOf(findEntry(law, "type"), "cohesiveZoneInitiation");
    if (findDict(law, "crackPathLimiter"))
        limitCracks(solid->mesh, findDict(law, "crackPathLimiter"), joints->mayCrack);
    if (law)
        warnUnread(law);
}

static void takeCondition(Simulation *simulation, const Condition *condition)
{
    Solid *solid = simulation->solid;
    checkMethod(&solid->d->method, condition->dict->place, false);
    solid->joints = solid->joints ? solid->joints : NEW(Joints, 1);
    solid->joints->hasContact |= condition->contact != NULL;
    solid->joints->hasCohesion |= condition->cohesion != NULL;
    if (condition->cohesion)
        checkImplicit(simulation, condition->dict->place);
    if (condition->cracksAnywhere)
        allowCracks(simulation, condition);
    if (condition->contact && condition->contact->shape)
        checkShape(solid, condition);
    else if (condition->contact)
        checkPartners(solid, condition);
}

static double widthOf(const Mesh *mesh, int face)
{
    return sqrt(12 * largestEigenvalue(pushForward(mesh->space.projector, faceSpread(mesh, face))));
}

// A cohesive zone is about E G/σ² long. On fewer faces than this, the crack grows too late.
static void warnOfCoarseCracks(const Solid *solid)
{
    const Discretisation *d = solid->d;
    const Joints *joints = solid->joints;
    Least fewest = NONE_YET;
    for (int i = 0; i < d->firstHoop; i++) {
        const FluxPoint *p = &d->flux[i];
        const CohesiveLaw *law = i >= d->firstSurface ? cohesionAt(solid, i - d->firstSurface)
                                 : joints->mayCrack && joints->mayCrack[p->face] ? joints->crackLaw
                                                                                 : NULL;
        if (!law)
            continue;
        const double width = widthOf(d->mesh, p->face);
        keepLeast(&fewest,
                  2.5 * materialOfPoint(solid, i)->shearModulus * law->GIc / pow(law->sigmaMax, 2) /
                      width,
                  d->mesh->faceCentre[p->face]);
    }
    fewest = leastOfAll(fewest);
    if (fewest.value < 3)
        warnAt((Place){solid->mesh->poly->folder, 0},
               "at %s a cohesive zone, E G/sigmaMax^2, spans only %.2g faces, so a crack there "
               "would need too much load. Refine the mesh, or lower sigmaMax",
               vectorText(fewest.position), fewest.value);
}

static void checkCracker(const Simulation *simulation)
{
    const Entry *kind = findEntry(meshDictionary(simulation), "dynamicFvMesh");
    const Joints *joints = simulation->solid->joints;
    if (kind && !same(wordOf(kind), "staticFvMesh") && !(joints && joints->hasCohesion))
        failAt(kind->place, "nothing says how the solid cracks. Give a patch the condition %s",
               same(wordOf(kind), "crackerFvMesh") ? "solidCohesive" : "simpleCohesiveZone");
}

void readJoints(Simulation *simulation)
{
    Solid *solid = simulation->solid;
    for (const Condition *c = solid->conditions;
         c < solid->conditions + solid->mesh->poly->nCommonPatches; c++)
        if (c->contact || c->cohesion)
            takeCondition(simulation, c);
    checkCracker(simulation);
    if (!solid->joints)
        return;
    solid->joints->isFloating = NEW(bool, solid->nBodies);
    solid->isLinear &= isExplicit(solid);
    if (solid->joints->hasContact && solid->scheme.kind == SCHEME_NEWMARK &&
        solid->scheme.gamma < 0.6)
        failAt(solid->fieldPlace,
               "with so little damping, Newmark's scheme gains energy at every impact. For "
               "contact, use 'Newmark 0.3025 0.6' or 'backward' in d2dt2Schemes");
    if (solid->joints->hasCohesion && solid->pores)
        failAt(solid->fieldPlace, "solidFoam cannot solve cracks in a porous solid, since no fluid "
                                  "would flow into them");
    if (solid->joints->hasCohesion)
        warnOfCoarseCracks(solid);
}

static void checkShapeAtStart(const Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    const Condition *condition = &solid->conditions[patch];
    const RigidShape *shape = condition->contact->shape;
    const Vector origin = shapeOrigin(solid, shape, solid->past.when.time);
    double narrowest = INFINITY;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        const FluxPoint *p = &d->flux[d->firstSurface + k];
        const Vector x = nodePosition(d, p->right),
                     arm = apply(
                         shape->across,
                         inSpace(&d->mesh->space, subtract(add(x, solid->u[p->right]), origin))),
                     normal = shape->radius > 0 ? unit(arm) : shape->normal;
        const double depth = shape->radius - dot(arm, normal);
        narrowest = fmin(narrowest, widthOf(d->mesh, p->face));
        if ((depth > -1e-6 * magnitude(p->delta) && dot(normal, unit(p->area)) > 0.5) ||
            (shape->radius > 0 && depth > shape->radius / 2))
            failAt(condition->dict->place,
                   "the solid at %s starts on the wrong side of this %s. %s", vectorText(x),
                   condition->name,
                   shape->radius > 0 ? "The shape is solid, and is met from outside"
                                     : "Its normal must point at the solid");
    }
    if (globalMin(narrowest) > shape->radius && shape->radius > 0)
        warnAt(condition->dict->place, "the faces are wider than this shape's radius, so it can "
                                       "sink between their centres. Refine them");
}

void checkShapesAtStart(const Solid *solid)
{
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        if (solid->conditions[p].contact && solid->conditions[p].contact->shape)
            checkShapeAtStart(solid, p);
}
