// Builds a variant's flux points and forms on top of those of plain cellCentred, in global ids.
// A builder adds its nodes and then its points, each with a form. The first two functions are
// collective.
#pragma once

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

// The first two are collective.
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

static inline bool isPolynomial(const Method *method)
{
    return method->faceGradient >= QUADRATIC;
}

static inline GlobalId idOf(const Variant *v, int node)
{
    return globalId(v->d->halo, node);
}

// From a flux point's left node to its face, and from its right one.
Vector reachToFace(const Discretisation *d, int point, int side);
// Whether a face has an area in the solved directions.
bool isSolvedFace(const Mesh *mesh, int face);

// Which flux points there are, and so which material histories fit them.
const char *fluxPointName(const Discretisation *d);
