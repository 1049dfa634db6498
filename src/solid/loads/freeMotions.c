#include "solid/loads/freeMotions.h"

#include "solid/interfaces/interfaces.h"
#include "solid/loads/consistentLoads.h"
#include "solid/loads/loads.h"

enum { MOST_MOTIONS = 6 };

// Loads integrated over flat faces miss an exact balance by about this share on a coarse mesh.
static const double balanceTolerance = 2e-3;

static Vector motionAt(const FreeMotion *motion, Vector position)
{
    return add(motion->translation, cross(motion->rotation, subtract(position, motion->centre)));
}

static Vector motionOfNode(const Discretisation *d, const FreeMotion *motion, int node)
{
    const LinearValue value = linearValueOf(d, node);
    return value.mean > 0 ? motionAt(motion, value.moment) : cross(motion->rotation, value.moment);
}

// That of a face's slope is at the end of its arm.
static Vector placeOfNode(const Discretisation *d, int node)
{
    const LinearValue value = linearValueOf(d, node);
    return inSpace(&d->mesh->space,
                   value.mean > 0 ? value.moment : add(nodePosition(d, node), value.moment));
}

static FreeMotion combine(FreeMotion a, double factor, const FreeMotion *b)
{
    a.translation = addScaled(a.translation, factor, motionAt(b, a.centre));
    a.rotation = addScaled(a.rotation, factor, b->rotation);
    return a;
}

// Sums of 1, x and xx over weighted points.
typedef struct {
    double weight;
    Vector first;
    Tensor second;
} Moments;

static void addMoments(Moments *m, double weight, Vector x)
{
    *m = (Moments){m->weight + weight, addScaled(m->first, weight, x),
                   addOuter(m->second, scale(weight, x), x)};
}

static Vector centroid(const Moments *m)
{
    return scale(1 / fmax(m->weight, 1e-300), m->first);
}

static Tensor spread(const Moments *m)
{
    return addOuter(m->second, scale(-1, m->first), centroid(m));
}

// Σ weight a·b over the points.
static double innerProduct(const Moments *m, const FreeMotion *a, const FreeMotion *b)
{
    const Tensor second = spread(m);
    const double turning = trace(second) * dot(a->rotation, b->rotation) -
                           dot(a->rotation, apply(second, b->rotation));
    return m->weight * dot(motionAt(a, centroid(m)), motionAt(b, centroid(m))) + turning;
}

typedef struct {
    Moments cells, held; // by volume; and of the faces that have a support
    double gram[MOST_MOTIONS * MOST_MOTIONS];
} BodySums;

// Unit motions about the supports, scaled to move them about equally.
static int candidateMotions(const Solid *solid, const BodySums *sums, int body, FreeMotion *motions)
{
    const Space *space = &solid->mesh->space;
    const Moments *m = sums->held.weight > 1.5 ? &sums->held : &sums->cells;
    const double radius =
        fmax(sqrt(fmax(trace(spread(m)), 0) / m->weight), 1e-7 * solid->mesh->size);
    const FreeMotion none = {.body = body, .centre = centroid(m)};
    int count = 0;
    for (int i = 0; i < space->nTranslations; i++) {
        motions[count] = none;
        motions[count++].translation = space->translations[i];
    }
    for (int i = 0; i < space->nRotations; i++) {
        motions[count] = none;
        motions[count++].rotation = scale(1 / radius, space->rotations[i]);
    }
    return count;
}

// A tensor of order one in the directions that a surface face's supports resist.
static Tensor heldDirections(const Solid *solid, int k, bool withInterfaces)
{
    const Tensor support =
        withInterfaces ? tensorAddScaled(supportStiffness(solid, k), 1, interfaceHold(solid, k))
                       : supportStiffness(solid, k);
    return tensorAddScaled(solid->loads.faces[k].fixed, trace(support) > 0 ? 1 / trace(support) : 0,
                           support);
}

static void addToGram(BodySums *sums, const Vector *moved, int count, Tensor held)
{
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            sums->gram[i * count + j] += dot(moved[i], apply(held, moved[j]));
}

// A rotation may not turn the shift between two cyclic patches.
static void addCyclicsToGram(const Solid *solid, BodySums *sums, const BodySums *totals)
{
    const PolyMesh *poly = solid->mesh->poly;
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nPatches; patch++)
        for (int f = patch->start; patch->partner >= 0 && f < patch->start + patch->size; f++) {
            const int body = solid->bodies.ofCell[poly->owner[f]];
            FreeMotion motions[MOST_MOTIONS];
            Vector moved[MOST_MOTIONS];
            const int count = candidateMotions(solid, &totals[body], body, motions);
            for (int i = 0; i < count; i++)
                moved[i] = cross(unit(motions[i].rotation),
                                 unit(solid->mesh->twinOffset[f - poly->nInternalFaces]));
            addToGram(&sums[body], moved, count, spherical(1));
        }
}

