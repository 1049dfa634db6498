#include "mesh/smoothSurface.h"

#include <stdlib.h>

#include "core/memory.h"

// In radians. Points that are written with six digits turn the faces of a flat patch by less.
static const double smallestKink = 1e-4;
// Against a neighbour's, so that the surface passes through the face's own corners.
static const double ownWeight = 1e3;

// Each pass cubes the tilt that is left between the fitted surface and its frame.
enum { N_PASSES = 3, N_TERMS = 6 };

// A face's corners come in sequence.
typedef struct {
    GlobalId point;
    int patch, index, count;
    bool isFlat; // its face is
    Vector position, normal;
} Corner;

typedef struct {
    Corner *corners; // this rank's, and then other ranks' that may touch them
    int nOwn, count;
    const Corner **byPoint;
    double leastCosine; // between faces of one smooth surface
} Corners;

static bool isFitted(const Mesh *mesh, const Patch *patch, int face)
{
    return isSurface(patch) && !isCollapsed(mesh, face);
}

// Sets, for each, whether another rank has its point too.
static Corners listCorners(const Mesh *mesh, bool **isShared)
{
    const PolyMesh *poly = mesh->poly;
    const SharedPoints shared = findSharedPoints(poly);
    double *nRanks = NEW(double, localCount(shared.halo));
    for (int p = 0; p < poly->nPoints; p++)
        nRanks[shared.slot[p]] = 1;
    sumGhosts(shared.halo, nRanks, 1);
    const int most = poly->faceStart[poly->nFaces] - poly->faceStart[poly->nInternalFaces];
    Corners all = {NEW(Corner, 0), .nOwn = 0};
    *isShared = NEW(bool, most);
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nCommonPatches; patch++)
        for (int f = patch->start; f < patch->start + patch->size; f++)
            for (int i = poly->faceStart[f]; isFitted(mesh, patch, f) && i < poly->faceStart[f + 1];
                 i++) {
                const int slot = shared.slot[poly->facePoints[i]];
                (*isShared)[all.nOwn] = nRanks[slot] > 1;
                APPEND(all.corners, all.nOwn,
                       (Corner){globalId(shared.halo, slot), (int)(patch - poly->patches),
                                i - poly->faceStart[f], poly->faceStart[f + 1] - poly->faceStart[f],
                                false, inSpace(&mesh->space, poly->points[poly->facePoints[i]]),
                                unit(inSpace(&mesh->space, mesh->faceArea[f]))});
            }
    return all;
}

static int compareCorners(const void *a, const void *b)
{
    const Corner *first = *(const Corner *const *)a, *second = *(const Corner *const *)b;
    return first->point != second->point
               ? (first->point > second->point) - (first->point < second->point)
               : first->patch - second->patch;
}

// Adds the other ranks' faces that have a shared point, and sorts them all.
static void shareCorners(Corners *all, const bool *isShared)
{
    Corner *sent = NEW(Corner, 0);
    int nSent = 0, total = 0;
    for (int first = 0; first < all->nOwn; first += all->corners[first].count)
        if (memchr(isShared + first, true, (size_t)all->corners[first].count))
            for (int i = 0; i < all->corners[first].count; i++)
                APPEND(sent, nSent, all->corners[first + i]);
    const GlobalId own = rankOffsets(nSent)[thisRank()];
    const Corner *gathered = gatherEverywhere(sent, nSent, sizeof *sent, &total);
    all->count = all->nOwn;
    for (int i = 0; i < total; i++)
        if (i < own || i >= own + nSent)
            APPEND(all->corners, all->count, gathered[i]);
    all->byPoint = NEW(const Corner *, all->count);
    for (int i = 0; i < all->count; i++)
        all->byPoint[i] = &all->corners[i];
    qsort((void *)all->byPoint, (size_t)all->count, sizeof(const Corner *), compareCorners);
}

// Those of its patch at its point.
static const Corner *const *findFan(const Corners *all, const Corner *corner, int *count)
{
    const Corner *const *first =
        bsearch((const void *)&corner, (const void *)all->byPoint, (size_t)all->count,
                sizeof(const Corner *), compareCorners);
    while (first > all->byPoint &&
           compareCorners((const void *)(first - 1), (const void *)&corner) == 0)
        first--;
    for (*count = 0; first + *count < all->byPoint + all->count &&
                     compareCorners((const void *)(first + *count), (const void *)&corner) == 0;)
        ++*count;
    return first;
}

