// A solid, its loads, its present unknowns and its past.
#pragma once

#include "boundaryConditions/condition.h"
#include "caseFiles/checkpoint.h"
#include "discretisation/blockRow.h"
#include "materialLaws/material.h"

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

// A rate as a sum over this step's change of displacement, and the past.
typedef struct {
    double change, increment, velocity, velocityIncrement, acceleration;
} Rate;

// What a calling program or a fluid adds to a surface face.
typedef struct {
    Vector traction;
    double pressure;
    FluidLoad fluid, fluidRate; // the latter over the step
} AddedLoad;

// The solid at the end of its last accepted step. Arrays that a case does not need are NULL.
typedef struct {
    struct {
        double time;
        double step;  // 0 before the first
        double share; // of a whole step, for the next one to try
        double nDynamicSteps;
    } when;
    Vector *u, *increment; // this and the next three are on owned nodes
    double *pressure, *pressureIncrement;
    Vector *velocity, *velocityIncrement, *acceleration;
    Vector *stressForce;
    double *stressWork;             // J, since the start
    double *pointState, *cellState; // the law's
    double *temperature;
    double *heatGain, *poreGain; // of each node in the last step, for `backward`
    double heatStep;             // the length of that step for heat, which is never cut
    AddedLoad *addedLoads;
    struct JointState *joints;    // on surface faces
    CheckpointBlock *modelBlocks; // what else the model remembers; NULL keys mean the cells
    int nModelBlocks;
    bool wasReturnedTo; // so an explicit model must take it up again
} Past;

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

// Sums over the conditions that hold a node.
typedef struct {
    Tensor fixed;
    Vector displacement;
} Demand;

typedef struct {
    Demand rough, exact; // the latter from symmetry planes and from constraints
    Tensor byArea;       // `fixed`, weighted by the node's part of each face
    double nConstraints; // of those on points
} Hold;

typedef struct {
    const Mesh *mesh;
    Discretisation *d;
    Material *materials;    // d->nMaterials of them
    Material material;      // the stiffest, which sets the scales
    bool isLinear;          // all are, and an implicit model has no joints
    bool hasCellStatesOnly; // the law is not evaluated at flux points
    bool isUnitCell;
    bool hasPressure, hasHistory, canYield, isInfluenced, constantsUseTemperature; // any has
    int stateSize;                       // of all their laws alike
    int formerStateSize;                 // the same, less their `memorySize`
    bool showsSurroundings;              // to a UMAT
    double *cellLengths;                 // for that, on local nodes
    const char *fields[MOST_LAW_FIELDS]; // that they write
    bool *isPorous;                      // each material
    double *density;                     // of each cell
    double *mass;                        // of each owned node
    struct Heat *heat;                   // these three may be NULL
    struct Pores *pores;
    struct Joints *joints;
    Condition *conditions; // for each common patch
    PointConstraint *constraints;
    int nConstraints;
    HeldCell *heldCells;
    int nHeldCells;
    bool *isRigidRim;           // each surface face, if there is a rigid master; see rigidBodies.c
    const Load *initialFormula; // of the displacement, if it is given as one
    Vector gravity;
    Load bodyLoad; // N/m³
    Place bodyLoadPlace, fieldPlace;
    TimeScheme scheme;
    double damping;                 // 1/s
    struct ViscousPoint *viscosity; // artificial, at each flux point; or NULL

    // The step being solved.
    Moment moment;
    double step;
    Rate velocity, acceleration, surfaceVelocity;
    FaceLoad *loads;       // on each surface face, and then the supports of each added node
    AddedLoad *addedLoads; // on each surface face
    Vector *bodyForce;     // N, on each cell
    Tensor *mobility; // for each local node after the cells: the projector on its free directions
    bool supportsChanged;
    bool hasCheckedPatches;
    const double *withheld; // or NULL: a residual, of which this share is taken off
    double withheldShare;

    int *body; // of each cell
    int nBodies;
    FreeMotion *freeMotions; // orthonormal over the volume, and in order of body
    int *freeMotionStart;    // for each body, and then their number

    Vector *u; // on local nodes; one array with `pressure`, which follows it
    // Pa; or NULL. By the node's material, it is the mean stress (tension positive), the pore
    // pressure, or zero.
    double *pressure;
    double *temperature; // K, on local nodes; or NULL
    Past past;

    // From the last residual.
    Tensor *gradients;
    Vector *meanStressSlopes;
    Vector *stressForce;  // N, on each owned node
    Vector *appliedForce; // N, on each surface face, from its traction and pressure
    double *pointState;
    // If nodes are tied, or the cells have polynomials; else NULL.
    Vector *nodeLoad;  // N, on each local node: all but inertia and stress
    Vector *faceForce; // N, on each surface face, with its share of the reactions
    // If nodes are tied; else NULL.
    Vector *reaction, *surplus; // N, on each local node; the latter beyond its faces' own stress
    Hold *holds;                // of each local node

    struct ConsistentLoads *consistentLoads; // if the cells have polynomials; else NULL

    double *stabilisingModuli; // Pa, for each local node; NULL if the method needs none
    double *stiffness;         // N/m: a scale for each owned node
    double cellSize;           // a mean over the mesh
} Solid;

