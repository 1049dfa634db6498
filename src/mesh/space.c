// Finds the solved directions from the empty and wedge patches.
#include "mesh/space.h"

#include "core/memory.h"
#include "mesh/mesh.h"

// Area-weighted sums over the faces of one kind of patch.
typedef struct {
    Tensor normals; // Σ A nn
    Vector anchors; // Σ A nn·x
    Vector area;    // Σ A n
} NormalSums;

static NormalSums sumNormals(const Mesh *mesh, PatchKind kind)
{
    NormalSums sums = {0};
    for (int p = 0; p < mesh->poly->nCommonPatches; p++) {
        const Patch *patch = &mesh->poly->patches[p];
        for (int f = patch->start; patch->kind == kind && f < patch->start + patch->size; f++) {
            if (isCollapsed(mesh, f))
                continue;
            const Vector area = mesh->faceArea[f], n = unit(area);
            sums = (NormalSums){addOuter(sums.normals, area, n),
                                addScaled(sums.anchors, dot(n, mesh->faceCentre[f]), area),
                                add(sums.area, area)};
        }
    }
    sumOverRanks((double *)&sums, sizeof sums / sizeof(double));
    return sums;
}

// Points are often written with six digits, so a direction that close to an axis is that axis.
static Vector snapped(Vector direction)
{
    int largest = 0;
    for (int i = 0; i < 3; i++) {
        if (fabs(direction.c[i]) < 1e-6)
            direction.c[i] = 0;
        if (fabs(direction.c[i]) > fabs(direction.c[largest]) + 1e-6)
            largest = i;
    }
    return scale(direction.c[largest] < 0 ? -1 : 1, unit(direction));
}

static Space planarSpace(NormalSums sums)
{
    double values[3];
    symmetricEigen(3, (double *)&sums.normals, values);
    const bool isLine = values[1] > 1e-4 * values[2];
    const Vector special = snapped(rowOf(sums.normals, isLine ? 0 : 2));
    const Vector a = perpendicular(special), b = snapped(cross(special, a));
    return isLine ? (Space){.nDimensions = 1, .basis = {special, a, b}}
                  : (Space){.nDimensions = 2, .basis = {a, b, special}};
}

// Both wedge planes hold the axis, and their outward normals lean towards it.
static Space wedgeSpace(NormalSums sums, Place place)
{
    const Vector origin = apply(pseudoInverse(sums.normals, 1e-9), sums.anchors);
    double values[3];
    symmetricEigen(3, (double *)&sums.normals, values);
    if (values[1] < 1e-9 * values[2] || values[1] > 0.01 * values[2])
        failAt(place, "the two wedge patches must meet at an angle between 0.01 and 11 degrees; 1 "
                      "to 5 is usual");
    const Vector axial = snapped(rowOf(sums.normals, 0));
    Vector radial = snapped(apply(tangential(axial), rowOf(sums.normals, 1)));
    if (dot(radial, sums.area) > 0)
        radial = scale(-1, radial);
    return (Space){.nDimensions = 2,
                   .basis = {radial, axial, cross(axial, radial)},
                   .axisymmetric = true,
                   .origin = origin,
                   .hoop = cross(axial, radial)};
}

static bool liesAcross(const Mesh *mesh, const Space *space, int face)
{
    const Vector n = unit(mesh->faceArea[face]),
                 offset = subtract(mesh->faceCentre[face], space->origin);
    if (!space->axisymmetric)
        return magnitude(inSpace(space, n)) < 0.01;
    return fabs(dot(n, space->basis[1])) < 0.01 &&
           fabs(dot(n, offset)) < 0.01 * radiusOf(space, mesh->faceCentre[face]);
}

static void checkOneCellThick(const Mesh *mesh, const Space *space)
{
    const PolyMesh *poly = mesh->poly;
    const PatchKind kind = space->axisymmetric ? PATCH_WEDGE : PATCH_EMPTY;
    const char *type = space->axisymmetric ? "wedge" : "empty";
    int *nSides = NEW(int, poly->nCells);
    for (int p = 0; p < poly->nCommonPatches; p++) {
        const Patch *patch = &poly->patches[p];
        for (int f = patch->start; patch->kind == kind && f < patch->start + patch->size; f++) {
            if (isCollapsed(mesh, f))
                continue;
            if (!liesAcross(mesh, space, f))
                failAt(patch->place,
                       "the face at %s of %s patch '%s' is not in line with the others. Does it "
                       "belong in an ordinary patch?",
                       vectorText(mesh->faceCentre[f]), type, patch->name);
            nSides[poly->owner[f]]++;
        }
    }
    for (int c = 0; c < poly->nCells; c++)
        if (nSides[c] != 2 * (3 - space->nDimensions))
            failAt((Place){poly->folder, 0},
                   "the cell at %s has %d %s faces, not %d. The mesh must be one cell thick "
                   "between %s patches; blockMesh makes unlisted faces empty",
                   vectorText(mesh->cellCentre[c]), nSides[c], type, 2 * (3 - space->nDimensions),
                   type);
    release(nSides);
}