// Without `totals`, it only adds to the places that are held.
static void addHeldPoint(const Solid *solid, int cell, Vector x, Tensor fixed, BodySums *sums,
                         const BodySums *totals)
{
    const int body = solid->bodies.ofCell[cell];
    if (!totals) {
        addMoments(&sums[body].held, 1, inSpace(&solid->mesh->space, x));
        return;
    }
    FreeMotion motions[MOST_MOTIONS];
    Vector moved[MOST_MOTIONS];
    const int count = candidateMotions(solid, &totals[body], body, motions);
    for (int i = 0; i < count; i++)
        moved[i] = motionAt(&motions[i], x);
    addToGram(&sums[body], moved, count, fixed);
}

static void addConstraints(const Solid *solid, BodySums *sums, const BodySums *totals)
{
    const ConsistentLoads *loads = solid->loads.consistent;
    for (int a = 0; loads && a < loads->nAnchors; a++)
        addHeldPoint(solid, loads->anchors[a].cell,
                     solid->mesh->poly->points[loads->anchors[a].point],
                     loads->anchors[a].constraint->fixed, sums, totals);
    for (int i = 0; i < solid->supports.nHeldCells; i++) {
        const int cell = solid->supports.heldCells[i].cell;
        if (cell >= 0)
            addHeldPoint(solid, cell, placeOfNode(solid->d, cell), solid->mesh->space.projector,
                         sums, totals);
    }
}

static BodySums *measureBodies(const Solid *solid, bool withInterfaces)
{
    const Discretisation *d = solid->d;
    const int nNumbers = solid->bodies.count * (int)(sizeof(BodySums) / sizeof(double));
    BodySums *totals = NEW(BodySums, solid->bodies.count),
             *grams = NEW(BodySums, solid->bodies.count);
    for (int node = 0; node < d->nNodes; node++) {
        BodySums *sums = &totals[bodyOfNode(solid, node)];
        const Vector x = placeOfNode(d, node);
        addMoments(&sums->cells, isotropicVolume(d, node), x);
        if (node >= d->nCells && trace(heldDirections(solid, node - d->nCells, withInterfaces)) > 0)
            addMoments(&sums->held, 1, x);
    }
    addConstraints(solid, totals, NULL);
    sumOverRanks((double *)totals, nNumbers);
    for (int node = d->nCells; node < d->nNodes; node++) {
        const Tensor held = heldDirections(solid, node - d->nCells, withInterfaces);
        if (trace(held) == 0)
            continue;
        const int body = bodyOfNode(solid, node);
        FreeMotion motions[MOST_MOTIONS];
        Vector moved[MOST_MOTIONS];
        const int count = candidateMotions(solid, &totals[body], body, motions);
        for (int i = 0; i < count; i++)
            moved[i] = motionOfNode(d, &motions[i], node);
        addToGram(&grams[body], moved, count, held);
    }
    addConstraints(solid, grams, totals);
    addCyclicsToGram(solid, grams, totals);
    sumOverRanks((double *)grams, nNumbers);
    for (int b = 0; b < solid->bodies.count; b++)
        memcpy(totals[b].gram, grams[b].gram, sizeof totals[b].gram);
    release(grams);
    return totals;
}

// Projects each candidate on the null space of the Gram matrix, and keeps those that are new. So
// motions along the axes come out as such, whatever basis LAPACK chose.
static void addFreeMotions(Solid *solid, BodySums *sums, int body, int *total)
{
    FreeMotion candidates[MOST_MOTIONS];
    double values[MOST_MOTIONS];
    const int count = candidateMotions(solid, sums, body, candidates), first = *total;
    symmetricEigen(count, sums->gram, values);
    int nFree = 0;
    while (nFree < count && values[nFree] <= 1e-8 * values[count - 1])
        nFree++;
    for (int i = 0; i < count && *total - first < nFree; i++) {
        FreeMotion motion = {.body = body, .centre = centroid(&sums->cells)};
        for (int k = 0; k < nFree; k++)
            for (int j = 0; j < count; j++)
                motion = combine(motion, sums->gram[k * count + i] * sums->gram[k * count + j],
                                 &candidates[j]);
        for (int k = first; k < *total; k++)
            motion =
                combine(motion, -innerProduct(&sums->cells, &motion, &solid->bodies.freeMotions[k]),
                        &solid->bodies.freeMotions[k]);
        const double size = innerProduct(&sums->cells, &motion, &motion);
        if (size > 1e-4 * sums->cells.weight)
            APPEND(solid->bodies.freeMotions, *total,
                   combine((FreeMotion){.body = body, .centre = motion.centre}, 1 / sqrt(size),
                           &motion));
    }
}

