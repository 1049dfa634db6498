// The parts of explicitGodunov. See docs/explicit.md.
//
// Each cell offers each of its meeting points a force f = P·C + Z (v* − v), from its stress and
// velocity as reconstructed there. The point's velocity v* is the one that balances them. Between
// two cells, that is the acoustic Riemann solver weighted by their impedances.
#pragma once

#include "discretisation/corners.h"
#include "explicitModels/marcher.h"

enum { N_FIELDS = 16 };

// What is reconstructed: the velocity, and then the columns of the stress.
typedef union {
    double c[N_FIELDS];
    Quad q[4];
} Fields;

// A cell that another's slopes are fitted to.
typedef struct {
    int cell;
    Vector weight, reach; // the latter is halfway to the cell
} Neighbour;

typedef struct {
    Vector displacement, velocity;
    Vector reaction, wallForce; // the first in the directions that are held
} RimMotion;

// A meeting point on the surface, or on the axis of a wedge.
typedef struct {
    int point, cell; // the latter is one of those that meet there
    Vector position;
    Tensor fixed;                      // the projector on the held directions
    Tensor heldSolver;                 // turns a sum of the faces' displacements into the point's
    Tensor reactionSolver;             // shares the reaction among those faces
    Tensor spring, dashpot, impedance; // the last of the cells alone
    Vector target, heldVelocity, load, contactForce;
    Vector start; // the displacement before this step
} RimPoint;

typedef struct {
    RimPoint *points;
    RimMotion *motions; // for each of those
    int count;
    int *index;              // for each meeting point, or -1
    bool *isFlat, *isListed; // for each patch; the latter has its displacement face by face
    Vector *carries; // for each surface corner of those: what its face's value lacks at the point
    bool targetsVary;
    const Wall **walls;
    int nWalls;
    double *wallAreas; // for each point, of the faces that have each wall
    RimMotion *stored; // for each site on the rim, as in a checkpoint
    int *storedIndex, nStored;
} Rim;

typedef struct {
    Marcher *marcher;
    Solid *solid;
    bool isLimited, isEuler;
    double centralDamping; // Jameson, Schmidt and Turkel's factor; 0 for upwinding
    bool hasFaceMeetings, hasWarned;

    Corners corners;
    int nPoints; // local
    int *neighbourStart;
    Neighbour *neighbours;
    int *firstSurfaceFace, *nextSurfaceFace; // of each cell, and after each face; or -1
    Tensor *impedances;                      // Z of each corner
    Tensor *mobilities;                      // (ΣZ)⁻¹ of each point, in its free directions
    Tensor *pointSums;                       // room for a sum over each point
    bool *isFaceMeeting;                     // for each point: it is a face between two cells
    bool *isSmoothed;                        // and those are of one material
    Rim rim;

    Fields *fields;   // on local nodes
    Quad *forces;     // on each cell, but for Z v*
    Quad *offers;     // to each point: Σ (Z v − P·C), and the loads
    Quad *velocities; // v*
    Quad *drifts;     // or NULL: a further motion of each point, which carries no force
    Fields *halfway;  // the rows of G with u, and v: Runge-Kutta's half step
    Quad *laplacians; // of the velocity, on local nodes
} Godunov;

#define FOR_SURFACE_CORNERS(s, g)                                                                  \
    for (const SurfaceCorner *(s) = (g)->corners.onSurface;                                        \
         (s) < (g)->corners.onSurface + (g)->corners.nOnSurface; (s)++)

static inline double waveModulusIn(const Godunov *g, int cell)
{
    return g->marcher->waveModuli[g->solid->d->materialOf[cell]];
}

static inline double areaOf(const Godunov *g, const SurfaceCorner *s)
{
    return s->share * magnitude(g->solid->d->flux[g->solid->d->firstSurface + s->face].area);
}

// In godunovNeighbours.c.
void findNeighbours(Godunov *g);

// In godunovKernels.c.
// Sets `forces`, and adds to `offers` and `drifts`.
void sumCornerForces(const Godunov *g);
// Turns such sums into velocities.
void solvePoints(const Godunov *g, const Quad *sums, Quad *velocities);
// Takes a batch of cells through one stage.
void moveCells(const Godunov *g, int first, double step, bool isSecondStage);
void packFields(const Godunov *g, int first, const Workspace *work);

// In godunovDamping.c. Both are collective.
void addCentralDamping(const Godunov *g);
void addFaceSmoothing(const Godunov *g);
// The gradient, extrapolated to a position. Its ghosts must be fresh.
Tensor gradientNear(const Godunov *g, int cell, Vector offset);

// In godunovImpedance.c.
void measureCells(const Godunov *g);
// Collective. Follows the cells whose waves are new, and the supports.
void updateImpedances(const Godunov *g);

// In godunovStart.c. Collective. Finds F and the rim's motion from the cells' and the faces'.
void startFromDisplacement(const Godunov *g);

// In godunovSupports.c. Both are collective.
// After measureCells().
void supportRim(Godunov *g);
// Finds the velocity that takes the held directions to their conditions in `step`.
void aimRim(const Godunov *g, double step);

// In godunovRim.c.
// These are collective.
void findRim(Godunov *g);
// Leaves in `pointSums` the sum over all faces, on any rank, of a tensor of theirs.
void sumOverFaces(const Godunov *g, Tensor (*term)(const Godunov *, const SurfaceCorner *, int),
                  int option);
// These are not.
void loadRim(const Godunov *g);
// Of a point, without its walls and contacts.
Vector freeVelocity(const Godunov *g, int i);
// Replaces the velocities of its points, and moves them.
void solveRim(const Godunov *g, double step, bool isSecondStage);
void settleRim(const Godunov *g);

// In godunovContact.c. Collective. Sets the contact forces of the faces and of the rim.
void touchRim(const Godunov *g, double step);
