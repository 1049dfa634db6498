#include "physics/contact/contactForces.h"

#include "caseFiles/patches.h"
#include "physics/contact/contactCondition.h"
#include "physics/contact/coulombLaw.h"
#include "physics/contact/overlaps.h"
#include "physics/contact/rigidShapes.h"

// A master, as one slave patch sees it.
typedef struct {
    const Facets *facets; // NULL if it is a slave of this patch
    const Partner *terms;
    bool isRigid;
} Opponent;

typedef struct {
    const Solid *solid;
    Constraints *constraints;
    const Facets *slaves;
    const Facet *slave;
    int face;
} SlaveFace;

static Pose poseAtCentre(const Facet *facet, Pose pose)
{
    return (Pose){add(pose.u, apply(pose.gradient, facet->fromMean)), pose.gradient};
}

static void placeAllFacets(const Solid *solid, Facets *facets, const Tensor *compliances)
{
    const Discretisation *d = solid->d;
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++) {
        const ContactCondition *contact = contactOf(&solid->conditions[p]);
        if (!contact)
            continue;
        const int first = d->patchStart[p], count = d->patchStart[p + 1] - first;
        const Facet *own = facets[p].facets + facets[p].firstOwn;
        FacetMotion *motions = NEW(FacetMotion, count);
        for (int k = first; k < first + count; k++)
            motions[k - first] = (FacetMotion){
                poseAtCentre(&own[k - first], solid->interfaces->states[k].pose),
                poseAtCentre(&own[k - first], solid->old.interfaces[k].pose),
                .compliance =
                    compliances ? tensorScale(!contact->isRigid, compliances[k]) : spherical(0)};
        placeFacets(&facets[p], &solid->mesh->space, motions, count, contact->isMaster);
    }
}

// In an explicit step, the stiffness is the one that closes the gap within it.
static void setStiffness(const SlaveFace *m, Tensor compliance, ContactPoint *point)
{
    const Solid *solid = m->solid;
    point->normalStiffness = point->slideStiffness = augmentingStiffness(solid, m->face);
    if (!m->constraints->compliances)
        return;
    const double across = dot(point->normal, apply(compliance, point->normal)),
                 least = 1e-6 * trace(compliance);
    point->normalStiffness = 1 / fmax(across, least);
    point->slideStiffness =
        (solid->mesh->space.nDimensions - 1) / fmax(trace(compliance) - across, least);
}

static Reaction meet(const SlaveFace *m, ContactPoint point)
{
    const Solid *solid = m->solid;
    const InterfaceState *before = &solid->old.interfaces[m->face];
    InterfaceState *state = &solid->interfaces->states[m->face];
    point.multiplier = m->constraints->compliances ? state->force : multiplierOf(solid, m->face);
    solid->interfaces->slides[m->face] = point.slide;
    point.slide = subtract(point.slide, solid->interfaces->flights[m->face]);
    point.lastForce = before->force;
    point.secantShare = solid->interfaces->secantShare;
    point.slack = 1e-10 * m->slave->radius;
    point.staysClosed =
        !m->constraints->compliances && state->status != OPEN && point.gap < m->slave->radius;
    const Reaction reaction = react(&point);
    state->gap = fmin(point.gap, 4 * m->slave->radius);
    state->status = reaction.status;
    state->slip = before->slip + (reaction.status == SLIDING) *
                                     magnitude(apply(tangential(point.normal), point.slide));
    if (reaction.status != OPEN)
        m->constraints->roundOff += point.normalStiffness * magnitude(m->slave->position);
    return reaction;
}

// An open face that is about to close keeps its entries, so that a factorisation can be kept too.
static bool needsConstraint(const SlaveFace *m, const Reaction *reaction, double gap)
{
    return reaction->status != OPEN ||
           (m->constraints->hasDerivatives && gap < 0.02 * m->slave->radius);
}

// Whether a face's way in this step leads so near the middle of a shape that it could come out on
// the wrong side.
static bool cutsThrough(const RigidShape *shape, Vector arm, Vector slide)
{
    const Vector path = apply(shape->across, slide);
    const double back = fmin(fmax(dot(arm, path) / fmax(dot(path, path), 1e-300), 0), 1);
    return magnitude(addScaled(arm, -back, path)) < 0.5 * shape->radius;
}