// At rest. The caller sets the materials, the conditions, the body loads and the time scheme, then
// calls prepareSolid(), sets the initial fields and calls startPast().
Solid *newSolid(const Mesh *mesh, Method method, const int *cellMaterials, int nMaterials,
                const bool *isLooseFace);
// Takes over the list.
void setMaterials(Solid *solid, Material *materials);
void prepareSolid(Solid *solid);
// The arrays that newSolid() makes for its discretisation.
void allocateNodes(Solid *solid);
// Again, when the laws' constants have changed.
void measureStabilisingModuli(Solid *solid);

static inline bool isFinite(const Solid *solid)
{
    return solid->material.law->finiteStrain;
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
    return solid->scheme.kind != SCHEME_STATIC;
}

static inline bool isExplicit(const Solid *solid)
{
    return solid->scheme.kind == SCHEME_EXPLICIT;
}

// Solvers see each owned node as `blockSize` numbers: its displacement in the space's basis, and
// then perhaps its pressure in units of pressureUnit(), which makes that a length too.
static inline int blockSize(const Solid *solid)
{
    return solid->mesh->space.nDimensions + solid->hasPressure;
}

static inline double pressureUnit(const Solid *solid)
{
    return solid->material.shearModulus / solid->cellSize;
}

static inline int unknownCount(const Solid *solid)
{
    return solid->d->nNodes * blockSize(solid);
}

static inline Vector keepFree(const Solid *solid, int node, Vector a)
{
    if (isTied(solid->d, node))
        return (Vector){0};
    return node < solid->d->nCells ? a : apply(solid->mobility[node - solid->d->nCells], a);
}

// The part of a motion that is free, and has mass.
static inline Vector withMass(const Solid *solid, int node, Vector a)
{
    return solid->d->volume[node] > 0 ? keepFree(solid, node, inertialPart(solid->d, node, a))
                                      : (Vector){0};
}

static inline double stabilisingModulus(const Solid *solid, int point)
{
    return solid->stabilisingModuli[cellOfPoint(solid->d, point)];
}

static inline int bodyOfNode(const Solid *solid, int node)
{
    return solid->body[cellOfNode(solid->d, node)];
}

static inline bool isFreeAcross(const Solid *solid, int surfaceFace)
{
    const Vector area = solid->d->flux[solid->d->firstSurface + surfaceFace].area;
    return dot(area, apply(solid->loads[surfaceFace].fixed, area)) < 0.5 * dot(area, area);
}

// The nodes that can have a support: the surface faces, and any that a variant adds.
static inline int supportCount(const Solid *solid)
{
    return solid->d->nNodes - solid->d->nCells;
}

// How far one of those is from where its condition wants it.
static inline Vector displacementOwed(const Solid *solid, int surfaceFace)
{
    const FaceLoad *load = &solid->loads[surfaceFace];
    if (isTied(solid->d, solid->d->nCells + surfaceFace))
        return (Vector){0};
    return subtract(load->displacement,
                    apply(load->fixed, solid->u[solid->d->nCells + surfaceFace]));
}

// Of the spring and the dashpot, in N.
static inline Vector foundationForce(const Solid *solid, int surfaceFace, Vector velocity)
{
    const FaceLoad *load = &solid->loads[surfaceFace];
    return scale(-magnitude(solid->d->flux[solid->d->firstSurface + surfaceFace].area),
                 add(apply(load->spring, solid->u[solid->d->nCells + surfaceFace]),
                     apply(load->dashpot, velocity)));
}

