#include "physics/contact/overlaps.h"

#include "mesh/polygon.h"

// Between these cosines a facet comes into view, so that no force jumps as it turns.
static const double firstSeen = 0.25, fullySeen = 0.5;

static void findOutline(const Facets *set, const Facet *facet, Vector origin, Polygon *outline)
{
    const Vector centre = subtract(facet->position, origin);
    const Tensor flatten = product(facet->map, tangential(unit(facet->area)));
    outline->count = (int)fmin(facet->nCorners, MOST_POLYGON_CORNERS);
    for (int i = 0; i < outline->count; i++)
        outline->at[i] = add(centre, apply(flatten, set->corners[facet->firstCorner + i]));
}

// A face with many corners may not be convex, and is cut into triangles. The slave's centre is
// zero.
static double commonArea(const Polygon *slave, Vector n, const Facets *masters, const Facet *master,
                         Vector origin, Vector *moment, Tensor *second)
{
    const bool isWhole = slave->count <= 4;
    double area = 0;
    for (int i = 0; i < (isWhole ? 1 : slave->count); i++) {
        const Vector triangle[] = {{{0}}, slave->at[i], slave->at[(i + 1) % slave->count]};
        Polygon common;
        findOutline(masters, master, origin, &common);
        clipPolygon(&common, isWhole ? slave->at : triangle, isWhole ? slave->count : 3, n);
        area += projectedArea(&common, n, moment);
        if (second)
            *second = tensorAddScaled(*second, 1, projectedSecondMoment(&common, n));
    }
    return area;
}

static Vector changeAt(const Facet *facet, Vector offset)
{
    const FacetMotion *m = &facet->motion;
    return add(subtract(m->now.u, m->before.u),
               apply(tensorAddScaled(m->now.gradient, -1, m->before.gradient), offset));
}

// The mean over a piece, whose facets are that far apart. Within their sags it is the sum of the
// distances from a point of the master's facet to the two smooth surfaces.
static double smoothGap(const Facet *slave, const Piece *piece, double distance, Tensor spread)
{
    const SmoothFace *own = &slave->smooth, *other = &piece->master->smooth;
    if (!own->isCurved && !other->isCurved)
        return distance * piece->facing;
    const double sags = 2 * (fabs(own->height) + fabs(other->height)),
                 near = fmax(fmin(distance, sags), -sags);
    return (distance - near) * piece->facing + distanceFrom(other, piece->onMaster) +
           distanceFrom(own, addScaled(piece->onSlave, near, unit(slave->area))) +
           (doubleDot(own->curvature, pushForward(slave->inverseMap, spread)) +
            doubleDot(other->curvature, pushForward(piece->master->inverseMap, spread))) /
               2;
}

// `point` is its centre on the master, from the slave's.
static void locatePiece(const Facet *slave, Vector point, Tensor spread, Piece *piece)
{
    const Facet *master = piece->master;
    const double distance = dot(point, slave->normal);
    piece->onSlave = apply(slave->inverseMap, addScaled(point, -distance, slave->normal));
    piece->onMaster =
        apply(master->inverseMap, add(point, subtract(slave->position, master->position)));
    piece->normal = smoothNormalOf(master, piece->onMaster);
    piece->gap = smoothGap(slave, piece, distance, spread);
    piece->slide = subtract(changeAt(slave, piece->onSlave), changeAt(master, piece->onMaster));
    piece->distanceBefore = distance + dot(piece->slide, slave->normal);
}

// Four radii, and as far as the two sides can have passed through each other in this step.
static double reachOf(const Facet *slave, const Facets *masters)
{
    const Vector change = changeAt(slave, (Vector){0});
    double reach = 4 * slave->radius;
    FOR_EACH_AXIS (i)
        reach += fabs(slave->normal.c[i]) * fmax(fabs(change.c[i] - masters->changes.low.c[i]),
                                                 fabs(change.c[i] - masters->changes.high.c[i]));
    return reach;
}

// Within one patch. Of two faces that meet, just one is the slave, and their undeformed normals
// decide which, or else their places. The far side of a thin wall is no partner.
static bool mayTouchOwn(const Facet *slave, const Piece *piece)
{
    static const Vector skew = {{1, 0.37193, 0.08171}};
    const Facet *master = piece->master;
    const Vector apart = subtract(master->centre, slave->centre);
    const double turn = dot(subtract(unit(slave->area), unit(master->area)), skew);
    const bool areBackToBack = dot(apart, slave->area) < 0 && dot(apart, master->area) > 0 &&
                               magnitude(apart) < 5 * (slave->radius + master->radius);
    return (fabs(turn) > 1e-3 ? turn : dot(apart, skew)) > 0 && !areBackToBack &&
           piece->distanceBefore > -slave->radius;
}

void findOverlaps(const Facets *slaves, const Facet *slave, const Facets *masters, int partner,
                  Overlaps *overlaps)
{
    const Vector n = slave->normal;
    const double reach = reachOf(slave, masters);
    Polygon outline;
    findOutline(slaves, slave, slave->position, &outline);
    Box box = EMPTY_BOX;
    for (int i = 0; i < 2 * outline.count; i++)
        box = boxWith(
            box, addScaled(add(slave->position, outline.at[i / 2]), i % 2 ? reach : -reach, n), 0);
    int nFound = 0;
    findBoxes(masters->tree, box, &overlaps->found, &nFound);
    for (int i = 0; i < nFound; i++) {
        const Facet *master = &masters->facets[overlaps->found[i]];
        Piece piece = {masters, master, partner, .facing = -dot(n, master->normal)};
        Vector moment = {0};
        Tensor second = {0};
        const bool isCurved = slave->smooth.isCurved || master->smooth.isCurved;
        if (fabs(piece.facing) > firstSeen && master->node != slave->node)
            piece.area = commonArea(&outline, n, masters, master, slave->position, &moment,
                                    isCurved ? &second : NULL);
        if (!(piece.area > 1e-12 * slave->size && fabs(dot(moment, n)) < reach * piece.area))
            continue;
        const Vector centre = scale(1 / piece.area, moment);
        locatePiece(slave, centre,
                    addOuter(tensorScale(1 / piece.area, second), scale(-1, centre), centre),
                    &piece);
        if (masters == slaves && piece.facing > 0 && !mayTouchOwn(slave, &piece))
            continue;
        piece.area *= fmin((fabs(piece.facing) - firstSeen) / (fullySeen - firstSeen), 1);
        APPEND(overlaps->pieces, overlaps->count, piece);
    }
}

// A surface that looks the same way as the slave hides all beyond it. Distances are those before
// the step, which no iterate can spoil.
double keepNearestLayer(const Facet *slave, Overlaps *overlaps)
{
    Piece *pieces = overlaps->pieces;
    double low = -INFINITY, high = INFINITY, nearest = INFINITY, area = 0;
    for (const Piece *p = pieces; p < pieces + overlaps->count; p++) {
        const double distance = p->distanceBefore;
        low = p->facing < 0 && distance < 0 ? fmax(low, distance) : low;
        high = p->facing < 0 && distance >= 0 ? fmin(high, distance) : high;
        nearest = p->facing > 0 && fabs(distance) < fabs(nearest) ? distance : nearest;
    }
    int count = 0;
    for (int i = 0; i < overlaps->count; i++) {
        const Piece piece = pieces[i];
        if (piece.facing < 0 || piece.distanceBefore < fmax(low, nearest - 4 * slave->radius) ||
            piece.distanceBefore > fmin(high, nearest + 4 * slave->radius))
            continue;
        pieces[count++] = piece;
        area += piece.area;
    }
    overlaps->count = count;
    return area;
}
