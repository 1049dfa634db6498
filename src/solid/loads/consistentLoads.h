// Loads and supports where the cells have polynomials. A load is shared among the nodes so that it
// does the same work on any displacement, and a support holds a face's slopes as well as its mean.
#pragma once

#include "solid/solid.h"

// A stiff spring, by which a point constraint holds the polynomial of one cell at its corner.
typedef struct {
    const PointConstraint *constraint;
    int cell, point;
    double stiffness; // N/m; zero where a face holds the point
    Vector displacement;
} Anchor;

typedef struct ConsistentLoads {
    Vector *onSurface, *inCells; // N, on each local node: from tractions, and from body forces
    Vector *supplied;            // N, on each owned node: all that the surroundings give it
    bool *isLoaded;              // each face of a patch, anywhere on it
    Anchor *anchors;             // in order of cell
    int nAnchors;
    bool *holdsFace; // by constraint, and then by surface face
    SharedPoints shared;
    // Over this rank, in N. `carried` has the sizes of the anchors' forces and the faces' moments.
    double appliedMoments, carried;
    Vector anchorForce;
    double surfaceWork, bodyWork; // ∮t·u dA and ∫b·u dV, in J
} ConsistentLoads;

// The first three are collective.
ConsistentLoads *newConsistentLoads(const Solid *solid);
// After the loads at the faces' centres. Returns whether the supports have changed on this rank.
bool setConsistentLoads(Solid *solid);
// After the stress forces: sets `forces.onNodes` and `forces.onFaces`. Returns a force whose
// round-off is in them.
double findConsistentForces(Solid *solid, bool withInertia);
// What the surroundings put on a surface face besides its force, about its centre, in N m.
Vector surfaceCouple(const Solid *solid, int surfaceFace);
// Between two of a surface face's nodes, in N/m.
Tensor foundationStiffness(const Solid *solid, const SurfaceRule *rule, int a, int b);