static double angleAt(const Corner *corner)
{
    const Corner *first = corner - corner->index;
    const Vector ahead = subtract(first[(corner->index + 1) % corner->count].position,
                                  corner->position),
                 behind =
                     subtract(first[(corner->index + corner->count - 1) % corner->count].position,
                              corner->position);
    return PI - atan2(dot(cross(ahead, behind), corner->normal), -dot(ahead, behind));
}

// Whether faces in one plane close round it. A plane then stays one, right up to a fillet.
static bool liesInPlane(const Corners *all, const Corner *corner, int nDimensions)
{
    int count = 0;
    const Corner *const *fan = findFan(all, corner, &count);
    double angle = 0;
    for (int i = 0; i < count; i++)
        if (magnitude(subtract(fan[i]->normal, corner->normal)) > smallestKink)
            return false;
    for (int i = 0; nDimensions == 3 && i < count; i++)
        angle += angleAt(fan[i]);
    return nDimensions == 3 ? angle > 1.99 * PI : count > 1;
}

static void markFlatFaces(const Corners *all, int nDimensions)
{
    for (Corner *face = all->corners; face < all->corners + all->nOwn; face += face->count) {
        bool isFlat = nDimensions == 1;
        for (int i = 0; i < face->count && !isFlat; i++)
            isFlat = liesInPlane(all, &face[i], nDimensions);
        for (int i = 0; i < face->count; i++)
            face[i].isFlat = isFlat;
    }
}

// The corners of a face and then of its smooth neighbours, from its centre. Returns how many there
// are, or zero if they lie in one plane.
static int gatherRing(const Corners *all, const Corner *face, Vector centre, Vector **ring)
{
    int count = 0, nInFan = 0;
    bool isKinked = false;
    for (int i = 0; i < face->count; i++)
        APPEND(*ring, count, subtract(face[i].position, centre));
    for (int i = 0; i < face->count; i++) {
        const Corner *const *fan = findFan(all, &face[i], &nInFan);
        for (const Corner *const *other = fan; other < fan + nInFan; other++) {
            if ((*other)->isFlat || dot((*other)->normal, face->normal) <= all->leastCosine)
                continue;
            isKinked |= magnitude(subtract((*other)->normal, face->normal)) > smallestKink;
            for (int k = 0; k < (*other)->count; k++)
                APPEND(*ring, count, subtract((*other)[k - (*other)->index].position, centre));
        }
    }
    return isKinked ? count : 0;
}

// Two directions along the surface, each over the ring's reach in it.
static void findAxes(const Vector *ring, int count, Vector normal, Vector axes[2])
{
    Vector longest = {0};
    for (int i = 0; i < count; i++) {
        const Vector along = apply(tangential(normal), ring[i]);
        longest = dot(along, along) > 1.001 * dot(longest, longest) ? along : longest;
    }
    const Vector across = cross(normal, unit(longest));
    double reach = 0;
    for (int i = 0; i < count; i++)
        reach = fmax(reach, fabs(dot(across, ring[i])));
    axes[0] = scale(1 / dot(longest, longest), longest);
    axes[1] = scale(reach > 1e-6 * magnitude(longest) ? 1 / reach : 0, across);
}

// The principal curvature of the greater size.
static double mainCurvature(Tensor K)
{
    const double mean = trace(K) / 2;
    return mean + copysign(sqrt(fmax(doubleDot(K, K) / 2 - mean * mean, 0)), mean);
}

// On a circle, f = (r² − R²)/(2R).
double distanceFrom(const SmoothFace *face, Vector offset)
{
    const double curvature = mainCurvature(face->curvature),
                 z = dot(offset, face->normal) - face->height,
                 f = z + (dot(offset, apply(face->curvature, offset)) + curvature * z * z) / 2;
    return 2 * f / (1 + sqrt(fmax(1 + 2 * curvature * f, 0)));
}

