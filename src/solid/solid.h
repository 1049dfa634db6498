// The state of a solid: its materials, loads and supports, its present unknowns, and those of the
// old time. The other files of this folder work on it.
//
// newSolid() makes it. The reader then sets the materials, the conditions, the body loads, the time
// scheme and the physics, calls prepareSolid(), sets the initial fields and calls startOldTime().
#pragma once

#include "caseFiles/checkpoint.h"
#include "mesh/smoothSurface.h"
#include "solid/scalars.h"

// A rigid motion that no support resists: u = translation + rotation × (x − centre).
typedef struct {
    int body;
    Vector translation, rotation, centre;
    int pinnedNode, pinnedComponent; // held in the matrix; the node is -1 on other ranks
} FreeMotion;

typedef enum {
    SCHEME_STATIC,
    SCHEME_EULER,
    SCHEME_BACKWARD,
    SCHEME_NEWMARK,
    SCHEME_EXPLICIT
} SchemeKind;

typedef struct {
    SchemeKind kind;
    double beta, gamma; // Newmark's
} TimeScheme;

// A rate as a sum over this step's change of displacement, and the old time.
typedef struct {
    double change, increment, velocity, velocityIncrement, acceleration;
} Rate;

// What a calling program or a fluid adds to a surface face.
typedef struct {
    Vector traction;
    double pressure;
    FluidLoad fluid, fluidRate; // the latter over the step
} AddedLoad;

// How far a static solid has come along its path of balances.
typedef struct {
    double isUnstable;
    // Under arc-length control: the factor on the loads, and its change in the last substep.
    double factor, increment;
    double unit;   // m: how far a factor of one would move the solid, at its first stiffness
    double forces; // N: the most that have been at work
} Path;

// The solid at the end of its last accepted step. Arrays that a case does not need are NULL.
typedef struct {
    struct {
        double time;
        double step;  // 0 before the first
        double share; // of a whole step, for the next substep to try
        double nDynamicSteps;
    } when;
    Path path;
    Vector *u, *increment; // this and the next three lines are on owned nodes
    Vector *velocity, *velocityIncrement, *acceleration;
    Vector *stressForce;
    double *stressWork;             // J, since the start
    double *pointState, *cellState; // the law's
    AddedLoad *addedLoads;
    struct InterfaceState *interfaces; // on surface faces
    CheckpointBlock *modelBlocks;      // what else the model remembers; NULL keys mean the cells
    int nModelBlocks;
    bool wasReturnedTo; // so an explicit model must take it up again
} OldTime;

// Holds some mesh points in some directions.
typedef struct {
    int *points, nPoints;
    Tensor fixed;
    Load displacement;
    const Dict *dict;
} PointConstraint;

// Holds one cell, by a stiff spring.
typedef struct {
    int cell; // -1 on other ranks
    Vector centre;
    Load displacement;
    const Dict *dict;
} HeldCell;

// A steady rotation of the frame, in rad/s.
typedef struct Spin {
    Vector origin, axis;
    Load omega;
} Spin;

// Sums over the conditions that hold a node.
typedef struct {
    Tensor fixed;
    Vector displacement;
} Prescription;

typedef struct {
    Prescription rough, exact; // the latter from symmetry planes and from constraints
    Tensor byArea;             // `fixed`, weighted by the node's part of each face
    double nConstraints;       // of those on points
} Hold;

// What the laws of all materials come to.
typedef struct {
    bool hasHistory, canYield, needPoints, useTemperature, seeSurroundings; // any does
    bool areInCellsOnly;                 // they are not evaluated at integration points
    int stateSize;                       // of all alike
    int formerStateSize;                 // the same, less their `memorySize`
    const char *fields[MOST_LAW_FIELDS]; // that they write
} Laws;

// The scheme, and the substep being solved.
typedef struct {
    TimeScheme scheme;
    double massDamping; // 1/s
    Moment moment;
    double step;
    Rate velocity, acceleration, surfaceVelocity;
    double stiffening; // the share of its elastic tangent that is added to a yielding material's
    // For a small motion about the present state, the matrix gains the mass times the first, in
    // 1/s², and the stiffness of the stress and the loads times the second. In finite strain it has
    // the latter once already.
    double extraMass, extraGeometric;
} Stepping;

