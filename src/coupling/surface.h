// The faces of some patches, with points of their own.
// The mapping works between two of them, the fluid's and the solid's.
#pragma once

#include "caseFiles/polyMesh.h"

typedef struct {
    int nPoints, nFaces;
    Vector *points;
    int *faceStart, *facePoints; // as in a PolyMesh
    int *meshPoints;             // each point's number in the mesh that it came from
} Surface;

Surface emptySurface(void);
// The patch's points follow those already there, in the order in which its faces first name them.
// That is the order of OpenFOAM's point patch fields.
void addPatch(Surface *surface, const PolyMesh *mesh, const Patch *patch);
// Checks the arrays, and copies them.
Surface surfaceFromArrays(const SolidFoamSurface *arrays);
// Collective. All ranks' surfaces, in rank order, on the first; an empty one elsewhere.
Surface gatherSurface(const Surface *surface);
// Leaves one of the points at each position, and sorts them, so that their order does not depend
// on a decomposition. Returns the new number of each old point.
int *mergePoints(Surface *surface);

// A face is a fan of triangles: its mean point, one of its corners, and the next.
typedef struct {
    Vector at[3];
} Triangle;

// `corner` is a place in facePoints. `values` are the points, or a field on them.
Triangle fanTriangle(const Surface *surface, const Vector *values, int face, int corner);

static inline Vector triangleArea(Triangle t)
{
    return scale(0.5, cross(subtract(t.at[1], t.at[0]), subtract(t.at[2], t.at[0])));
}

static inline Vector meanPoint(const Surface *surface, int face)
{
    return fanTriangle(surface, surface->points, face, surface->faceStart[face]).at[0];
}

// The faces of a mesh, at other points.
Surface facesAt(const PolyMesh *mesh, Vector *points);
