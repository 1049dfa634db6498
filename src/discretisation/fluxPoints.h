// The operations of the variants that balance forces at flux points. Such a point scatters its
// stress to two nodes, as equal and opposite forces.
//
// newDiscretisation() takes this table for every variant but hybrid.
#pragma once

#include "discretisation/operations.h"

extern const Operations fluxPointOperations;