typedef struct {
    // As the case gives them.
    Vector gravity;
    Load body; // N/m³
    Place bodyPlace;
    const struct Spin *spin; // or NULL
    bool isScaled;           // all loads are multiplied by `factor`
    // Now.
    double factor;
    Tensor centrifugal; // 1/s²: times the arm from the spin's origin, an acceleration
    FaceLoad *faces;    // on each surface face, and then the supports of each added node
    AddedLoad *added;   // on each surface face
    Vector *bodyForce;  // N, on each cell
    struct ConsistentLoads *consistent; // if the cells have polynomials; else NULL
    // Or NULL: a gradient that is added to that of the unknowns everywhere. Its forces are in no
    // sum of loads, so `macroForce` stands for them in the test of convergence.
    Tensor *macroGradient;
    double macroForce;
    const double *rampedResidual; // or NULL: this share of it is taken off the residual
    double rampLeft;
} Loads;

typedef struct {
    PointConstraint *constraints;
    int nConstraints;
    HeldCell *heldCells;
    int nHeldCells;
    Tensor *mobility; // for each local node after the cells: the projector on its free directions
    Hold *holds;      // of each local node, if nodes are tied; else NULL
    bool
        *isOverridden; // or NULL: each patch's face, if a physics holds it in its condition's place
    bool changed;      // since the solvers last looked
    bool hasCheckedPatches;
} Supports;

// The connected pieces of the mesh.
typedef struct {
    int *ofCell, count;
    FreeMotion *freeMotions; // orthonormal over the volume, and in order of body
    int *motionStart;        // for each body, and then their number
    bool areHeldByMass;      // in the matrix, though the scheme is static
} Bodies;

// From the last residual, in N.
typedef struct {
    Vector *stress;  // on each owned node
    Vector *applied; // on each surface face, from its traction and pressure
    // If nodes are tied, or the cells have polynomials; else NULL.
    Vector *onNodes; // on each local node: all but inertia and stress
    Vector *onFaces; // on each surface face, with its share of the reactions
    // If nodes are tied; else NULL.
    Vector *reaction, *surplus; // on each local node; the latter beyond its faces' own stress
} Forces;

typedef struct {
    double *stiffness;         // N/m, for each local node
    double *stabilisingModuli; // Pa, for each local node; NULL if the method needs none
    double cellSize;           // a mean over the mesh
    double *cellLengths;       // on local nodes, for a law that sees its surroundings
} Scales;

// Unknowns that belong to a cell and to no node, in Pa. Each cell has as many.
typedef struct {
    int perCell, count;
    double *values, *old, *increment;
    double *residual; // N
} CellUnknowns;

typedef struct Solid {
    const Mesh *mesh;
    Discretisation *d;
    const SmoothFace *surface; // for each boundary face of the mesh
    Material *materials;       // d->nMaterials of them
    Material stiffest;         // which sets the scales
    Laws laws;
    bool isLinear;              // all materials are, and an implicit model has no interfaces
    double *density;            // of each cell
    double *mass;               // of each owned node
    Condition *conditions;      // for each common patch
    Place fieldPlace;           // of the file that has those
    const Load *initialFormula; // of the displacement, if it is given as one

    struct Physics *physics;        // the first that the case has; or NULL
    struct Interfaces *interfaces;  // or NULL
    struct Cells *cells;            // if they have polynomials; else NULL
    struct ViscousPoint *viscosity; // artificial, at each flux point; or NULL

    Stepping time;
    Loads loads;
    Supports supports;
    Bodies bodies;
    Scales scales;

    Vector *u; // on local nodes
    Scalars scalars;
    CellUnknowns inCells;
    OldTime old;

    // From the last residual.
    Tensor *gradients;
    double *pointState;
    Forces forces;
} Solid;

// At rest. All three are collective.
Solid *newSolid(const Mesh *mesh, Method method, const int *cellMaterials, int nMaterials,
                const bool *isLooseFace);
