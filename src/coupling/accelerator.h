// Finds the displacement of the interface for which the solid answers the fluid with the same one.
// Nothing here is collective: the first rank holds all points, and the others none.
#pragma once

#include "caseFiles/checkpoint.h"
#include "coupling/settings.h"

// A parabola needs three motions. Secants beyond a hundred are too old to help.
enum { N_OLD_MOTIONS = 3, MOST_SECANTS = 100, N_ACCELERATOR_BLOCKS = 2 };

// All but the points' values of what a restart needs. It is part of the checkpoint's format.
typedef struct {
    double nPoints, fingerprint; // of the interface
    double nOld, times[N_OLD_MOTIONS];
    double largest; // root mean square displacement so far
    double relaxation, nUnstableSteps;
    double nSecants, ages[MOST_SECANTS]; // in steps that taught something
} CouplingHistory;

typedef struct {
    const CouplingSettings *settings;
    int n;
    double noise; // m; a motion that the points' coordinates cannot show
    CouplingHistory known;
    // The old displacements, newest first. Then the secants, newest last: each is a change of
    // the residual, and the change of the solid's answer that went with it.
    Vector *store;

    // The step in hand.
    double time, relaxation;
    int nExchanges, nNewSecants;
    Vector *guess, *answer;         // what the fluid is given, and what the solid then does
    Vector *lastGuess, *lastAnswer; // of the exchange before
} Accelerator;

// Starts from `answer`, which is zero, unless beginHistory() or loadHistory() follows.
Accelerator *newAccelerator(const CouplingSettings *settings, const Vector *points, int count);
// Takes the present answer as the displacement at `time`.
void beginHistory(Accelerator *a, double time);
// False if the checkpoint has none for this interface.
bool loadHistory(Accelerator *a, const Checkpoint *checkpoint);
void listHistory(const Accelerator *a, CheckpointBlock *blocks);

// Opens a step with a first guess.
void predictMotion(Accelerator *a, double time);
// The distance from the guess to the answer, over the step's motion.
double measureGap(const Accelerator *a);
// Notes the answer to the present guess.
void learnFromAnswer(Accelerator *a);
void improveGuess(Accelerator *a);
// Halves the way back to the last guess that had an answer.
void retreatGuess(Accelerator *a);
// Closes the step. One that is never closed leaves no trace.
void acceptMotion(Accelerator *a);

// The root mean square of a − b; `b` may be NULL.
double distanceBetween(const Vector *a, const Vector *b, int count);
