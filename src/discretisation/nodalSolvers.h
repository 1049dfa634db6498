// The nodal solvers: the places at which Godunov's method solves a Riemann problem between cells.
//
// They are the mesh points, so that F is the gradient of a continuous motion. Between tetrahedra or
// triangles they are the faces: there that leaves F free of curl too, and the points would lock.
// Points that differ only in a direction that is not solved are one, as are cyclic twins.
#pragma once

#include "discretisation/discretisation.h"

// A site is a mesh point, or else nPoints plus a face.
typedef struct {
    Halo *halo;
    bool *isAtFace; // for each face
    int *alias;     // for each site, the one that stands for it in the solved directions
    int *slot;      // for each site, its nodal solver; or -1
} NodalSolvers;

// Collective.
NodalSolvers findNodalSolvers(const Discretisation *d);

static inline Vector sitePosition(const Mesh *mesh, int site)
{
    const int nPoints = mesh->poly->nPoints;
    return site < nPoints ? mesh->poly->points[site] : mesh->faceCentre[site - nPoints];
}

static inline int siteCount(const NodalSolvers *points, const PolyMesh *poly, int face)
{
    return points->isAtFace[face] ? 1 : poly->faceStart[face + 1] - poly->faceStart[face];
}

static inline int siteOfFace(const NodalSolvers *points, const PolyMesh *poly, int face, int i)
{
    return points->isAtFace[face] ? poly->nPoints + face
                                  : points->alias[poly->facePoints[poly->faceStart[face] + i]];
}
