#include "solid/loads/faceSupports.h"

#include "solid/loads/consistentLoads.h"
#include "solid/loads/loads.h"

// The first nine of a face's values are the directions that it resists; then come two vectors.
enum { FIRST_DISPLACEMENT = 9, FIRST_NORMAL = 12, N_VALUES = 15 };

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

static FaceField valuesOf(const Solid *solid, int k)
{
    const FaceLoad *load = &solid->loads.faces[k];
    const Vector normal = smoothFaceOf(solid, k)->normal;
    const Tensor support = tensorAddScaled(load->spring, 1, load->dashpot),
                 resisted = tensorAddScaled(load->fixed,
                                            trace(support) > 0 ? 1 / trace(support) : 0, support);
    FaceField field = {0};
    memcpy(field.values, &resisted, sizeof resisted);
    memcpy(field.values + FIRST_DISPLACEMENT, &load->displacement, sizeof(Vector));
    memcpy(field.values + FIRST_NORMAL, &normal, sizeof normal);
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
    const SharedPoints shared = solid->loads.consistent->shared;
    PointSums *all = NEW(PointSums, localCount(shared.halo));
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++) {
        const FaceField field = valuesOf(solid, k);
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

// Normals that are 45 degrees apart have a mean of length cos 22.5°. From there on, they are those
// of two walls that meet, and not the facets of one.
static bool isCorner(const PointSums *sums)
{
    return magnitude(loadVector(sums->values + FIRST_NORMAL)) < cos(PI / 8) * sums->count;
}

// By least squares on the differences from the face's own values.
static FaceField fitSlopes(const Solid *solid, const PointSums *all, int k)
{
    const Discretisation *d = solid->d;
    const PolyMesh *poly = d->mesh->poly;
    FaceField field = valuesOf(solid, k);
    Tensor normal = {0};
    for (int i = poly->faceStart[d->surfaceFace[k]]; i < poly->faceStart[d->surfaceFace[k] + 1];
         i++) {
        const PointSums *sums = &all[solid->loads.consistent->shared.slot[poly->facePoints[i]]];
        if (sums->count == 1 || isCorner(sums))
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

// Of one of the two vectors.
static Vector changeAlong(const FaceField *field, int first, Vector arm)
{
    const Vector *slopes = field->slopes + first;
    return (Vector){{dot(slopes[0], arm), dot(slopes[1], arm), dot(slopes[2], arm)}};
}

// The displacement of each of the face's nodes, by least squares.
static void projectCondition(const Solid *solid, int patch, int k, const SurfaceRule *rule,
                             const FaceField *field, Vector *values)
{
    const int count = rule->nNodes;
    double products[MOST_FACE_NODES * MOST_FACE_NODES] = {0}, sums[3 * MOST_FACE_NODES] = {0};
    const Dense gram = {products, count, count}, right = {sums, count, 3};
    const Vector central = solid->loads.faces[k].displacement;
    for (const SurfacePoint *p = rule->points; p < rule->points + rule->nPoints; p++) {
        const Vector offset = subtract(p->position, linearValueOf(solid->d, rule->nodes[0]).moment),
                     normal = unit(add(loadVector(field->values + FIRST_NORMAL),
                                       changeAlong(field, FIRST_NORMAL, offset)));
        const Vector u =
            subtract(inSpace(&solid->mesh->space,
                             loadWithNormal(solid, patch, k, p->position, normal).displacement),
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

// `sums` may be NULL if the patch is free.
static bool holdFace(Solid *solid, int patch, int k, const PointSums *sums, bool isPerFace)
{
    const Discretisation *d = solid->d;
    const Space *space = &d->mesh->space;
    const SurfaceRule rule = d->operations->cells->findSurfaceRule(d, k);
    const FaceField field = sums ? fitSlopes(solid, sums, k) : (FaceField){0};
    FaceLoad *face = &solid->loads.faces[k];
    Vector values[MOST_FACE_NODES] = {face->displacement};
    if (isPerFace)
        for (int i = 1; i < rule.nNodes; i++)
            values[i] =
                changeAlong(&field, FIRST_DISPLACEMENT, linearValueOf(d, rule.nodes[i]).moment);
    else if (trace(face->fixed) > 0)
        projectCondition(solid, patch, k, &rule, &field, values);
    face->displacement = apply(face->fixed, values[0]);
    bool changed = false, isCurved = false;
    for (int i = 1; i < rule.nNodes; i++) {
        FaceLoad *slope = &solid->loads.faces[rule.nodes[i] - d->nCells];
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
        solid->supports.mobility[rule.nodes[i] - d->nCells] =
            tensorAddScaled(space->projector, -1, slope->fixed);
        changed |= fabs(trace(slope->fixed) + hasFoundation(slope) - before) > 0.5;
    }
    return changed;
}

bool holdFaceSlopes(Solid *solid, int patch)
{
    const Discretisation *d = solid->d;
    const bool isPerFace = onAnyRank(solid->conditions[patch].isPerFace);
    bool needsSums = false, changed = false;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++)
        needsSums |=
            hasFoundation(&solid->loads.faces[k]) || trace(solid->loads.faces[k].fixed) > 0;
    PointSums *sums = onAnyRank(needsSums) ? sumAtPoints(solid, patch) : NULL;
    for (int k = d->patchStart[patch]; k < d->patchStart[patch + 1]; k++)
        changed |= holdFace(solid, patch, k, sums, isPerFace);
    release(sums);
    return changed;
}
