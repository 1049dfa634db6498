// The solid's side of the interface, and the fluid's, across all ranks. All is collective.
//
// The interface's state is held on the first rank. It is the displacement of each fluid point and
// then the change of each solid face's area vector, scaled to a length.
#pragma once

#include "coupling/mapping.h"
#include "results/results.h"

typedef struct {
    Solid *solid;
    Surface surface;   // this rank's part of the solid's patches
    int *surfaceFaces; // the solid's number for each of those faces; -1 if it has no area
    int nFluidPoints, nFluidFaces; // that this rank supplies
    // The rest is empty but on the first rank.
    Mapping *mapping;
    int nStates, nGatheredPoints;
    Vector *positions;           // of the state's items
    int *pointPlace, *facePlace; // in the state, of each gathered fluid point and solid face
} Interface;

// The named patches, each once, then -1.
int *findSurfacePatches(const PolyMesh *mesh, const Entry *names);
// `fluid` is this rank's part, undeformed.
Interface *newInterface(Solid *solid, const Entry *solidPatches, const Surface *fluid);
// Makes the forces that this rank's fluid faces have in that state the solid's added loads.
void loadSolid(const Interface *interface, const Vector *forces, const Vector *state);
void followSolid(const Interface *interface, Results *results, Vector *state);
// Between a state, and the displacement of the points that this rank supplied.
void spreadMotion(const Interface *interface, const Vector *state, Vector *own);
void collectMotion(const Interface *interface, const Vector *own, Vector *state);