static Vector surfacePointOf(const Facet *facet)
{
    return addScaled(facet->position, facet->smooth.height, smoothNormalOf(facet, (Vector){0}));
}

// A node that is the mean over its face meets a shape of that curvature with the mean of the gap.
static double meanSag(const SlaveFace *m, Tensor curvature)
{
    const Solid *solid = m->solid;
    if (!solid->cells)
        return 0;
    const Tensor spread = pushForward(solid->mesh->space.projector,
                                      faceSpread(solid->mesh, solid->d->surfaceFace[m->face]));
    return (doubleDot(m->slave->smooth.curvature, spread) +
            doubleDot(curvature, pushForward(m->slave->map, spread))) /
           2;
}

// A face that has slopes bears a share of a force where that acts, at an arm from its centre.
static void addMomentWeights(const SlaveFace *m, const Facets *set, const Facet *facet,
                             double share, Vector arm)
{
    for (int i = 1; m->solid->cells && i < facet->nTerms; i++) {
        const GradientTerm *term = &set->terms[facet->firstTerm + i];
        addWeight(m->constraints, term->node, share * dot(term->weight, add(facet->fromMean, arm)));
    }
}

static void addSlaveDerivatives(const SlaveFace *m, int nTerms, Vector arm, Tensor byMove)
{
    for (int i = 0; i < nTerms; i++) {
        const GradientTerm *term = &m->slaves->terms[m->slave->firstTerm + i];
        addConstraintDerivative(
            m->constraints, term->node,
            tensorScale((i == 0) + dot(term->weight, add(m->slave->fromMean, arm)), byMove));
    }
}

// `origins` are the shape's now, and before the step.
static void meetShape(const SlaveFace *m, const ContactCondition *contact, const Vector *origins)
{
    const RigidShape *shape = contact->shape;
    const Space *space = &m->solid->mesh->space;
    const FacetMotion *motion = &m->slave->motion;
    const ShapeGap at =
        gapToShape(shape, inSpace(space, subtract(surfacePointOf(m->slave), origins[0])));
    const Vector arm = at.arm;
    const Tensor turning = tensorScale(shape->radius > 0 ? 1 / magnitude(arm) : 0,
                                       product(shape->across, tangential(at.normal)));
    ContactPoint point = {.normal = at.normal,
                          .gap = at.gap + meanSag(m, turning),
                          .slide =
                              inSpace(space, subtract(subtract(motion->now.u, motion->before.u),
                                                      subtract(origins[0], origins[1]))),
                          .friction = contact->partners->friction};

    setStiffness(m, motion->compliance, &point);
    const double area = isFiniteStrain(m->solid) ? m->slave->size : magnitude(m->slave->area);
    point.engagement = 1 / (1 + point.normalStiffness * shape->softness / area);
    // The far side of a thin body looks away.
    point.engagement *= dot(point.normal, m->slave->normal) < 0.5;
    if (!m->constraints->compliances && cutsThrough(shape, arm, point.slide))
        point.gap = point.engagement = NAN;
    const Reaction reaction = meet(m, point);
    if (reaction.status == OPEN)
        return;
    addMomentWeights(m, m->slaves, m->slave, -1, (Vector){0});
    if (m->constraints->hasDerivatives)
        addSlaveDerivatives(
            m, m->solid->cells ? m->slave->nTerms : 1, (Vector){0},
            tensorAddScaled(addOuter(reaction.bySlide, reaction.byGap, point.normal), 1,
                            product(reaction.byNormal, turning)));
    endConstraint(m->constraints, m->face, reaction.force, reaction.byMultiplier);
}

static Vector normalBefore(const Piece *piece)
{
    const Facet *master = piece->master;
    return master->smooth.isCurved
               ? unit(apply(cofactor(deformation(master->motion.before.gradient)),
                            normalAt(&master->smooth, piece->onMaster)))
               : master->normalBefore;
}

