// Control volumes, and the flux points between them.
//
// A node carries unknowns. Each cell is one, and so is each face of the solid's surface: a control
// volume of no size, whose force balance is the boundary condition. A variant may add nodes at
// mesh points or inner faces, and may tie the cells or the surface faces to those: a tied node
// follows its form, and passes on any force. Ghost nodes come last.
//
// Every variant keeps the flux points of cellCentred, for heat and for the geometry of the surface.
// Where the law is evaluated, and how its stress becomes forces, is up to the `operations`.
//
// A face between two materials is cut into two surface faces, so that no stencil crosses it. Such
// twins are then bonded: one follows the other's value, and passes on its force. A face that
// can crack is cut too, but its twins are loose: only a cohesive law holds them together.
#pragma once

#include "discretisation/forms.h"
#include "discretisation/method.h"
#include "discretisation/operations.h"
#include "mesh/mesh.h"

// The gradient at a node P is Σ (u[node] − u[P]) ⊗ weight.
typedef struct {
    int node;
    bool isCell;
    Vector offset; // from P if that is a cell, across cyclic patches too
    Vector weight;
} StencilEntry;

typedef struct {
    int left, right; // nodes; `area` points from left to right
    Vector area, delta;
    double leftWeight;    // in interpolation from the two nodes
    Tensor stabilisation; // A in the damped gradient
    int face;             // of the mesh
    bool isRoller;
    signed char axis; // as in a Term, for its force; or NO_STRESS_FORCE
    unsigned short material;
} FluxPoint;

enum { NO_STRESS_FORCE = -1 };

// Where a variant's integration point lies: on its face, or else in a cell.
typedef struct {
    Vector position;
    int cell;      // or -1
    double volume; // that it stands for; zero at a flux point
} Site;

// In the field a + B x, a node has the value mean a + B moment. So a node that is a value or a mean
// has a `mean` of one, and its place as its `moment`. A face's slopes have a `mean` of zero.
typedef struct {
    double mean;
    Vector moment;
} LinearValue;

// A node that a variant adds.
typedef struct {
    Vector position;
    int cell; // one that it touches
    int key;  // its point or face in the mesh's files
} AddedNode;

typedef struct Discretisation {
    const Mesh *mesh;
    Method method;
    const Operations *operations;
    void *data;                        // that only those read
    int nPoints;                       // of integration, where the law is evaluated
    int nCells, nSurfaceFaces, nNodes; // owned
    Halo *halo;
    int *surfaceFace; // surface face k is node nCells + k and flux point firstSurface + k
    int *surfaceCell;
    int *patchStart; // each common patch's first surface face, and then their number
    int *stencilStart;
    StencilEntry *stencil; // for owned nodes, and the ghost cells that touch them

    // Flux points of internal, coupled and surface faces, then one for each cell of a wedge, for
    // its hoop stress. Coupled and hoop points act on their left node alone.
    FluxPoint *flux;
    int firstCoupled, firstSurface, nFacePoints, nFlux;

    double *shedVolume;     // for each material: the share of the jump's dilation that is dropped,
                            // against locking
    unsigned idleGradients; // bit 3i + j is set if G[i][j] is always zero
    bool finiteStrain;
    double *volume; // whose mass each owned node has

    int nMaterials, *materialOf; // each local node's
    bool isCut;                  // on any rank
    int firstInterface;          // of the surface faces; those before it are on patches
    int *twin;                   // the local node across each of the rest
    const bool *isLooseFace;     // for each face of the mesh; or NULL
    bool mayGainNodes;           // so the interface's nodes may be numbered anew
    double *precedence;          // of each material: the twin with less of it follows

    // Of a variant; NULL or zero otherwise.
    const struct Discretisation *plain; // cellCentred's flux points; never NULL
    Forms nodeForms;                    // of the cells and the surface faces
    Form *pointForms;
    Site *sites;
    int *pointKeys; // for checkpoints; NULL if each face has one flux point
    AddedNode *addedNodes;
    int nTied;         // the first nodes
    bool actsOnGhosts; // whose forces then go to their owners
    bool usesForms;    // for gradients; else at most for stabilisation
    int *vertexNode;   // for each mesh point
    Vector frame[3];
    int *nodeAxis; // of each owned node that has a mass in one direction alone

    // If the operations have cells; else NULL.
    int *pointStart;           // each cell's first integration point, and then their number
    LinearValue *linearValues; // of each local node
} Discretisation;

