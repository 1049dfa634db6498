// The interfaces in the cells' matrices. A constraint's force depends on its slave's row, which
// lies in one cell. So that cell's matrix gains the nodes that the slave touches, on any rank.
#pragma once

#include "solid/cells/cellMatrix.h"
#include "solid/interfaces/interfaces.h"

typedef struct CellInterfaces {
    Constraints constraints;
    int *latest, *earlier; // each cell's last constraint, and the one before each; plus one
    Halo *halo;
    Lists nodes; // of each cell in that halo: its own, and then those that it touches
    double drag; // see findDrag()
} CellInterfaces;

// Collective. It allocates, so call it after a memory mark.
CellInterfaces *findCellInterfaces(const Solid *solid);
// Once the matrix has all its other terms but the supports.
void addInterfaceTerms(const CellInterfaces *interfaces, const CellMatrix *m);