// The change of the areas that overlap is left out: it is smaller by the strain.
static void addPieceDerivatives(const SlaveFace *m, const Piece *piece, double share,
                                const Reaction *reaction)
{
    const Facet *master = piece->master;
    const Vector n = master->normal;
    const Tensor byMove = tensorScale(
                     share, addOuter(product(reaction->bySlide, tangential(normalBefore(piece))),
                                     reaction->byGap, piece->normal)),
                 byTilt = tensorScale(
                     -share, product(reaction->byNormal,
                                     product(tangential(n), transpose(master->inverseMap))));
    for (int i = 0; i < master->nTerms; i++) {
        const GradientTerm *term = &piece->set->terms[master->firstTerm + i];
        addConstraintDerivative(
            m->constraints, term->node,
            addOuter(
                tensorScale(-(i == 0) - dot(term->weight, add(master->fromMean, piece->onMaster)),
                            byMove),
                apply(byTilt, term->weight), n));
    }
    addSlaveDerivatives(m, m->slave->nTerms, piece->onSlave, byMove);
}

// Means over the pieces. A master face gives way to all the slaves that it bears.
static ContactPoint contactPointOf(const SlaveFace *m, const Overlaps *overlaps, double area,
                                   const Opponent *opponents)
{
    const double cover = fmin(area / m->slave->size, 1);
    ContactPoint point = {.engagement = cover * (2 - cover), .gap = area > 0 ? 0 : INFINITY};
    Tensor compliance = m->slave->motion.compliance;
    double gapBefore = 0;
    for (const Piece *p = overlaps->pieces; p < overlaps->pieces + overlaps->count; p++) {
        const double share = p->area / area;
        const Partner *terms = opponents[p->partner].terms;
        point.normal = addScaled(point.normal, share, p->normal);
        point.slide = addScaled(point.slide, share, apply(tangential(normalBefore(p)), p->slide));
        gapBefore += share * (p->gap - terms->offset - dot(p->slide, p->normal));
        point.gap += share * (p->gap - terms->offset);
        point.friction += share * terms->friction;
        compliance = tensorAddScaled(compliance, share * p->master->size / m->slave->size,
                                     p->master->motion.compliance);
    }
    // A force that builds on the last one lags, and so makes energy, unless it is in no hurry.
    if (m->constraints->compliances && !m->solid->laws.areInCellsOnly)
        point.gap -= 0.95 * fmin(gapBefore, 0);
    point.normal = unit(inSpace(&m->solid->mesh->space, point.normal));
    point.slide = inSpace(&m->solid->mesh->space, point.slide);
    setStiffness(m, compliance, &point);
    return point;
}

// Less what the smooth surface turns by, on the way from another piece.
static Vector unturnedNormal(const Piece *piece, const Piece *from)
{
    const Facet *master = piece->master;
    if (!master->smooth.isCurved)
        return piece->normal;
    const Vector back = subtract(add(from->master->centre, from->onMaster), master->centre);
    return smoothNormalOf(master, back);
}

// Flat faces of a master that has bent, or has sharp kinks, leave false gaps of about κ h²/24 under
// a slave that spans several. Its smooth surface turns too, but leaves none.
static double facetingError(const SlaveFace *m, const Overlaps *overlaps, double area)
{
    const Piece *first = overlaps->pieces, *end = first + overlaps->count;
    Vector mean = {0};
    for (const Piece *p = first; p < end; p++)
        mean = addScaled(mean, p->area / area, unturnedNormal(p, first));
    double gap = 0;
    for (const Piece *p = first; p < end; p++)
        gap += pow(p->area / area, 2) * (1 - p->area / area) *
               magnitude(subtract(unturnedNormal(p, first), mean)) * p->master->radius;
    return gap * m->solid->scales.stiffness[m->solid->d->nCells + m->face] / 4;
}

// Conduction is solved on the undeformed mesh, but the area that touches is the deformed one.
static double conductanceOf(const SlaveFace *m, const Overlaps *overlaps, const Opponent *opponents,
                            double push)
{
    double area = 0, sum = 0;
    for (const Piece *p = overlaps->pieces; p < overlaps->pieces + overlaps->count; p++)
        area += p->area;
    const double cover = fmin(area / m->slave->size, 1),
                 touching = cover *
                            (isFiniteStrain(m->solid) ? m->slave->size : magnitude(m->slave->area));
    const MaterialPoint at = {m->slave->centre, .scalars = {fmax(push, 0) / touching}};
    for (const Piece *p = overlaps->pieces; p < overlaps->pieces + overlaps->count; p++)
        if (opponents[p->partner].terms->conductance.entry)
            sum += p->area / area * touching *
                   checkedPropertyAt(&opponents[p->partner].terms->conductance, &at, true);
    return sum;
}

