// Carries forces from a fluid's surface to a solid's that need not match it, and motion back.
// All tolerances are shares of the faces' own sizes.
#pragma once

#include "coupling/surface.h"
#include "mesh/space.h"

// The part of a fluid face's force that one solid face takes.
typedef struct {
    int fluidFace, solidFace;
    double share;
} Overlap;

// A fluid point, fixed in the frame of a solid triangle.
typedef struct {
    int point, solidFace, corner;
    double along[2], height; // along two edges, and the unit normal
    double weight;           // below 1 where several triangles are equally near
} Anchor;

typedef struct {
    Surface fluid, solid; // undeformed, with normals that point at each other
    Overlap *overlaps;
    Anchor *anchors;
    int nOverlaps, nAnchors;
    double fluidArea, solidArea, largestGap;
} Mapping;

// Refuses surfaces that do not lie on each other, blaming `place`. Not collective.
Mapping *newMapping(Surface fluid, Surface solid, const Space *space, Place place);
// The sum of the faces' forces is kept, and so is a uniform traction.
void mapForces(const Mapping *mapping, const Vector *onFluidFaces, Vector *onSolidFaces);
// Exact for a rigid motion of any size.
void mapMotion(const Mapping *mapping, const Vector *atSolidPoints, Vector *atFluidPoints);