// Collective. `cellMaterials` numbers them from zero. `isLooseFace` is kept.
Discretisation *newDiscretisation(const Mesh *mesh, Method method, const int *cellMaterials,
                                  int nMaterials, const bool *isLooseFace);
// One that does not lie between its cells' centres, as a flux point must; or -1. The next refuses
// it.
int findTangledFace(const Discretisation *d);
void checkFaces(const Discretisation *d);
// Collective.
void warnOfSlantedFaces(const Discretisation *d);
// Collective. Adds ghosts of those nodes that other ranks own.
void widenHalo(Discretisation *d, const GlobalId *offsets, const GlobalId *ids, int count);
// For a variant to keep as its `plain`.
const Discretisation *plainCopy(const Discretisation *d);

// Each cell has a polynomial, and integration points inside it. See CellOperations.
static inline bool hasCellPolynomials(const Discretisation *d)
{
    return d->operations->cells != NULL;
}

static inline bool tiesNodes(const Discretisation *d)
{
    return d->method.traits->tiesNodes;
}

// Whether its flux points have a force of their own, besides that of the stress.
static inline bool hasStabiliser(const Discretisation *d)
{
    return d->method.stabilisation != UNSTABILISED;
}

// It has the flux points of `plain` and no others, and so needs no stabilising modulus.
static inline bool isPlain(const Discretisation *d)
{
    return d->plain == d;
}

// The cells and the surface faces, which results are given on.
static inline int sampleCount(const Discretisation *d)
{
    return d->nCells + d->nSurfaceFaces;
}

// Of a surface face before the first interface.
static inline int patchOf(const Discretisation *d, int surfaceFace)
{
    int patch = 0;
    while (d->patchStart[patch + 1] <= surfaceFace)
        patch++;
    return patch;
}

static inline bool isTied(const Discretisation *d, int node)
{
    return node < d->nTied;
}

// The node across an interface, or -1.
static inline int twinOf(const Discretisation *d, int node)
{
    const int k = node - d->nCells;
    return k >= d->firstInterface && k < d->nSurfaceFaces ? d->twin[k - d->firstInterface] : -1;
}

static inline bool isLoose(const Discretisation *d, int node)
{
    return d->isLooseFace && twinOf(d, node) >= 0 &&
           d->isLooseFace[d->surfaceFace[node - d->nCells]];
}

// Tells the two sides of a face apart, whatever the partition.
static inline bool looksForward(const Discretisation *d, int surfaceFace)
{
    return dot(d->flux[d->firstSurface + surfaceFace].area, (Vector){{1, 0.37193, 0.08171}}) > 0;
}

static inline bool followsTwin(const Discretisation *d, int node)
{
    if (twinOf(d, node) < 0)
        return false;
    const int own = d->materialOf[node], other = d->materialOf[twinOf(d, node)];
    if (own == other)
        return looksForward(d->plain, node - d->nCells);
    return d->precedence[own] == d->precedence[other] ? own > other
                                                      : d->precedence[own] < d->precedence[other];
}

// Materials that share vertices or the nodes of faces are joined by those.
static inline bool bondsDisplacement(const Discretisation *d)
{
    return d->isCut && !tiesNodes(d) && d->method.volumes != HYBRID;
}

// A surface node of a bonded interface, where its face has nodes of its own.
static inline bool isCopy(const Discretisation *d, int node)
{
    return hasCellPolynomials(d) && twinOf(d, node) >= 0 && !isLoose(d, node);
}

// Its displacement is that of other nodes.
static inline bool isLed(const Discretisation *d, int node)
{
    return isTied(d, node) || isCopy(d, node) || (followsTwin(d, node) && !isLoose(d, node));
}

// Out of the cell.
static inline Vector areaFrom(const Mesh *mesh, int cell, int face)
{
    return scale(mesh->poly->owner[face] == cell ? 1 : -1, mesh->faceArea[face]);
}