static void meetMasters(const SlaveFace *m, const Opponent *opponents, int nOpponents,
                        Overlaps *overlaps)
{
    overlaps->count = 0;
    for (int i = 0; i < nOpponents; i++)
        if (opponents[i].facets)
            findOverlaps(m->slaves, m->slave, opponents[i].facets, i, overlaps);
    const double area = keepNearestLayer(m->slave, overlaps);
    const ContactPoint point = contactPointOf(m, overlaps, area, opponents);
    const Reaction reaction = meet(m, point);
    m->solid->interfaces->states[m->face].facetingError =
        reaction.status == OPEN ? 0 : facetingError(m, overlaps, area);
    if (!needsConstraint(m, &reaction, point.gap))
        return;
    for (const Piece *p = overlaps->pieces; p < overlaps->pieces + overlaps->count; p++) {
        if (!opponents[p->partner].isRigid)
            addWeight(m->constraints, p->master->node, p->area / area);
        if (!opponents[p->partner].isRigid)
            addMomentWeights(m, p->set, p->master, p->area / area, p->onMaster);
        addMomentWeights(m, m->slaves, m->slave, -p->area / area, p->onSlave);
        if (m->constraints->hasDerivatives)
            addPieceDerivatives(m, p, p->area / area, &reaction);
    }
    Constraint *constraint =
        endConstraint(m->constraints, m->face, reaction.force, reaction.byMultiplier);
    if (m->constraints->hasDerivatives && reaction.status != OPEN &&
        m->solid->interfaces->conductance)
        constraint->conductance =
            conductanceOf(m, overlaps, opponents, dot(reaction.force, point.normal));
}

static Opponent *listOpponents(const Solid *solid, const Facets *facets, int patch)
{
    const PolyMesh *poly = solid->mesh->poly;
    const ContactCondition *own = contactOf(&solid->conditions[patch]);
    Opponent *opponents = NEW(Opponent, own->nPartners);
    for (int i = 0; i < own->nPartners && !own->shape; i++) {
        const int other = findPatch(poly, own->partners[i].patch);
        const ContactCondition *master = contactOf(&solid->conditions[other]);
        opponents[i] = (Opponent){master->isMaster ? &facets[other] : NULL,
                                  findPartner(master, poly->patches[patch].name), master->isRigid};
    }
    return opponents;
}

static void addPatchConstraints(const Solid *solid, const Facets *facets, int patch,
                                Constraints *constraints)
{
    const ContactCondition *contact = contactOf(&solid->conditions[patch]);
    const Facets *slaves = &facets[patch];
    const Opponent *opponents = listOpponents(solid, facets, patch);
    Vector origins[2] = {0};
    for (int i = 0; i < 2 && contact->shape; i++)
        origins[i] = shapeOrigin(&solid->mesh->space, contact->shape,
                                 i ? solid->old.when.time : solid->time.moment.time);
    Overlaps overlaps = {.pieces = NEW(Piece, 0)};
    for (int i = 0; i < solid->d->patchStart[patch + 1] - solid->d->patchStart[patch]; i++) {
        const SlaveFace face = {solid, constraints, slaves, &slaves->facets[slaves->firstOwn + i],
                                solid->d->patchStart[patch] + i};
        if (contact->shape)
            meetShape(&face, contact, origins);
        else
            meetMasters(&face, opponents, contact->nPartners, &overlaps);
    }
}

void addContactConstraints(const Contact *contact, Constraints *constraints)
{
    const Solid *solid = contact->solid;
    placeAllFacets(solid, contact->facets, constraints->compliances);
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        if (isSlave(&solid->conditions[p]))
            addPatchConstraints(solid, contact->facets, p, constraints);
}
