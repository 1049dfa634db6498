// What the explicit solid models share: the stable step, the energy balance and the momentum
// correction.
//
// An analysis asks for the allowed step, integrates over it, and settles the solid before it takes
// results.
// All are collective.
#pragma once

#include "solid/stressForces.h"

typedef struct Integrator Integrator;

// All its functions are collective.
typedef struct {
    TypeInfo info;
    int number;          // marks its checkpoints
    bool usesFluxPoints; // for the law; if not, only cells have stress
    // Sets the integrator's `state` and `maxCo`, and adds the model's blocks to the old time.
    void (*create)(Integrator *integrator, Settings settings);
    // Sets `lengths`, and all else that depends on which directions are held, and how stiffly.
    void (*takeSupports)(Integrator *integrator);
    // Takes up the old time, which the same model and material have left if `isOwn`. Calls
    // acceptCells().
    void (*resume)(Integrator *integrator, bool isOwn);
    // Calls moveLoads() and, unless the law is linear, acceptCells(); adds to `work`; and ends
    // with correctMomenta() if there are any.
    void (*advance)(Integrator *integrator, Moment moment, double step);
    // Gives the surface nodes their displacement, velocity and stress force.
    void (*settle)(Integrator *integrator);
} ExplicitType;

extern const Registry explicitModels;

// A point's fastest wave, through the undeformed mesh, and the gradient that it was found at.
typedef struct {
    Tensor gradient;
    double speed;
} Wave;

// In J. The first four add up to `initial` + `external` − `damped`.
typedef struct {
    double kinetic, strain, plastic, numerical, damped, external, initial;
} Energies;

// A body that nothing holds.
typedef struct {
    bool isFree, isLoaded;
    Vector centre, momentum, spin, torque; // the last two about the centre of mass
    Vector shift;                          // the last correction to its position
} BodyMomenta;

struct Integrator {
    const ExplicitType *type;
    Solid *solid;
    void *state;

    bool isAdjusted; // else the step is fixed
    double maxCo, longestStep;
    Place stepPlace;
    double *lengths;    // m: each cell's stable step times its wave speed
    double limit;       // s: the longest stable step
    double waveModulus; // Pa: ρc² of the unstrained solid
    double *waveModuli; // the same for each material; the first is the greatest
    Wave *waves;
    bool *isNewWave, hasNewWaves; // since the model last looked
    bool limitIsStale;

    struct {
        double model, material[3]; // that wrote it: its density, and its shear and wave moduli
        double nSteps, initial, external, damped, scale;
    } balance; // part of the old time
    struct {
        double external, damped, peak;
    } work; // on this rank, and not yet in the balance
    Energies energies;
    bool hasWarned;

    Tensor (*lastInCells)[2]; // gradient and stress, unless the law is linear
    double *spareState;       // for a batch
    bool hasBodyForce;

    BodyMomenta *freeBodies; // for each body; NULL if none is free
    struct Moments *moments;
};

// Between prepareSolid() and reading the old time.
Integrator *newIntegrator(const ExplicitType *type, Solid *solid, Settings settings);
// Takes up the old time if the solid has been returned to it.
void resumeIntegration(Integrator *integrator);
// The longest step that the next can be.
double allowedStep(Integrator *integrator);
// Fails if a fixed step is not stable.
void checkStep(Integrator *integrator, double step);
// To `time`, in as many equal steps as stability needs. Fails if the solid cannot go on.
void integrate(Integrator *integrator, double time, double step);
// Makes the old time whole, and the solid fit to take results from.
void settleIntegration(Integrator *integrator);

// For the models.
void moveLoads(Integrator *integrator, Moment moment);
// The law in a batch of cells at the end of a step, whose state, work and wave speed it keeps.
void acceptCells(Integrator *integrator, int first, double step, Workspace *work);
void remember(Solid *solid, CheckpointBlock block);

// A wave is found again once the gradient has changed by 2%, or by less if the solid has stiffened.
static inline bool isOutdated(const Integrator *integrator, int cell, const Wave *wave,
                              const Tensor *gradient)
{
    if (!(wave->speed > 0) || !isFiniteStrain(integrator->solid))
        return !(wave->speed > 0);
    const Tensor change = tensorAddScaled(*gradient, -1, wave->gradient);
    return !(doubleDot(change, change) * integrator->solid->density[cell] * wave->speed *
                 wave->speed <
             0.02 * 0.02 * integrator->waveModuli[integrator->solid->d->materialOf[cell]]);
}
