// Builds a variant's flux points and forms on top of those of plain cellCentred, in global ids.
#pragma once

#include "core/memory.h"
#include "discretisation/discretisation.h"

// In the order of the finished flux points. One on the surface is needed for each surface face.
typedef enum { TWO_SIDED, ONE_SIDED, ON_SURFACE_FACE, ON_HOOP } PointKind;

typedef struct {
    FluxPoint flux; // but for its two nodes
    GlobalId left, right;
    PointKind kind;
    Site site;
} NewPoint;

typedef struct {
    Discretisation *d;
    Lists cellFaces;
    Forms nodeForms; // of local nodes, once they are shared
    NewPoint *points;
    int nPoints;
    Forms pointForms;
    Form form; // the one in hand
    SharedPoints shared;
    int *addedNode; // for each slot of `shared`, or each face: plus one, if this rank owns it
    GlobalId *ids;  // of the node of each mesh point, or of each face
} Variant;

// In variant.c. The first two are collective.
// Before the halo is made. NULL for plain cellCentred.
Variant *addVariantNodes(Discretisation *d);
void buildVariant(Variant *v, const GlobalId *offsets);
// Takes the form in hand.
void addPoint(Variant *v, NewPoint point);
// With all that the default's flux point has.
NewPoint likePlainPoint(const Variant *v, int point);
int addNode(Discretisation *d, AddedNode node);
_Noreturn void refuseCell(const Variant *v, int cell, const char *needs);
// Collective.
void refuseCyclics(const Variant *v);

static inline GlobalId idOf(const Variant *v, int node)
{
    return globalId(v->d->halo, node);
}

// From a flux point's left node to its face, and from its right one.
Vector reachToFace(const Discretisation *d, int point, int side);
// Whether a face has an area in the solved directions.
bool isSolvedFace(const Mesh *mesh, int face);

// The rest are collective, and each file has one variant or family.
// cellCentred.c
void buildCellCentred(Variant *v);
// The interpolated gradient at a default flux point, with the jump that makes it compact.
void addCompactGradient(Variant *v, int point);
// faceGauss.c: the displacement of each mesh point, and from those a face's gradient.
Forms interpolateToPoints(Variant *v);
void addFaceGaussGradient(Variant *v, const Forms *atPoints, int point);
// polynomials.c
typedef struct Polynomials Polynomials;
Polynomials *fitPolynomials(Variant *v);
void releasePolynomials(Polynomials *fits);
void addPolynomialCellGradient(Variant *v, const Polynomials *fits, int cell);
// One or three, each with a share of `stabiliser`.
void addPolynomialPoints(Variant *v, const Polynomials *fits, int point, Form stabiliser);
// vertexCentred.c
void addVertexNodes(Variant *v);
void buildOnVertices(Variant *v);
// faceNodes.c
// For each face between two cells, its key in the mesh's files if this rank is to have its nodes,
// or TWIN_HAS_NODES. Any other face is NOT_INNER.
enum { TWIN_HAS_NODES = -1, NOT_INNER = -2 };
int *claimInnerFaces(const Mesh *mesh);
void addFaceNodes(Variant *v);
void nameFaceNodes(Variant *v);
// Opposite faces of a quadrilateral or hexahedral cell. False for any other.
bool pairFaces(const Variant *v, int cell, int pairs[3][2]);
// faceAveraged.c and staggered.c
void buildFaceAveraged(Variant *v);
void buildStaggered(Variant *v);