static inline Vector alongAxis(const Discretisation *d, int axis, Vector a)
{
    return axis == 0 ? a : scale(dot(a, d->frame[axis - 1]), d->frame[axis - 1]);
}

static inline Tensor axisProjector(const Discretisation *d, int axis)
{
    return axis > 0 ? outer(d->frame[axis - 1], d->frame[axis - 1]) : spherical(axis == 0);
}

// On the directions in which an owned node is an unknown.
static inline Tensor nodeProjector(const Discretisation *d, int node)
{
    return d->nodeAxis ? axisProjector(d, d->nodeAxis[node]) : d->mesh->space.projector;
}

// On those in which it has mass.
static inline Tensor massProjector(const Discretisation *d, int node)
{
    return axisProjector(d, d->nodeAxis ? d->nodeAxis[node] : 0);
}

// A node's share of the volume, where one that moves in a single direction has none.
static inline double isotropicVolume(const Discretisation *d, int node)
{
    return !d->nodeAxis ? d->volume[node] : node < d->nCells ? d->mesh->volume[node] : 0;
}

// What a cell's stress does besides acting on its faces. `columns` are the stress's.
static inline Quad addHoopForce(const Discretisation *d, int cell, const Quad *columns, Quad force)
{
    const Space *space = &d->mesh->space;
    if (!space->axisymmetric)
        return force;
    return force + dot(space->hoop, vectorOf(combineQuads(columns, space->hoop.c))) *
                       quadAt(d->flux[d->nFacePoints + cell].area.c);
}

// The part of a node's motion that has mass.
static inline Vector inertialPart(const Discretisation *d, int node, Vector a)
{
    return d->nodeAxis ? alongAxis(d, d->nodeAxis[node], a) : a;
}

static inline bool actsOnRight(const Discretisation *d, int point)
{
    return point < d->firstCoupled || (point >= d->firstSurface && point < d->nFacePoints);
}

static inline void addFluxForce(const Discretisation *d, int point, Quad force,
                                Vector *restrict forces)
{
    addQuad(forces[d->flux[point].left].c, force);
    if (actsOnRight(d, point))
        addQuad(forces[d->flux[point].right].c, -force);
}

// The node itself, or a cell that it touches.
static inline int cellOfNode(const Discretisation *d, int node)
{
    return node < d->nCells        ? node
           : node < sampleCount(d) ? d->surfaceCell[node - d->nCells]
                                   : d->addedNodes[node - sampleCount(d)].cell;
}

static inline Vector nodePosition(const Discretisation *d, int node)
{
    return node < d->nCells        ? d->mesh->cellCentre[node]
           : node < sampleCount(d) ? d->mesh->faceCentre[d->surfaceFace[node - d->nCells]]
                                   : d->addedNodes[node - sampleCount(d)].position;
}

static inline LinearValue linearValueOf(const Discretisation *d, int node)
{
    return d->linearValues ? d->linearValues[node] : (LinearValue){1, nodePosition(d, node)};
}

static inline int cellOfPoint(const Discretisation *d, int point)
{
    return d->sites && d->sites[point].cell >= 0 ? d->sites[point].cell : d->flux[point].left;
}

static inline int materialIndexOfPoint(const Discretisation *d, int point)
{
    return d->pointStart ? d->materialOf[d->sites[point].cell] : d->flux[point].material;
}

// |S|/(n·d) in m, which a modulus turns into the stiffness between the two nodes.
static inline double conductance(const FluxPoint *point)
{
    return dot(point->area, point->area) / dot(point->area, point->delta);
}

// The flux points that act on each local node: point p as p if the node is its left one, else ~p.
typedef struct {
    int *start, *points;
} Incidence;

Incidence findIncidence(const Discretisation *d);
// Collective. Over all ranks, with so many at a node that moves in every direction.
double countUnknowns(const Discretisation *d, int perNode);
// Collective. The unknowns on a cut through the mesh, which decide what a direct solver costs.
double estimateFrontSize(const Discretisation *d, int perNode);
// For each owned cell, those in the solved directions.
int *countFaces(const Discretisation *d);

// Collective. Gives the nodes that follow others, and the ghosts, their values.
static inline void spreadValues(const Discretisation *d, Vector *values)
{
    d->operations->spreadValues(d, values);
}
