#include "physics/contact/contactForces.h"

#include "caseFiles/patches.h"
#include "physics/contact/contactCondition.h"
#include "physics/contact/coulombLaw.h"
#include "physics/contact/overlaps.h"
#include "physics/contact/rigidShapes.h"

// A master, as one slave patch sees it.
typedef struct {
    const Facets *facets;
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

static void placeAllFacets(const Solid *solid, Facets *facets, const Tensor *compliances)
{
    const Discretisation *d = solid->d;
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++) {
        const ContactCondition *contact = contactOf(&solid->conditions[p]);
        if (!contact)
            continue;
        const int first = d->patchStart[p], count = d->patchStart[p + 1] - first;
        FacetMotion *motions = NEW(FacetMotion, count);
        for (int k = first; k < first + count; k++)
            motions[k - first] = (FacetMotion){
                solid->interfaces->states[k].pose, solid->old.interfaces[k].pose,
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
    point.lastForce = before->force;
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

// `origins` are the shape's now, and before the step.
static void meetShape(const SlaveFace *m, const ContactCondition *contact, const Vector *origins)
{
    const RigidShape *shape = contact->shape;
    const Space *space = &m->solid->mesh->space;
    const FacetMotion *motion = &m->slave->motion;
    const ShapeGap at = gapToShape(shape, inSpace(space, subtract(m->slave->position, origins[0])));
    const Vector arm = at.arm;
    ContactPoint point = {.normal = at.normal,
                          .gap = at.gap,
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
    const Tensor turning = tensorScale(shape->radius > 0 ? 1 / magnitude(arm) : 0,
                                       product(shape->across, tangential(point.normal)));
    if (m->constraints->hasDerivatives)
        addConstraintDerivative(
            m->constraints, m->slave->node,
            tensorAddScaled(addOuter(reaction.bySlide, reaction.byGap, point.normal), 1,
                            product(reaction.byNormal, turning)));
    endConstraint(m->constraints, m->face, reaction.force, reaction.byMultiplier);
}

// The change of the areas that overlap is left out: it is smaller by the strain.
static void addPieceDerivatives(const SlaveFace *m, const Piece *piece, double share,
                                const Reaction *reaction)
{
    const Facet *master = piece->master;
    const Vector n = master->normal;
    const Tensor byMove = tensorScale(
                     share, addOuter(product(reaction->bySlide, tangential(master->normalBefore)),
                                     reaction->byGap, n)),
                 byTilt = tensorScale(
                     -share, product(reaction->byNormal,
                                     product(tangential(n), transpose(master->inverseMap))));
    for (int i = 0; i < master->nTerms; i++) {
        const GradientTerm *term = &piece->set->terms[master->firstTerm + i];
        addConstraintDerivative(
            m->constraints, term->node,
            addOuter(tensorScale(-(i == 0) - dot(term->weight, piece->onMaster), byMove),
                     apply(byTilt, term->weight), n));
    }
    for (int i = 0; i < m->slave->nTerms; i++) {
        const GradientTerm *term = &m->slaves->terms[m->slave->firstTerm + i];
        addConstraintDerivative(m->constraints, term->node,
                                tensorScale((i == 0) + dot(term->weight, piece->onSlave), byMove));
    }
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
        point.normal = addScaled(point.normal, share, p->master->normal);
        point.slide =
            addScaled(point.slide, share, apply(tangential(p->master->normalBefore), p->slide));
        gapBefore += share * (p->gap - terms->offset - dot(p->slide, p->master->normal));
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

// Flat faces of a curved master leave false gaps of about κ h²/24 under a slave that spans several.
static double facetingError(const SlaveFace *m, const Overlaps *overlaps, double area,
                            Vector normal)
{
    double gap = 0;
    for (const Piece *p = overlaps->pieces; p < overlaps->pieces + overlaps->count; p++)
        gap += pow(p->area / area, 2) * (1 - p->area / area) *
               magnitude(subtract(p->master->normal, normal)) * p->master->radius;
    return gap * m->solid->scales.stiffness[m->solid->d->nCells + m->face] / 4;
}

static void meetMasters(const SlaveFace *m, const Opponent *opponents, int nOpponents,
                        Overlaps *overlaps)
{
    overlaps->count = 0;
    for (int i = 0; i < nOpponents; i++)
        findOverlaps(m->slaves, m->slave, opponents[i].facets, i, overlaps);
    const double area = keepNearestLayer(m->slave, overlaps);
    const ContactPoint point = contactPointOf(m, overlaps, area, opponents);
    const Reaction reaction = meet(m, point);
    m->solid->interfaces->states[m->face].facetingError =
        reaction.status == OPEN ? 0 : facetingError(m, overlaps, area, point.normal);
    if (!needsConstraint(m, &reaction, point.gap))
        return;
    for (const Piece *p = overlaps->pieces; p < overlaps->pieces + overlaps->count; p++) {
        if (!opponents[p->partner].isRigid)
            APPEND(m->constraints->weights, m->constraints->nWeights,
                   (MasterWeight){p->master->node, p->area / area});
        if (m->constraints->hasDerivatives)
            addPieceDerivatives(m, p, p->area / area, &reaction);
    }
    endConstraint(m->constraints, m->face, reaction.force, reaction.byMultiplier);
}

static Opponent *listOpponents(const Solid *solid, const Facets *facets, int patch)
{
    const PolyMesh *poly = solid->mesh->poly;
    const ContactCondition *own = contactOf(&solid->conditions[patch]);
    Opponent *opponents = NEW(Opponent, own->nPartners);
    for (int i = 0; i < own->nPartners && !own->shape; i++) {
        const int other = findPatch(poly, own->partners[i].patch);
        const ContactCondition *master = contactOf(&solid->conditions[other]);
        opponents[i] = (Opponent){&facets[other], findPartner(master, poly->patches[patch].name),
                                  master->isRigid};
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
    for (int i = 0; i < slaves->count; i++) {
        const SlaveFace face = {solid, constraints, slaves, &slaves->facets[i],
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
