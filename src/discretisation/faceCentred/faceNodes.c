#include "discretisation/faceCentred/faceNodes.h"

#include "core/memory.h"

typedef struct {
    int rank, face, key;
} Side;

static bool isShared(const Mesh *mesh, int face)
{
    const PolyMesh *poly = mesh->poly;
    const Patch *patch = poly->patches;
    while (face >= patch->start + patch->size)
        patch++;
    return isCoupled(patch);
}

// Of a pair of coupled faces, the first by rank and number has the node.
int *claimInnerFaces(const Mesh *mesh)
{
    const PolyMesh *poly = mesh->poly;
    Side *twins = NEW(Side, poly->nFaces);
    int *keys = NEW(int, poly->nFaces);
    for (int f = 0; f < poly->nFaces; f++)
        twins[f] = (Side){thisRank(), f, placeInFile(poly->faceSites, f)};
    swapWithTwins(poly, twins + poly->nInternalFaces, sizeof *twins);
    for (int f = 0; f < poly->nFaces; f++) {
        const Side twin = twins[f];
        const int key = placeInFile(poly->faceSites, f);
        const bool isFirst = twin.rank == thisRank() ? f <= twin.face : thisRank() < twin.rank;
        keys[f] = f >= poly->nInternalFaces && !isShared(mesh, f) ? NOT_INNER
                  : !isFirst                                      ? TWIN_HAS_NODES
                  : poly->sharesFiles && twin.key < key           ? twin.key
                                                                  : key;
    }
    release(twins);
    return keys;
}

void addFaceNodes(Variant *v)
{
    const Mesh *mesh = v->d->mesh;
    int *keys = claimInnerFaces(mesh);
    v->addedNode = NEW(int, mesh->poly->nFaces);
    for (int f = 0; f < mesh->poly->nFaces; f++)
        if (keys[f] >= 0)
            v->addedNode[f] =
                1 + addNode(v->d, (AddedNode){mesh->faceCentre[f], mesh->poly->owner[f], keys[f]});
    release(keys);
}

void nameFaceNodes(Variant *v)
{
    const Discretisation *d = v->d;
    const PolyMesh *poly = d->mesh->poly;
    v->ids = NEW(GlobalId, poly->nFaces);
    for (int f = 0; f < poly->nFaces; f++)
        v->ids[f] = v->addedNode[f] ? idOf(v, v->addedNode[f] - 1) : -1;
    swapWithTwins(poly, v->ids + poly->nInternalFaces, sizeof *v->ids);
    for (int f = poly->nInternalFaces; f < poly->nFaces; f++)
        if (v->addedNode[f])
            v->ids[f] = idOf(v, v->addedNode[f] - 1);
    for (int k = 0; k < d->nSurfaceFaces; k++)
        v->ids[d->surfaceFace[k]] = idOf(v, d->nCells + k);
}

static bool touch(const PolyMesh *poly, int a, int b)
{
    bool found = false;
    for (int i = poly->faceStart[a]; i < poly->faceStart[a + 1]; i++)
        for (int k = poly->faceStart[b]; k < poly->faceStart[b + 1]; k++)
            found |= poly->facePoints[i] == poly->facePoints[k];
    return found;
}

bool pairFaces(const Variant *v, int cell, int pairs[3][2])
{
    const Mesh *mesh = v->d->mesh;
    const int *faces = v->cellFaces.items + v->cellFaces.start[cell];
    int count = 0;
    if (v->cellFaces.start[cell + 1] - v->cellFaces.start[cell] != 6)
        return false;
    for (int i = 0; i < 6; i++) {
        if (mesh->poly->faceStart[faces[i] + 1] - mesh->poly->faceStart[faces[i]] != 4)
            return false;
        for (int k = i + 1; k < 6 && isSolvedFace(mesh, faces[i]); k++)
            if (count < 3 && !touch(mesh->poly, faces[i], faces[k])) {
                pairs[count][0] = faces[i];
                pairs[count++][1] = faces[k];
            }
    }
    return count == mesh->space.nDimensions;
}