// The force that the surroundings put on a surface face.
static inline Vector surfaceForce(const Solid *solid, int surfaceFace)
{
    return solid->faceForce ? solid->faceForce[surfaceFace]
                            : scale(-1, solid->stressForce[solid->d->nCells + surfaceFace]);
}

Vector unpackNode(const Solid *solid, const double *unknowns, int node);
void packNode(const Solid *solid, Vector value, double *unknowns, int node);

// False where it is fixed, follows a twin, or is not used.
bool isFreePressure(const Solid *solid, int node);

// The displacement and the pressure, to go back to. Free it with release().
typedef struct Unknowns Unknowns;
Unknowns *copyUnknowns(const Solid *solid);
void restoreUnknowns(Solid *solid, const Unknowns *copy);
// Adds factor · step in the free directions. Collective, as is the next.
void moveSolid(Solid *solid, double factor, const double *step);
void shareUnknowns(Solid *solid);

// In loads.c. Collective: evaluates the loads, but moves nothing.
void setLoads(Solid *solid, Moment moment);
// For an explicit step: those that do not vary in time are left as they are.
void setVaryingLoads(Solid *solid, Moment moment);
// Fails if a load has more than `noise` in a direction that is not solved.
Vector checkedInSpace(const Space *space, Vector value, double noise, const char *what,
                      Place place);
FaceLoad loadAtPosition(const Solid *solid, int patch, int surfaceFace, Vector position);
FaceLoad loadWithNormal(const Solid *solid, int patch, int surfaceFace, Vector position,
                        Vector normal);
// At one of the face's mesh points.
FaceLoad loadAtPoint(const Solid *solid, int patch, int surfaceFace, int point);
double largestOwed(const Solid *solid);
// The applied force, and that of the spring and the dashpot.
Vector givenForce(const Solid *solid, int surfaceFace);
// Of its spring and dashpot together, in N/m. For an added node it is per unit area.
Tensor supportStiffness(const Solid *solid, int surfaceFace);
// The force of the traction and the pressure on a face whose area has become `area`, and its
// derivative by that area unless `slope` is NULL.
Vector surfaceLoad(const Solid *solid, int surfaceFace, Vector area, Tensor *slope);

// In tiedLoads.c: loads and supports of a variant that ties nodes. The first and the last
// are collective, and so is the reaction.
// After the faces' loads. Returns whether the supports have changed on this rank.
bool holdTiedNodes(Solid *solid);
// Whether a constraint holds one of its points, so that its traction is not its load alone.
bool touchesConstraint(const Solid *solid, int surfaceFace);
// The sum of all constraints' forces on the solid.
Vector constraintReaction(const Solid *solid);
// What it asks now.
Demand constraintAt(const Solid *solid, const PointConstraint *c, Vector position);
// All that holds a point, as one projector and one displacement.
Demand demandOf(const Hold *hold);
void addDemand(Demand *sum, Demand demand);
// Fails unless a point that has those demands on it can obey the constraint.
void checkConstraintIsMet(const Solid *solid, const PointConstraint *c, int point,
                          const Hold *hold);
// After the stress forces: sets `nodeLoad`, `reaction` and `faceForce`.
void findReactions(Solid *solid);

// In heldCells.c.
// N/m; zero unless the node is such a cell.
double heldCellStiffness(const Solid *solid, int node);
// Of its spring, in N; zero on other ranks.
Vector heldCellForce(const Solid *solid, const HeldCell *held);

// In rigidBodies.c. Collective. After the faces' loads; returns whether their supports have
// changed.
bool holdRigidBodies(Solid *solid);

// In localities.c.
Locality localityOfNode(const Solid *solid, int node);
// `d` is the solid's, or its `plain`.
Locality localityOfPoint(const Solid *solid, const Discretisation *d, int point);
// Of the cell's law at rest, with the properties at a node.
Tangent tangentNear(const Solid *solid, int node);

// In timeSchemes.c.
// Of second order if there is a step before, else Euler's.
Rate backwardDifference(double step, double stepBefore);
void setRates(Solid *solid, TimeScheme scheme, double step);
Vector rateAt(const Solid *solid, const Rate *rate, int node);
// Of this rank's nodes, at the last accepted step.
double kineticEnergy(const Solid *solid);
// ∂(inertia and damping force)/∂u of a node, in N/m.
double massStiffness(const Solid *solid, int node);

// In pointInputs.c: gives the law the properties that vary from point to point. `foamCase` may be
// NULL if there are no files.
void readPointInputs(Solid *solid, const Case *foamCase, double time);
