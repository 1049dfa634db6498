// The interfaces in the Jacobian. A constraint's force depends on its slave's whole row, which so
// passes to the nodes that bear it, on any rank.
//
// The Jacobian's assembly takes each node's row from here if the solid has interfaces.
#pragma once

#include "discretisation/bondedRows.h"
#include "solid/solid.h"

// `maker` gives the rows without the interfaces, with columns in `halo`.
typedef struct InterfaceRows InterfaceRows;

// Collective.
InterfaceRows *addInterfaceRows(const Solid *solid, RowMaker maker, const Halo *halo);
const Halo *haloOfInterfaces(const InterfaceRows *interfaceRows);
void addInterfaceRow(InterfaceRows *interfaceRows, int node, BlockRow *row);
