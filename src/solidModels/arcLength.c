#include "solidModels/arcLength.h"

#include "linearAlgebra/arnoldi.h"
#include "solid/loads/freeMotions.h"
#include "solid/loads/loads.h"
#include "solid/oldTime.h"
#include "solid/unknowns.h"
#include "solidModels/newton.h"

enum { MOST_ITERATIONS = 15 };
// Of a substep's length: how far its end may lie from the straight guess. Further off, the path
// could not be drawn from its points, and Newton's method might have found another.
static const double largestCorrection = 0.2;

typedef struct {
    Model *model;
    Solid *solid;
    double *residual, *byFactor;  // r, and ∂r/∂λ
    double *toBalance, *withLoad; // K⁻¹ of each
    Vector *guess;                // of the cells' Δu
    double guessedFactor;         // Δλ
    Convergence progress;
} Arc;

static void setFactor(Solid *solid, double factor)
{
    solid->loads.factor = factor;
    setLoads(solid, solid->time.moment);
}

// The mean over the solid of a·b, in the cells.
static double meanProduct(const Solid *solid, const Vector *a, const Vector *b)
{
    double sums[2] = {0};
    for (int c = 0; c < solid->d->nCells; c++) {
        sums[0] += solid->mesh->volume[c] * dot(a[c], b[c]);
        sums[1] += solid->mesh->volume[c];
    }
    sumOverRanks(sums, 2);
    return sums[0] / sums[1];
}

// The same, with a step of the unknowns for `b`; or for both, if `a` is NULL.
static double meanWithStep(const Solid *solid, const Vector *a, const double *step)
{
    Vector *b = NEW(Vector, solid->d->nCells);
    for (int c = 0; c < solid->d->nCells; c++)
        b[c] = unpackNode(solid, step, c);
    const double mean = meanProduct(solid, a ? a : b, b);
    release(b);
    return mean;
}

static double lengthOf(const Solid *solid, const Vector *motion, double factor)
{
    return sqrt(
        (meanProduct(solid, motion, motion) / pow(solid->old.path.unit, 2) + factor * factor) / 2);
}

// By a difference, over which the supports move by far less than a cell.
static void findLoadVector(Arc *arc)
{
    Solid *solid = arc->solid;
    const double factor = solid->loads.factor;
    double change = 1e-3 * solid->time.step;
    Unknowns *start = copyUnknowns(solid);
    setFactor(solid, factor + change);
    const double mismatch = largestDirichletResidual(solid) / solid->scales.cellSize;
    if (mismatch > 1e-6) {
        change *= 1e-6 / mismatch;
        setFactor(solid, factor + change);
    }
    applyDirichletResidual(solid, 1);
    findResidual(solid, arc->byFactor);
    setFactor(solid, factor);
    restoreUnknowns(solid, start);
    findResidual(solid, arc->residual);
    for (int i = 0; i < unknownCount(solid); i++)
        arc->byFactor[i] = (arc->byFactor[i] - arc->residual[i]) / change;
    release(start);
}

static void solveFor(Arc *arc, const double *right, double *solution)
{
    const double size = sqrt(globalDot(right, right, unknownCount(arc->solid)));
    arc->progress.nLinear +=
        arc->model->type->findStep(arc->model, right, solution, 1e-6 * size).iterations;
}

static void findDirections(Arc *arc)
{
    findLoadVector(arc);
    arc->model->hasFreshLevels = false;
    arc->model->type->linearise(arc->model);
    solveFor(arc, arc->residual, arc->toBalance);
    solveFor(arc, arc->byFactor, arc->withLoad);
    arc->progress.nNewton++;
}

static void move(Arc *arc, double change)
{
    Solid *solid = arc->solid;
    moveSolid(solid, 1, arc->toBalance);
    moveSolid(solid, change, arc->withLoad);
    setFactor(solid, solid->loads.factor + change);
    applyDirichletResidual(solid, 1);
    removeFreeMotions(solid);
}

// Along the tangent, with the load rising. A checkpoint of an ordinary run has its loads in full.
static void startPath(Arc *arc)
{
    Solid *solid = arc->solid;
    Path *path = &solid->old.path;
    path->factor = solid->old.when.step > 0;
    setFactor(solid, path->factor);
    findDirections(arc);
    path->unit = sqrt(meanWithStep(solid, NULL, arc->withLoad));
    if (!(path->unit > 0))
        failAt(solid->fieldPlace,
               "arcLength scales the loads, and the case has none that moves the solid. Add one");
    move(arc, solid->time.step);
}

static void predict(Arc *arc)
{
    Solid *solid = arc->solid;
    const OldTime *old = &solid->old;
    if (old->path.forces == 0) {
        startPath(arc);
    } else {
        const double ratio =
            solid->time.step / lengthOf(solid, old->increment, old->path.increment);
        repeatLastStep(solid, ratio);
        setFactor(solid, old->path.factor + ratio * old->path.increment);
        applyDirichletResidual(solid, 1);
    }
    for (int c = 0; c < solid->d->nCells; c++)
        arc->guess[c] = subtract(solid->u[c], old->u[c]);
    arc->guessedFactor = solid->loads.factor - old->path.factor;
}

// Each correction is normal to the guess. The loads may pass through zero, so the imbalance is
// measured against a share of the largest so far too.
static bool correct(Arc *arc, double *forces)
{
    Solid *solid = arc->solid;
    const Path *path = &solid->old.path;
    for (int i = 0;; i++) {
        const Balance balance = findResidual(solid, arc->residual);
        *forces = fmax(forcesAtWork(balance), 0.01 * path->forces);
        arc->progress.imbalance = balance.imbalance / *forces;
        if (arc->model->logsIterations)
            logLine("    iteration %d: force imbalance %.3e", i, arc->progress.imbalance);
        if (balance.imbalance <=
            fmax(arc->model->tolerance * *forces, fmin(balance.roundOff, 1e-3 * *forces)))
            return true;
        if (i == MOST_ITERATIONS || !isfinite(balance.imbalance))
            return false;
        findDirections(arc);
        const double change = -meanWithStep(solid, arc->guess, arc->toBalance) /
                              (meanWithStep(solid, arc->guess, arc->withLoad) +
                               pow(path->unit, 2) * arc->guessedFactor);
        if (!isfinite(change))
            return false;
        move(arc, change);
    }
}

// It spoils the guess.
static double findCorrection(const Arc *arc)
{
    const Solid *solid = arc->solid;
    for (int c = 0; c < solid->d->nCells; c++)
        arc->guess[c] = subtract(subtract(solid->u[c], solid->old.u[c]), arc->guess[c]);
    return lengthOf(solid, arc->guess,
                    solid->loads.factor - solid->old.path.factor - arc->guessedFactor);
}

Convergence followArc(Model *model, bool isShort)
{
    Solid *solid = model->solid;
    const int count = unknownCount(solid);
    Arc arc = {model,
               solid,
               NEW(double, count),
               NEW(double, count),
               NEW(double, count),
               NEW(double, count),
               .guess = NEW(Vector, solid->d->nCells)};
    double forces = 0;
    predict(&arc);
    if (correct(&arc, &forces) &&
        (isShort || findCorrection(&arc) < largestCorrection * solid->time.step))
        solid->old.path.forces = fmax(solid->old.path.forces, forces);
    else
        arc.progress.outcome = OFF_PATH;
    void *spent[] = {arc.residual, arc.byFactor, arc.toBalance, arc.withLoad, arc.guess};
    for (int i = 0; i < COUNT(spent); i++)
        release(spent[i]);
    return arc.progress;
}
