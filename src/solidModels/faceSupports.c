// What a support asks of the slopes of its faces.
//
// A condition that has a value anywhere is projected on the face's functions. A list of values gets
// its slopes from the faces that share a point. On a curved roller or foundation, a body that
// slides tilts each flat facet, so only the slopes along which the patch is straight are held.
#include "solidModels/consistentLoads.h"

// The first nine of a face's values are the directions that it resists; then comes its
// displacement.
enum { N_VALUES = 12, FIRST_DISPLACEMENT = 9 };

// Over the faces at a mesh point, with x from that point.
typedef struct {
    double count;
    Vector x;
    Tensor xx;
    double values[N_VALUES];
    Vector valuesByX[N_VALUES];
} PointSums;

typedef struct {
    double values[N_VALUES];
    Vector slopes[N_VALUES];
} FaceField;

static FaceField valuesOf(const FaceLoad *load)
{
    const Tensor support = tensorAddScaled(load->spring, 1, load->dashpot),
                 resisted = tensorAddScaled(load->fixed,
                                            trace(support) > 0 ? 1 / trace(support) : 0, support);
    FaceField field = {0};
    memcpy(field.values, &resisted, sizeof resisted);
    memcpy(field.values + FIRST_DISPLACEMENT, &load->displacement, sizeof(Vector));
    return field;
}

static Vector offsetOfFace(const Discretisation *d, int k, int point)
{
    return inSpace(&d->mesh->space,
                   subtract(linearValueOf(d, d->nCells + k).moment, d->mesh->poly->points[point]));
}

static PointSums *sumAtPoints(const Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    const SharedPoints shared = solid->consistentLoads->shared;
    PointSums *all = NEW(PointSums, localCount(shared.halo));
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        const FaceField field = valuesOf(&solid->loads[k]);
        for (int i = poly->faceStart[d->surfaceFace[k]]; i < poly->faceStart[d->surfaceFace[k] + 1];
             i++) {
            PointSums *sums = &all[shared.slot[poly->facePoints[i]]];
            const Vector x = offsetOfFace(d, k, poly->facePoints[i]);
            sums->count++;
            sums->x = add(sums->x, x);
            sums->xx = addOuter(sums->xx, x, x);
            for (int v = 0; v < N_VALUES; v++) {
                sums->values[v] += field.values[v];
                sums->valuesByX[v] = addScaled(sums->valuesByX[v], field.values[v], x);
            }
        }
    }
    sumGhosts(shared.halo, (double *)all, sizeof *all / sizeof(double));
    return all;
}

// Two rollers at an angle θ are √2 sin θ apart, and each is half that from their mean. From about
// 45 degrees they are two walls that meet, and not the facets of one.
static bool isCorner(const PointSums *sums, const FaceField *own)
{
    double square = 0;
    for (int v = 0; v < FIRST_DISPLACEMENT; v++)
        square += pow(sums->values[v] / sums->count - own->values[v], 2);
    return square > 0.26;
}

// By least squares on the differences from the face's own values.
static FaceField fitSlopes(const Solid *solid, const PointSums *all, int k)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    FaceField field = valuesOf(&solid->loads[k]);
    Tensor normal = {0};
    for (int i = poly->faceStart[d->surfaceFace[k]]; i < poly->faceStart[d->surfaceFace[k] + 1];
         i++) {
        const PointSums *sums = &all[solid->consistentLoads->shared.slot[poly->facePoints[i]]];
        if (sums->count == 1 || isCorner(sums, &field))
            continue;
        const Vector own = offsetOfFace(d, k, poly->facePoints[i]),
                     apart = addScaled(sums->x, -sums->count, own);
        normal = addOuter(addOuter(tensorAddScaled(normal, 1, sums->xx), scale(-1, own), sums->x),
                          scale(-1, apart), own);
        for (int v = 0; v < N_VALUES; v++)
            field.slopes[v] =
                add(field.slopes[v], addScaled(addScaled(sums->valuesByX[v], -sums->values[v], own),
                                               -field.values[v], apart));
    }
    const Tensor solver = trace(normal) > 0 ? pseudoInverse(normal, 1e-8) : (Tensor){0};
    for (int v = 0; v < N_VALUES; v++)
        field.slopes[v] = apply(solver, field.slopes[v]);
    return field;
}