static void listRigidMotions(Space *space)
{
    for (int i = space->axisymmetric; i < space->nDimensions; i++)
        space->translations[space->nTranslations++] = space->basis[i];
    for (int i = space->nDimensions == 3 ? 0 : 2;
         i < 3 && space->nDimensions > 1 && !space->axisymmetric; i++)
        space->rotations[space->nRotations++] = space->basis[i];
}

Space findSpace(const Mesh *mesh)
{
    const NormalSums empty = sumNormals(mesh, PATCH_EMPTY), wedge = sumNormals(mesh, PATCH_WEDGE);
    const Place place = {mesh->poly->folder, 0};
    Space space = {.nDimensions = 3, .basis = {axisVector(0), axisVector(1), axisVector(2)}};
    if (trace(empty.normals) > 0 && trace(wedge.normals) > 0)
        failAt(place, "solidFoam cannot mix wedge and empty patches. For a long cylinder, make its "
                      "ends symmetryPlane patches");
    if (trace(empty.normals) > 0)
        space = planarSpace(empty);
    if (trace(wedge.normals) > 0)
        space = wedgeSpace(wedge, place);
    for (int i = 0; i < space.nDimensions; i++)
        space.projector = addOuter(space.projector, space.basis[i], space.basis[i]);
    space.nThin = space.axisymmetric ? 0 : 3 - space.nDimensions;
    listRigidMotions(&space);
    if (space.nDimensions < 3)
        checkOneCellThick(mesh, &space);
    return space;
}

const char *describeSpace(const Space *space, bool planeStress)
{
    const char *kind = planeStress ? "stress" : "strain";
    if (space->axisymmetric)
        return format("axisymmetric about %s; forces are those on the wedge",
                      vectorText(space->basis[1]));
    if (space->nDimensions == 1)
        return format("1-D, uniaxial %s along %s", kind, vectorText(space->basis[0]));
    return space->nDimensions == 3
               ? "3-D"
               : format("2-D, plane %s normal to %s", kind, vectorText(space->basis[2]));
}

const char *describeHiddenReaction(const Space *space)
{
    return space->axisymmetric ? "Hoop stress carries the radial difference." : NULL;
}

// A point moves in its own wedge plane, and one on the axis stays there.
Vector offSection(const Mesh *mesh, Vector position, Vector u)
{
    const Space *space = &mesh->space;
    if (!space->axisymmetric)
        return u;
    const double radius = radiusOf(space, position), radial = dot(u, space->basis[0]);
    if (isOnAxis(mesh, position))
        return addScaled(u, -radial, space->basis[0]);
    return addScaled(u, radial * dot(subtract(position, space->origin), space->hoop) / radius,
                     space->hoop);
}

// A wedge's is a share of its radius.
Depth findDepth(const Space *space, const Vector *points, int count, Vector direction)
{
    double least = INFINITY, most = -INFINITY, radius = 0;
    for (const Vector *x = points; x < points + count; x++) {
        least = fmin(least, dot(subtract(*x, space->origin), direction));
        most = fmax(most, dot(subtract(*x, space->origin), direction));
        radius = fmax(radius, radiusOf(space, *x));
    }
    return space->axisymmetric ? (Depth){least / radius, most / radius, " of its radius", "wedge"}
                               : (Depth){least, most, "", "thickness and position"};
}

bool allowsSpin(const Mesh *mesh, Vector origin, Vector axis)
{
    const Space *space = &mesh->space;
    if (space->axisymmetric)
        return magnitude(cross(axis, space->basis[1])) < 1e-6 &&
               magnitude(cross(subtract(origin, space->origin), axis)) < 1e-6 * mesh->size;
    const double along = magnitude(inSpace(space, axis));
    return along < 1e-6 || along > 1 - 1e-12;
}
