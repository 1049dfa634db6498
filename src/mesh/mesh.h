// A polyMesh with its geometry.
// readMesh() gives one. It does not change during a run, since results refer to the undeformed
// mesh.
#pragma once

#include "mesh/coupledFaces.h"
#include "mesh/space.h"

typedef struct Mesh {
    PolyMesh *poly;
    Vector *faceArea, *faceCentre, *cellCentre;
    double *volume;
    Vector *twinOffset; // for each boundary face: its centre less its twin's, across a cyclic pair
    Space space;
    double nCellsInAll, size; // the diagonal of the box round the whole mesh
} Mesh;

// Collective. Refuses a mesh that is open, inside out or wrongly joined.
Mesh *newMesh(PolyMesh *poly);
// Reads the mesh, and partitions it if several ranks share one.
Mesh *readMesh(const Case *foamCase, double time, bool mayRenumber);
// The same, for one that has just been read. It takes that over.
Mesh *shareMesh(const Case *foamCase, PolyMesh *poly, bool mayRenumber);
Vector meanOfFace(const PolyMesh *poly, int face);
// ∫ (x − centre)(x − centre) dA over a face, divided by its area.
Tensor faceSpread(const Mesh *mesh, int face);
// The same over each cell's volume.
Tensor *cellSpreads(const Mesh *mesh);
// The longer side of a rectangle with that face's spread, in the solved directions.
double faceWidth(const Mesh *mesh, int face);
// Such as a face on the axis of a wedge.
bool isCollapsed(const Mesh *mesh, int face);

typedef struct {
    int *start, *items;
} Lists;

Lists listCellFaces(const PolyMesh *poly);

static inline bool isOnAxis(const Mesh *mesh, Vector position)
{
    return mesh->space.axisymmetric && radiusOf(&mesh->space, position) < 1e-7 * mesh->size;
}
