// The faces of a contact surface as they move, and the pieces in which two such faces overlap.
//
// A facet is flat. It passes through its node, and turns and stretches with the node's gradient.
// The smooth surface that it stands for rides on it.
#pragma once

#include "mesh/boxTree.h"
#include "solid/interfaces/interfaces.h"

// The gradient is Σ u[node] ⊗ weight. A facet's first term is its own node's.
typedef struct {
    GlobalId node;
    Vector weight;
} GradientTerm;

typedef struct {
    Pose now, before;
    Tensor compliance; // m/N, within an explicit step
} FacetMotion;

typedef struct {
    GlobalId node;
    Vector centre, area; // undeformed
    int firstCorner, nCorners, firstTerm, nTerms;
    SmoothFace smooth;
    Vector fromMean; // to the centre, from where a node that is a mean lies: apart in a wedge
    // From placeFacets().
    FacetMotion motion;
    Vector position, normal, normalBefore;
    Tensor map, inverseMap; // F along the facet; it takes the old normal to the new
    double size, radius;    // m², and m in the solved directions
} Facet;

typedef struct {
    Facet *facets;
    int count, firstOwn; // the latter of this rank
    Vector *corners;     // from the centres
    GradientTerm *terms;
    BoxTree *tree; // if all ranks share them
    Box changes;   // round their displacements in this step
} Facets;

// Collective. Those of a patch: this rank's, or with `isShared` those of all ranks.
Facets newFacets(const Solid *solid, int patch, bool isShared);
// `motions` are for this rank's own. Collective if they are shared.
void placeFacets(Facets *set, const Space *space, const FacetMotion *motions, int nOwn,
                 bool isShared);

// Of the smooth surface, deformed, over an undeformed offset from the facet's centre.
Vector smoothNormalOf(const Facet *facet, Vector offset);