// Takes over the list.
void setMaterials(Solid *solid, Material *materials);
void prepareSolid(Solid *solid);
// For each material, whether it has such a wrapper; NULL if none has.
const bool *markWrapped(const Solid *solid, const WrapperType *type);
// The arrays that newSolid() makes for its discretisation.
void allocateNodes(Solid *solid);
// Again, when the laws' constants have changed.
void measureStabilisingModuli(Solid *solid);

static inline bool isFiniteStrain(const Solid *solid)
{
    return solid->stiffest.law->finiteStrain;
}

// How many times the matrix has the stiffness that the stress and the loads cause.
static inline double geometricShare(const Solid *solid)
{
    return isFiniteStrain(solid) + solid->time.extraGeometric;
}

static inline const Material *materialAt(const Solid *solid, int node)
{
    return &solid->materials[solid->d->materialOf[node]];
}

static inline const Material *materialOfPoint(const Solid *solid, int point)
{
    return &solid->materials[materialIndexOfPoint(solid->d, point)];
}

static inline bool isDynamic(const Solid *solid)
{
    return solid->time.scheme.kind != SCHEME_STATIC;
}

static inline bool isExplicit(const Solid *solid)
{
    return solid->time.scheme.kind == SCHEME_EXPLICIT;
}

static inline Vector keepFree(const Solid *solid, int node, Vector a)
{
    if (isTied(solid->d, node))
        return (Vector){0};
    return node < solid->d->nCells ? a
                                   : apply(solid->supports.mobility[node - solid->d->nCells], a);
}

// The part of a motion that is free, and has mass.
static inline Vector withMass(const Solid *solid, int node, Vector a)
{
    return solid->mass[node] > 0 ? keepFree(solid, node, inertialPart(solid->d, node, a))
                                 : (Vector){0};
}

static inline double stabilisingModulus(const Solid *solid, int point)
{
    return solid->scales.stabilisingModuli[cellOfPoint(solid->d, point)];
}

static inline int bodyOfNode(const Solid *solid, int node)
{
    return solid->bodies.ofCell[cellOfNode(solid->d, node)];
}

// Of a patch's face.
static inline const SmoothFace *smoothFaceOf(const Solid *solid, int surfaceFace)
{
    return &solid->surface[solid->d->surfaceFace[surfaceFace] - solid->mesh->poly->nInternalFaces];
}

static inline bool isFreeAcross(const Solid *solid, int surfaceFace)
{
    const Vector area = solid->d->flux[solid->d->firstSurface + surfaceFace].area;
    return dot(area, apply(solid->loads.faces[surfaceFace].fixed, area)) < 0.5 * dot(area, area);
}

// The nodes that can have a support: the surface faces, and any that a variant adds.
static inline int supportCount(const Solid *solid)
{
    return solid->d->nNodes - solid->d->nCells;
}

// How far one of those is from where its condition wants it.
static inline Vector dirichletResidual(const Solid *solid, int surfaceFace)
{
    const FaceLoad *load = &solid->loads.faces[surfaceFace];
    if (isTied(solid->d, solid->d->nCells + surfaceFace))
        return (Vector){0};
    return subtract(load->displacement,
                    apply(load->fixed, solid->u[solid->d->nCells + surfaceFace]));
}

// Of the spring and the dashpot, in N.
static inline Vector foundationForce(const Solid *solid, int surfaceFace, Vector velocity)
{
    const FaceLoad *load = &solid->loads.faces[surfaceFace];
    return scale(-magnitude(solid->d->flux[solid->d->firstSurface + surfaceFace].area),
                 add(apply(load->spring, solid->u[solid->d->nCells + surfaceFace]),
                     apply(load->dashpot, velocity)));
}

// The force that the surroundings put on a surface face.
static inline Vector surfaceForce(const Solid *solid, int surfaceFace)
{
    return solid->forces.onFaces ? solid->forces.onFaces[surfaceFace]
                                 : scale(-1, solid->forces.stress[solid->d->nCells + surfaceFace]);
}
