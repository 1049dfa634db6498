#include "physics/contact/facets.h"

// The node whose unknown each local node's displacement is.
static GlobalId *findUnknowns(const Discretisation *d)
{
    GlobalId *ids = NEW(GlobalId, localCount(d->halo));
    for (int node = 0; node < d->nNodes; node++)
        ids[node] = globalId(d->halo, isLed(d, node) ? twinOf(d, node) : node);
    updateGhosts(d->halo, ids, sizeof *ids);
    return ids;
}

// Stencils list some nodes twice.
static void addGradientTerm(Facets *set, Facet *facet, GlobalId node, Vector weight)
{
    int end = facet->firstTerm + facet->nTerms, i = facet->firstTerm;
    while (i < end && set->terms[i].node != node)
        i++;
    if (i == end)
        APPEND(set->terms, end, (GradientTerm){.node = node});
    set->terms[i].weight = add(set->terms[i].weight, weight);
    facet->nTerms = end - facet->firstTerm;
}

static void shareFacets(Facets *set, int nCorners, int nTerms)
{
    const Facets own = *set;
    set->firstOwn = (int)rankOffsets(own.count)[thisRank()];
    set->facets = gatherEverywhere(own.facets, own.count, sizeof(Facet), &set->count);
    set->corners = gatherEverywhere(own.corners, nCorners, sizeof(Vector), &nCorners);
    set->terms = gatherEverywhere(own.terms, nTerms, sizeof(GradientTerm), &nTerms);
    for (Facet *facet = set->facets + 1; facet < set->facets + set->count; facet++) {
        facet->firstCorner = facet[-1].firstCorner + facet[-1].nCorners;
        facet->firstTerm = facet[-1].firstTerm + facet[-1].nTerms;
    }
    release(own.facets);
    release(own.corners);
    release(own.terms);
}

static void addGradientTerms(const Discretisation *d, const GlobalId *ids, int node, Facets *set,
                             Facet *facet)
{
    addGradientTerm(set, facet, facet->node, (Vector){0});
    if (hasCellPolynomials(d)) {
        const FaceSlopes slopes = d->operations->cells->slopesOfFace(d, node - d->nCells);
        for (int i = 0; i < slopes.count; i++)
            addGradientTerm(set, facet, ids[slopes.nodes[i]], slopes.weights[i]);
        return;
    }
    for (int i = d->stencilStart[node]; i < d->stencilStart[node + 1]; i++) {
        addGradientTerm(set, facet, ids[d->stencil[i].node], d->stencil[i].weight);
        addGradientTerm(set, facet, facet->node, scale(-1, d->stencil[i].weight));
    }
}

Facets newFacets(const Solid *solid, int patch, bool isShared)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    GlobalId *ids = findUnknowns(d);
    Facets set = {NEW(Facet, 0), .corners = NEW(Vector, 0), .terms = NEW(GradientTerm, 0)};
    int nCorners = 0, nTerms = 0;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        const int node = d->nCells + k, face = d->surfaceFace[k];
        Facet facet = {ids[node],
                       nodePosition(d, node),
                       d->flux[d->firstSurface + k].area,
                       nCorners,
                       poly->faceStart[face + 1] - poly->faceStart[face],
                       .firstTerm = nTerms,
                       .smooth = *smoothFaceOf(solid, k)};
        if (hasCellPolynomials(d))
            facet.fromMean = apply(
                tangential(unit(facet.area)),
                inSpace(&d->mesh->space, subtract(facet.centre, linearValueOf(d, node).moment)));
        for (int i = poly->faceStart[face]; i < poly->faceStart[face + 1]; i++)
            APPEND(set.corners, nCorners,
                   subtract(poly->points[poly->facePoints[i]], facet.centre));
        addGradientTerms(d, ids, node, &set, &facet);
        nTerms += facet.nTerms;
        APPEND(set.facets, set.count, facet);
    }
    release(ids);
    if (isShared)
        shareFacets(&set, nCorners, nTerms);
    return set;
}

// Returns the box round it.
static Box placeFacet(const Facets *set, Facet *facet, const Space *space)
{
    const Pose *pose = &facet->motion.now;
    const Vector before = unit(facet->area);
    const Tensor F = deformation(
        tensorAddScaled(pose->gradient, 1, hoopGradient(space, facet->centre, pose->u)));
    const Vector area = apply(cofactor(F), facet->area);
    facet->position = add(facet->centre, pose->u);
    facet->normal = unit(area);
    facet->normalBefore =
        unit(apply(cofactor(deformation(facet->motion.before.gradient)), facet->area));
    facet->size = magnitude(area);
    facet->map = addOuter(product(F, tangential(before)), facet->normal, before);
    facet->inverseMap = inverse(facet->map);
    facet->radius = 0;
    Box box = EMPTY_BOX;
    for (int i = 0; i < facet->nCorners; i++) {
        const Vector spoke = apply(facet->map, set->corners[facet->firstCorner + i]);
        facet->radius =
            fmax(facet->radius, magnitude(space->nDimensions > 1 ? inSpace(space, spoke) : spoke));
        box = boxWith(box, add(facet->position, spoke), 0);
    }
    return box;
}

void placeFacets(Facets *set, const Space *space, const FacetMotion *motions, int nOwn,
                 bool isShared)
{
    FacetMotion *all = isShared ? gatherEverywhere(motions, nOwn, sizeof *all, &nOwn) : NULL;
    Box *boxes = NEW(Box, set->count);
    set->changes = EMPTY_BOX;
    for (int i = 0; i < set->count; i++) {
        const FacetMotion *motion = all ? &all[i] : &motions[i];
        set->facets[i].motion = *motion;
        boxes[i] = placeFacet(set, &set->facets[i], space);
        set->changes = boxWith(set->changes, subtract(motion->now.u, motion->before.u), 0);
    }
    set->tree = isShared ? newBoxTree(boxes, set->count) : NULL;
    release(boxes);
    release(all);
}

Vector smoothNormalOf(const Facet *facet, Vector offset)
{
    return facet->smooth.isCurved
               ? unit(apply(transpose(facet->inverseMap), normalAt(&facet->smooth, offset)))
               : facet->normal;
}
