// Least-squares stencils for gradients. They depend on the mesh, never on its partition.
// newDiscretisation() builds them, and with them the halo.
#pragma once

#include "discretisation/discretisation.h"

// The node across a face.
typedef struct {
    GlobalId id; // -1 if there is none
    bool isCell;
    Vector offset; // from the face's own cell
    union {
        Vector normal; // of a surface face, until the link is weighed
        Vector weight;
    };
} Link;

typedef struct {
    Link *across;    // for each boundary face: the cell that it is coupled to
    Link *toSurface; // for each surface face, from its cell
    GlobalId *twins; // of the interface's nodes
    const int *cellMaterials;
} Links;

// Sets the halo and the stencils.
void buildStencils(Discretisation *d, const GlobalId *offsets, const Links *links);

static inline bool isCutFace(const Discretisation *d, const int *cellMaterials, int internalFace)
{
    const PolyMesh *poly = d->mesh->poly;
    return d->isCut && ((d->isLooseFace && d->isLooseFace[internalFace]) ||
                        cellMaterials[poly->owner[internalFace]] !=
                            cellMaterials[poly->neighbour[internalFace]]);
}