// Points that are written with six digits turn the faces of a flat patch by less than this.
static bool turnsAlong(const FaceField *field, Vector arm)
{
    double square = 0;
    for (int v = 0; v < FIRST_DISPLACEMENT; v++)
        square += pow(dot(field->slopes[v], arm), 2);
    return square > 1e-4 * 1e-4;
}

// The displacement of each of the face's nodes, by least squares.
static void projectCondition(const Solid *solid, int patch, int k, const SurfaceRule *rule,
                             Vector *values)
{
    const int count = rule->nNodes;
    double products[MOST_FACE_NODES * MOST_FACE_NODES] = {0}, sums[3 * MOST_FACE_NODES] = {0};
    const Dense gram = {products, count, count}, right = {sums, count, 3};
    const Vector central = solid->loads[k].displacement;
    for (const SurfacePoint *p = rule->points; p < rule->points + rule->nPoints; p++) {
        const Vector u = subtract(
            inSpace(&solid->mesh->space, loadAtPosition(solid, patch, k, p->position).displacement),
            central);
        for (int a = 0; a < count; a++) {
            const double weight = magnitude(p->area) * p->shape[a];
            for (int b = 0; b < count; b++)
                *entryOf(gram, a, b) += weight * p->shape[b];
            FOR_EACH_AXIS (i)
                *entryOf(right, a, i) += weight * u.c[i];
        }
    }
    factorise(gram);
    substituteForward(gram, right);
    substituteBackward(gram, right);
    for (int a = 0; a < count; a++)
        values[a] =
            addScaled((Vector){{sums[a], sums[count + a], sums[2 * count + a]}}, a == 0, central);
}

static Vector changeAlong(const FaceField *field, Vector arm)
{
    const Vector *slopes = field->slopes + FIRST_DISPLACEMENT;
    return (Vector){{dot(slopes[0], arm), dot(slopes[1], arm), dot(slopes[2], arm)}};
}

// `sums` may be NULL if the patch needs no slopes of its own.
static bool holdFace(Solid *solid, int patch, int k, const PointSums *sums)
{
    const Discretisation *d = solid->d;
    const Space *space = &d->mesh->space;
    const SurfaceRule rule = d->operations->cells->findSurfaceRule(d, k);
    const FaceField field = sums ? fitSlopes(solid, sums, k) : (FaceField){0};
    FaceLoad *face = &solid->loads[k];
    Vector values[MOST_FACE_NODES] = {face->displacement};
    if (solid->conditions[patch].isPerFace)
        for (int i = 1; i < rule.nNodes; i++)
            values[i] = changeAlong(&field, linearValueOf(d, rule.nodes[i]).moment);
    else if (trace(face->fixed) > 0)
        projectCondition(solid, patch, k, &rule, values);
    face->displacement = apply(face->fixed, values[0]);
    bool changed = false, isCurved = false;
    for (int i = 1; i < rule.nNodes; i++) {
        FaceLoad *slope = &solid->loads[rule.nodes[i] - d->nCells];
        const double before = trace(slope->fixed) + hasFoundation(slope);
        const bool isFree = i < space->nDimensions
                                ? turnsAlong(&field, linearValueOf(d, rule.nodes[i]).moment)
                                : isCurved;
        isCurved |= isFree;
        *slope = isFree ? (FaceLoad){0}
                        : (FaceLoad){.fixed = face->fixed,
                                     .displacement = apply(face->fixed, values[i]),
                                     .spring = face->spring,
                                     .dashpot = face->dashpot};
        solid->mobility[rule.nodes[i] - d->nCells] =
            tensorAddScaled(space->projector, -1, slope->fixed);
        changed |= fabs(trace(slope->fixed) + hasFoundation(slope) - before) > 0.5;
    }
    return changed;
}

bool holdFaceSlopes(Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    bool needsSums = solid->conditions[patch].isPerFace, changed = false;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++)
        needsSums |= hasFoundation(&solid->loads[k]) ||
                     (trace(solid->loads[k].fixed) > 0 && trace(solid->mobility[k]) > 0.5);
    PointSums *sums = onAnyRank(needsSums) ? sumAtPoints(solid, patch) : NULL;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++)
        changed |= holdFace(solid, patch, k, sums);
    release(sums);
    return changed;
}
