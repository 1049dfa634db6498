// Forces between surface faces, as constraints of an augmented Lagrangian.
//
// Of two faces that meet, one is the slave. Its multiplier is the force that its own stress needs.
// From that, and from where the other side is, a physics finds the force on it, and adds that as a
// constraint. The masters bear the opposite force, each by its weight. This file passes the forces
// between ranks, and keeps each face's state.
#pragma once

#include "solid/solid.h"

typedef struct {
    Vector u;
    Tensor gradient;
} Pose;

typedef struct {
    double damage;     // the largest opening so far, over that at which the face breaks
    double compliance; // m/Pa: of unloading, which goes straight to the origin
    double energy;     // J/m², dissipated
} Softening;

// Of a surface face, as a checkpoint has it. All but the first two are a slave's.
typedef struct InterfaceState {
    Pose pose;
    Vector force;         // N
    double gap, status;   // m; and the physics' own number
    double slip;          // m, since the start
    double facetingError; // N: an estimate of the force that flat faces cause
    Softening softening;
} InterfaceState;

typedef struct Interfaces {
    InterfaceState *states;   // from the last residual, as is the next
    Vector *onSlopes;         // N, on the nodes after the surface faces
    bool isUnilateral;        // some faces part and meet freely
    const Entry *conductance; // one that lets some conduct; or NULL
    bool softens;             // some lose their strength for good
    const char *whyNoUndo;    // NULL, unless a step cannot be undone

    bool *isFloating; // each body: only an interface holds some motion of it
    bool hasFloating;
    // m, for each surface face: how far it has moved over its partner in this substep, and the part
    // of that before a floating body landed. Friction does not count that part.
    Vector *slides, *flights;
    double secantShare; // of a sliding face's friction over its slip, in the matrix
} Interfaces;

// The force on one slave.
typedef struct {
    int face; // its node, less the number of cells: a surface face, or one of a face's slopes
    Vector force;
    Tensor byMultiplier;
    int mean;                     // the surface face
    double conductance;           // W/K, between the slave and its masters
    int weightEnd, derivativeEnd; // its own start where the last constraint's end
} Constraint;

typedef struct {
    GlobalId node;
    double share;
} MasterWeight;

typedef struct {
    GlobalId node;
    Tensor byU; // ∂force/∂u; or with the next, by the multiplier of another node of the slave
    bool isByMultiplier;
} ConstraintDerivative;

typedef struct Constraints {
    bool hasDerivatives;
    const Tensor *compliances; // of the surface faces in an explicit step; else NULL
    Constraint *list;
    MasterWeight *weights;
    ConstraintDerivative *derivatives;
    int count, nWeights, nDerivatives;
    double roundOff; // N
} Constraints;

// For a physics that is being read. The solid is then nonlinear.
Interfaces *requireInterfaces(Solid *solid);
// The force that the face's stress and loads leave for its interface to supply.
Vector multiplierOf(const Solid *solid, int surfaceFace);
// N/m. Well above the face's own, which keeps the equations positive for multigrid.
double augmentingStiffness(const Solid *solid, int surfaceFace);
// Adds to the constraint that is being made, or ends it.
void addConstraintDerivative(Constraints *constraints, GlobalId node, Tensor byU);
void addMultiplierDerivative(Constraints *constraints, GlobalId node, Tensor byMultiplier);
void addWeight(Constraints *constraints, GlobalId node, double share);
Constraint *endConstraint(Constraints *constraints, int surfaceFace, Vector force,
                          Tensor byMultiplier);

// For the solid. Those that take no face are collective.
void prepareInterfaces(Solid *solid);
// Sets the poses from the solid's displacement.
void poseInterfaces(const Solid *solid);
// Sets those of the old time, where it has none.
void poseNewInterfaces(Solid *solid);
// Sets the states, from their poses and the stress forces. An explicit step gives `compliances`,
// and its poses are where the states' forces alone would leave the faces. Returns the round-off.
double findInterfaceForces(const Solid *solid, const Tensor *compliances);
// The same forces, with their derivatives.
Constraints lineariseConstraints(const Solid *solid);
// Adds to small loads on the owned nodes the change that they make in those forces, with the solid
// held.
void passThroughInterfaces(const Solid *solid, const Constraints *constraints, Vector *loads);
// The solid's, with all the nodes that they name.
Halo *haloOfConstraints(const Solid *solid, const Constraints *constraints);
void acceptInterfaces(Solid *solid);
void revertInterfaces(const Solid *solid);
// The directions in which an interface can hold a surface face.
Tensor interfaceHold(const Solid *solid, int surfaceFace);
// N/m⁴: of springs in the matrix alone, which steady a floating body.
double findDrag(const Solid *solid);
// Whether a floating body touches nothing.
bool hasBodyAdrift(const Solid *solid);

static inline Vector interfaceForce(const Solid *solid, int surfaceFace)
{
    return solid->interfaces ? solid->interfaces->states[surfaceFace].force : (Vector){0};
}

// On any owned node.
static inline Vector interfaceForceOnNode(const Solid *solid, int node)
{
    const Discretisation *d = solid->d;
    return !solid->interfaces || node < d->nCells ? (Vector){0}
           : node < sampleCount(d)                ? interfaceForce(solid, node - d->nCells)
                                   : solid->interfaces->onSlopes[node - sampleCount(d)];
}

static inline bool hasSofteningInterfaces(const Solid *solid)
{
    return solid->interfaces && solid->interfaces->softens;
}