Vector normalAt(const SmoothFace *face, Vector offset)
{
    const double z = dot(offset, face->normal) - face->height;
    return unit(addScaled(apply(face->curvature, offset), 1 + mainCurvature(face->curvature) * z,
                          face->normal));
}

// By Gauss and Jordan. They are positive definite, so no pivot is needed.
static void solveNormalEquations(double matrix[N_TERMS][N_TERMS], double *right)
{
    for (int pivot = 0; pivot < N_TERMS; pivot++)
        for (int row = 0; row < N_TERMS; row++) {
            const double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
            for (int column = pivot; column < N_TERMS; column++)
                matrix[row][column] -= factor * matrix[pivot][column];
            right[row] -= factor * right[pivot];
        }
    for (int row = 0; row < N_TERMS; row++)
        right[row] /= matrix[row][row];
}

// A quadratic by least squares, to z + κz²/2: on a circle of curvature κ that is exactly −κx²/2.
static void improveFit(const Vector *ring, int count, int nOwn, SmoothFace *face)
{
    double products[N_TERMS][N_TERMS] = {0}, c[N_TERMS] = {0};
    const double curvature = mainCurvature(face->curvature);
    Vector axes[2];
    findAxes(ring, count, face->normal, axes);
    for (int i = 0; i < count; i++) {
        const double x = dot(ring[i], axes[0]), y = dot(ring[i], axes[1]),
                     z = dot(ring[i], face->normal) - face->height,
                     weight = i < nOwn ? ownWeight : 1,
                     terms[N_TERMS] = {1, x, y, x * x, x * y, y * y};
        for (int a = 0; a < N_TERMS; a++) {
            c[a] += weight * terms[a] * (z + curvature * z * z / 2);
            for (int b = 0; b < N_TERMS; b++)
                products[a][b] += weight * terms[a] * terms[b];
        }
    }
    // A term that the points do not decide is zero.
    for (int a = 1; a < N_TERMS; a++)
        products[a][a] += a < 3 ? 1e-12 : 1e-6;
    solveNormalEquations(products, c);
    face->height += c[0];
    face->normal = unit(addScaled(addScaled(face->normal, -c[1], axes[0]), -c[2], axes[1]));
    const Vector first = addScaled(scale(-2 * c[3], axes[0]), -c[4], axes[1]),
                 second = addScaled(scale(-2 * c[5], axes[1]), -c[4], axes[0]);
    face->curvature = addOuter(outer(first, axes[0]), second, axes[1]);
}

static SmoothFace fitFace(const Corners *all, const Corner *face, Vector centre, Vector **ring)
{
    const int count = face->isFlat ? 0 : gatherRing(all, face, centre, ring);
    SmoothFace result = {count > 0, .normal = face->normal};
    for (int pass = 0; result.isCurved && pass < N_PASSES; pass++)
        improveFit(*ring, count, face->count, &result);
    // Ragged points can defeat the fit.
    return dot(result.normal, face->normal) > all->leastCosine
               ? result
               : (SmoothFace){.normal = face->normal};
}

SmoothFace *fitSmoothSurface(const Mesh *mesh, double featureAngle)
{
    const PolyMesh *poly = mesh->poly;
    SmoothFace *faces = NEW(SmoothFace, poly->nFaces - poly->nInternalFaces);
    const MemoryMark mark = memoryMark();
    bool *isShared = NULL;
    Corners all = listCorners(mesh, &isShared);
    all.leastCosine = cos(fmax(featureAngle - smallestKink, 0));
    shareCorners(&all, isShared);
    markFlatFaces(&all, mesh->space.nDimensions);
    if (rankCount() > 1)
        shareCorners(&all, isShared);
    Vector *ring = NULL;
    const Corner *next = all.corners;
    for (const Patch *patch = poly->patches; patch < poly->patches + poly->nCommonPatches; patch++)
        for (int f = patch->start; f < patch->start + patch->size; f++)
            if (isFitted(mesh, patch, f)) {
                faces[f - poly->nInternalFaces] =
                    fitFace(&all, next, inSpace(&mesh->space, mesh->faceCentre[f]), &ring);
                next += next->count;
            }
    releaseSince(mark);
    return faces;
}
