// The parts of explicitGodunov. See docs/explicit.md.
//
// At each of its nodal solvers a cell exerts the corner force f = P·C + Z (v* − v), from its stress
// and velocity as reconstructed there. The point's velocity v* is the one that balances them.
// Between two cells, that is the acoustic Riemann solver weighted by their impedances.
#pragma once

#include "discretisation/corners.h"
#include "solidModels/explicit/integrator.h"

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
    Vector reaction, obstacleForce; // the first in the directions that are held
} NodeMotion;

// A nodal solver on the surface, or on the axis of a wedge.
typedef struct {
    int point, cell; // the latter is one of those that meet there
    Vector position;
    Tensor fixed;                      // the projector on the held directions
    Tensor heldSolver;                 // turns a sum of the faces' displacements into the point's
    Tensor reactionSolver;             // shares the reaction among those faces
    Tensor spring, dashpot, impedance; // the last of the cells alone
    Vector target, heldVelocity, load, interfaceForce;
    Vector start; // the displacement before this step
} BoundaryNode;

typedef struct {
    BoundaryNode *points;
    NodeMotion *motions; // for each of those
    int count;
    int *index;              // for each nodal solver, or -1
    bool *isFlat, *isListed; // for each patch; the latter has its displacement face by face
    Vector *carries; // for each surface corner of those: what its face's value lacks at the point
    bool targetsVary;
    const Obstacle **obstacles;
    int nObstacles;
    double *obstacleAreas; // for each point, of the faces that have each obstacle
    NodeMotion *stored;    // for each site on the boundary, as in a checkpoint
    int *storedIndex, nStored;
} BoundaryNodes;

typedef struct {
    Integrator *integrator;
    Solid *solid;
    bool isLimited, isEuler;
    double centralDissipation; // Jameson, Schmidt and Turkel's factor; 0 for upwinding
    bool hasFaceSolvers, hasWarned;

    Corners corners;
    int nPoints; // local
    int *neighbourStart;
    Neighbour *neighbours;
    int *firstSurfaceFace, *nextSurfaceFace; // of each cell, and after each face; or -1
    Tensor *impedances;                      // Z of each corner
    Tensor *mobilities;                      // (ΣZ)⁻¹ of each point, in its free directions
    Tensor *pointSums;                       // room for a sum over each point
    bool *isFaceSolver;                      // for each point: it is a face between two cells
    bool *isSmoothed;                        // and those are of one material
    BoundaryNodes boundary;

    Fields *fields;     // on local nodes
    Quad *forces;       // on each cell, but for Z v*
    Quad *cornerForces; // to each point: Σ (Z v − P·C), and the loads
    Quad *velocities;   // v*
    Quad *drifts;       // or NULL: a further motion of each point, which carries no force
    Fields *halfway;    // the rows of G with u, and v: Runge-Kutta's half step
    Quad *laplacians;   // of the velocity, on local nodes
} Godunov;

#define FOR_SURFACE_CORNERS(s, g)                                                                  \
    for (const SurfaceCorner *(s) = (g)->corners.onSurface;                                        \
         (s) < (g)->corners.onSurface + (g)->corners.nOnSurface; (s)++)

static inline double waveModulusIn(const Godunov *g, int cell)
{
    return g->integrator->waveModuli[g->solid->d->materialOf[cell]];
}

static inline double areaOf(const Godunov *g, const SurfaceCorner *s)
{
    return s->share * magnitude(g->solid->d->flux[g->solid->d->firstSurface + s->face].area);
}
