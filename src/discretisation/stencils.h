// Least-squares stencils for gradients. They depend on the mesh, never on its partition.
#pragma once

#include "discretisation/discretisation.h"

// The node across a boundary face.
typedef struct {
    GlobalId id; // -1 if there is none
    bool isCell;
    Vector offset; // from the face's own cell
    union {
        Vector normal; // of a surface face, until the link is weighed
        Vector weight;
    };
} Link;

// Sets the halo and the stencils, from one link for each boundary face.
void buildStencils(Discretisation *d, const GlobalId *offsets, const Link *across);