// Holds one unknown for each free motion, choosing in turn the one that the motions move most in
// a way that the earlier pins do not see. A single row of cells can turn only its faces.
static void choosePins(Solid *solid, FreeMotion *motions, int count)
{
    enum { SCORE, RANK, NODE, COMPONENT, ROW, SIZE = ROW + MOST_MOTIONS };
    const Discretisation *d = solid->d;
    const int nCandidates = d->nCells + (hasCellPolynomials(d) ? d->firstInterface : 0);
    double chosen[MOST_MOTIONS][SIZE];
    for (int pin = 0; pin < count; pin++) {
        double *best = memset(chosen[pin], 0, sizeof chosen[pin]);
        for (int i = 0; i < nCandidates * solid->mesh->space.nDimensions; i++) {
            const int node = i / solid->mesh->space.nDimensions,
                      component = i % solid->mesh->space.nDimensions;
            if (bodyOfNode(solid, node) != motions->body)
                continue;
            double record[SIZE] = {0, thisRank(), node, component};
            for (int k = 0; k < count; k++)
                record[ROW + k] =
                    dot(motionOfNode(d, &motions[k], node), solid->mesh->space.basis[component]);
            for (int earlier = 0; earlier < pin; earlier++) {
                double overlap = 0;
                for (int k = ROW; k < SIZE; k++)
                    overlap += record[k] * chosen[earlier][k] / -chosen[earlier][SCORE];
                for (int k = ROW; k < SIZE; k++)
                    record[k] -= overlap * chosen[earlier][k];
            }
            for (int k = ROW; k < SIZE; k++)
                record[SCORE] -= record[k] * record[k];
            if (record[SCORE] < best[SCORE])
                memcpy(best, record, sizeof record);
        }
        leastOverRanks(best, SIZE);
        motions[pin].pinnedNode =
            (int)best[RANK] == thisRank() && best[SCORE] < 0 ? (int)best[NODE] : -1;
        motions[pin].pinnedComponent = (int)best[COMPONENT];
    }
}

static void refuseFiniteRotations(const Solid *solid)
{
    for (const FreeMotion *motion = solid->bodies.freeMotions;
         isFiniteStrain(solid) && motion < solid->bodies.freeMotions + freeMotionCount(solid);
         motion++)
        if (magnitude(motion->rotation) * solid->mesh->size > 1e-6 * magnitude(motion->translation))
            failAt(
                solid->fieldPlace,
                "the body centred at %s is free to %s, which a static finite-strain run cannot "
                "remove. Add a support or a symmetry plane. A clamp holds only the centres of its "
                "faces, so it needs more than one row of them",
                vectorText(motion->centre), describeMotion(motion));
}

static void listFreeMotions(Solid *solid, bool withInterfaces)
{
    BodySums *sums = measureBodies(solid, withInterfaces);
    for (int body = 0, total = 0; body < solid->bodies.count; body++) {
        const int first = total;
        addFreeMotions(solid, &sums[body], body, &total);
        choosePins(solid, solid->bodies.freeMotions + first, total - first);
        solid->bodies.motionStart[body + 1] = total;
    }
    release(sums);
}

static void findFloatingBodies(Solid *solid)
{
    const int *start = solid->bodies.motionStart;
    int *withoutInterfaces = duplicate(start, (size_t)solid->bodies.count + 1, sizeof *start);
    listFreeMotions(solid, true);
    for (int b = 0; b < solid->bodies.count; b++)
        solid->interfaces->hasFloating |= solid->interfaces->isFloating[b] =
            withoutInterfaces[b + 1] - withoutInterfaces[b] > start[b + 1] - start[b];
    release(withoutInterfaces);
}

// Inertia or mass damping holds every motion.
void findFreeMotions(Solid *solid)
{
    if (solid->bodies.areHeldByMass)
        memset(solid->bodies.motionStart, 0, ((size_t)solid->bodies.count + 1) * sizeof(int));
    if (isDynamic(solid) || solid->time.massDamping > 0 || solid->bodies.areHeldByMass)
        return;
    listFreeMotions(solid, false);
    if (solid->interfaces)
        findFloatingBodies(solid);
    refuseFiniteRotations(solid);
}

