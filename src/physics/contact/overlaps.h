// Which parts of the master's facets a slave sees along its normal.
// Find the pieces of each master in turn, and then keep the nearest layer.
#pragma once

#include "physics/contact/facets.h"

typedef struct {
    const Facets *set;
    const Facet *master;
    int partner;                // the caller's number for the set
    double area, facing;        // the latter is the cosine between the two normals, negated
    double gap, distanceBefore; // along the master's normal now, and the slave's before the step
    Vector onSlave, onMaster;   // undeformed, from the two centres
    Vector normal;              // of the master's smooth surface
    Vector slide;               // of the slave over the master, in this step
} Piece;

typedef struct {
    Piece *pieces;
    int count;
    int *found; // room for a search
} Overlaps;

// Appends the pieces that lie near a slave, seen along its normal.
void findOverlaps(const Facets *slaves, const Facet *slave, const Facets *masters, int partner,
                  Overlaps *overlaps);
// Keeps those of the nearest surface that faces the slave. Returns their area.
double keepNearestLayer(const Facet *slave, Overlaps *overlaps);
