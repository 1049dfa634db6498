// The paths by which a scalar crosses the interfaces that conduct. Each is a slave and the nodes
// that bear its force, with the same weights w. The flow into the slave is H (Σ w φ − φ_slave).
#pragma once

#include "physics/diffusion/diffusion.h"
#include "solid/solid.h"

typedef struct InterfaceLinks {
    const Diffusion *diffusion;
    Halo *halo;
    int count;
    double *conductances; // H
    Lists nodes;          // of each, in that halo; the slave is the first
    double *weights;      // in the same order; the slave's is −1
    double *isFree;       // each node of the halo
    MemoryMark first, last;
} InterfaceLinks;

// All but the last two are collective. At the solid's last residual.
InterfaceLinks *findInterfaceLinks(const Solid *solid, const Diffusion *diffusion);
// Takes NULL too.
void releaseLinks(InterfaceLinks *links);
// To the owned nodes.
void addLinkFlows(const InterfaceLinks *links, const double *values, double *inflows);
// Marks the cells and the surface faces that have a link.
void markLinkedNodes(const InterfaceLinks *links, bool *isLinked);
int listLinkNodes(const InterfaceLinks *links, int link, const int **nodes);
void addLinkDerivatives(const InterfaceLinks *links, int link, Dense matrix);