const char *describeMotion(const FreeMotion *motion)
{
    const double turn = magnitude(motion->rotation);
    const Vector toAxis =
        turn > 0 ? scale(1 / (turn * turn), cross(motion->rotation, motion->translation))
                 : (Vector){0};
    if (turn * (1 + magnitude(motion->centre)) < 1e-6 * magnitude(motion->translation))
        return format("slide along %s", vectorText(unit(motion->translation)));
    return format("rotate about the axis %s through %s", vectorText(unit(motion->rotation)),
                  vectorText(add(motion->centre, toAxis)));
}

static Vector weigh(const Discretisation *d, const double *volumes, int node, Vector a)
{
    return volumes ? scale(volumes[node], inertialPart(d, node, a)) : a;
}

// For each free motion, the sum over nodes of motion·value, and after those the sums of its size.
static double *projectOnMotions(const Solid *solid, const Vector *values, const double *weights)
{
    const int count = freeMotionCount(solid);
    double *sums = NEW(double, 2 * count);
    for (int node = 0; node < solid->d->nNodes; node++) {
        const int body = bodyOfNode(solid, node);
        for (int k = solid->bodies.motionStart[body]; k < solid->bodies.motionStart[body + 1];
             k++) {
            const Vector moved = motionOfNode(solid->d, &solid->bodies.freeMotions[k], node);
            sums[k] += dot(moved, weigh(solid->d, weights, node, values[node]));
            sums[count + k] += magnitude(moved) * magnitude(values[node]);
        }
    }
    sumOverRanks(sums, 2 * count);
    return sums;
}

static void subtractMotions(const Solid *solid, const double *amounts, Vector *values,
                            const double *weights)
{
    for (int node = 0; node < solid->d->nNodes; node++) {
        const int body = bodyOfNode(solid, node);
        for (int k = solid->bodies.motionStart[body]; k < solid->bodies.motionStart[body + 1]; k++)
            values[node] = addScaled(
                values[node], -amounts[k],
                keepFree(solid, node,
                         weigh(solid->d, weights, node,
                               motionOfNode(solid->d, &solid->bodies.freeMotions[k], node))));
    }
}

double checkLoadBalance(const Solid *solid, bool withInterfaces)
{
    const Discretisation *d = solid->d;
    const int count = freeMotionCount(solid);
    if (count == 0)
        return 0;
    Vector *forces = NEW(Vector, d->nNodes);
    for (int node = 0; node < sampleCount(d); node++)
        forces[node] = node < d->nCells
                           ? solid->loads.bodyForce[node]
                           : addScaled(solid->forces.applied[node - d->nCells], withInterfaces,
                                       interfaceForce(solid, node - d->nCells));
    for (int node = 0; solid->loads.consistent && node < d->nNodes; node++)
        forces[node] = addScaled(
            add(solid->loads.consistent->onSurface[node], solid->loads.consistent->inCells[node]),
            withInterfaces, interfaceForceOnNode(solid, node));
    double *work = projectOnMotions(solid, forces, NULL), worst = 0;
    for (int k = 0; k < count; k++) {
        const double share = work[count + k] > 0 ? fabs(work[k]) / work[count + k] : 0;
        const FreeMotion *motion = &solid->bodies.freeMotions[k];
        if (share > balanceTolerance)
            failAt(solid->fieldPlace,
                   "the body centred at %s is free to %s, and at time %g its loads drive that "
                   "motion (%.3g%% of them is unbalanced). Add a support, or balance the loads",
                   vectorText(motion->centre), describeMotion(motion), solid->time.moment.time,
                   100 * share);
        worst = fmax(worst, share);
    }
    release(work);
    release(forces);
    return worst;
}

void relieveInertia(const Solid *solid, Vector *forces)
{
    if (freeMotionCount(solid) == 0)
        return;
    double *amounts = projectOnMotions(solid, forces, NULL);
    subtractMotions(solid, amounts, forces, solid->d->volume);
    release(amounts);
}

void removeFreeMotions(Solid *solid)
{
    if (freeMotionCount(solid) == 0)
        return;
    double *amounts = projectOnMotions(solid, solid->u, solid->d->volume);
    subtractMotions(solid, amounts, solid->u, NULL);
    spreadValues(solid->d, solid->u);
    release(amounts);
}
