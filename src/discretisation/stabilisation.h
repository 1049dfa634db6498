// The tensor A of the damped gradient: how much of the jump between two nodes a flux point takes.
//
// The builders find it from the geometry. The solid then fits it once, before the first step, to
// its materials and to the kind of each support. No load changes it afterwards.
#pragma once

#include "discretisation/discretisation.h"

// A; `spread` is the face's faceSpread().
Tensor stabilisationTensor(const Space *space, const FluxPoint *point, Tensor spread,
                           bool onSurface);
// A on a facet of the median dual. Sliding across a cell's short side is resisted only as in a
// cube, or long cells would lock in bending.
Tensor facetStabilisation(const Space *space, const FluxPoint *point, Tensor cellSpread);

typedef struct {
    double keptVolume; // the share of a jump's dilation that the law must see
    bool canYield;
    bool needsExactNormalJump; // one that meets the modulus 2μ + λ, no more and no less
} MaterialKind;

void fitToMaterial(Discretisation *d, int material, MaterialKind kind);
// For a surface face that is not held, of a solid that may yield. With less than the full tensor,
// such a face loses control of its own sliding when it does.
void fitToFreeFace(Discretisation *d, int surfaceFace);
// For a surface face that is held in its normal direction alone. Both parts of its shear are then
// carried from the cell to the face in full, or stress would be first order beside a symmetry
// plane.
void fitToRoller(Discretisation *d, int surfaceFace);
