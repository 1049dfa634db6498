#include "solidModels/explicit/godunov/explicitGodunov.h"

#include "solid/interfaces/interfaces.h"
#include "solidModels/explicit/godunov/boundaryNodes.h"
#include "solidModels/explicit/godunov/boundarySupports.h"
#include "solidModels/explicit/godunov/dissipation.h"
#include "solidModels/explicit/godunov/impedances.h"
#include "solidModels/explicit/godunov/interfaceForces.h"
#include "solidModels/explicit/godunov/kernels.h"
#include "solidModels/explicit/godunov/neighbours.h"
#include "solidModels/explicit/godunov/start.h"
#include "solidModels/explicit/momentumCorrection.h"
#include "solidModels/explicit/waves.h"

static const Keyword keywords[] = {
    {"timeScheme", NULL, "RungeKutta", "of two stages, and TVD; or forward `Euler`"},
    {"limiter", NULL, "BarthJespersen", "or `none`, for smooth motion"},
    {"stabilisation", NULL, "",
     "`{ type upwind; }`, the default, or `{ type JamesonSchmidtTurkel; scaleFactor 0.01; }`, "
     "which has no limiter"},
    {0}};

static const Keyword stabilisationKeywords[] = {
    {"type", NULL, NULL, ""}, {"scaleFactor", "", "0.01", ""}, {0}};

static void readScheme(Godunov *g, Settings settings)
{
    const Entry *limiter = setting(settings, "limiter"),
                *timeScheme = setting(settings, "timeScheme");
    const Settings stabilisation = {findDict(settings.dict, "stabilisation"),
                                    stabilisationKeywords};
    g->isEuler = choiceOf(timeScheme, "RungeKutta Euler") == 1;
    g->isLimited = choiceOf(limiter, "BarthJespersen none") == 0;
    if (stabilisation.dict &&
        choiceOf(setting(stabilisation, "type"), "upwind JamesonSchmidtTurkel") == 1) {
        g->centralDissipation = positiveSetting(stabilisation, "scaleFactor");
        if (g->isLimited && isSet(settings, "limiter"))
            failAt(limiter->place,
                   "JamesonSchmidtTurkel takes no limiter. Remove this, or use upwind");
        g->isLimited = false;
    }
    if (g->isEuler && g->centralDissipation > 0)
        failAt(timeScheme->place, "forward Euler is stable only with upwinding. Use RungeKutta");
}

static void findFaceSolvers(Godunov *g)
{
    const Discretisation *d = g->solid->d;
    const NodalSolvers *points = &g->corners.points;
    g->isFaceSolver = NEW(bool, g->nPoints);
    g->isSmoothed = NEW(bool, g->nPoints);
    for (const FluxPoint *p = d->flux; p < d->flux + d->firstSurface; p++) {
        if (!points->isAtFace[p->face])
            continue;
        const int point = points->slot[d->mesh->poly->nPoints + p->face];
        g->hasFaceSolvers = g->isFaceSolver[point] = true;
        g->isSmoothed[point] = d->materialOf[p->left] == d->materialOf[p->right];
    }
    g->hasFaceSolvers = onAnyRank(g->hasFaceSolvers);
}

static void create(Integrator *integrator, Settings settings)
{
    Solid *solid = integrator->solid;
    const Discretisation *d = solid->d;
    Godunov *g = integrator->state = NEW(Godunov, 1);
    *g = (Godunov){.integrator = integrator, .solid = solid, .corners = findCorners(d)};
    readScheme(g, settings);
    integrator->maxCo = 0.7;
    g->nPoints = localCount(g->corners.points.halo);
    findFaceSolvers(g);
    findNeighbours(g);
    g->impedances = NEW(Tensor, g->corners.start[d->nCells]);
    g->mobilities = NEW(Tensor, g->nPoints);
    g->pointSums = NEW(Tensor, g->nPoints);
    g->fields = NEW(Fields, localCount(d->halo));
    g->forces = NEW(Quad, d->nCells);
    g->cornerForces = NEW(Quad, g->nPoints);
    g->velocities = NEW(Quad, g->nPoints);
    g->drifts = g->hasFaceSolvers || g->centralDissipation > 0 ? NEW(Quad, g->nPoints) : NULL;
    g->laplacians = g->centralDissipation > 0 ? NEW(Quad, localCount(d->halo)) : NULL;
    g->halfway = NEW(Fields, d->nCells);
    findBoundaryNodes(g);
    remember(solid, (CheckpointBlock){"velocity and stress in cells", d->nCells, N_FIELDS, NULL,
                                      g->fields->c});
    remember(solid, (CheckpointBlock){"gradient in cells", d->nCells, 9, NULL,
                                      (double *)solid->gradients});
}

static void takeSupports(Integrator *integrator)
{
    measureCells(integrator->state);
    supportBoundaryNodes(integrator->state);
    integrator->hasNewWaves = true;
}

static void shareFields(const Godunov *g)
{
    const Halo *halo = g->solid->d->halo;
    updateGhosts(halo, g->fields, sizeof(Fields));
    if (g->hasFaceSolvers || isFiniteStrain(g->solid))
        updateGhosts(halo, g->solid->gradients, sizeof(Tensor));
}

static void resume(Integrator *integrator, bool isOwn)
{
    const Godunov *g = integrator->state;
    for (int i = 0; i < g->boundary.nStored; i++)
        g->boundary.motions[g->boundary.storedIndex[i]] = g->boundary.stored[i];
    if (integrator->balance.model != explicitGodunov.number)
        startFromDisplacement(g);
    Workspace work;
    for (int first = 0; first < g->solid->d->nCells; first += BATCH_SIZE) {
        acceptCells(integrator, first, NO_TIME, &work);
        if (!isOwn)
            packFields(g, first, &work);
    }
    shareFields(g);
    loadBoundaryNodes(g);
}

static void solveNodes(const Godunov *g, double step, bool isSecondStage)
{
    const Halo *halo = g->corners.points.halo;
    memset(g->cornerForces, 0, (size_t)g->nPoints * sizeof(Quad));
    if (g->drifts)
        memset(g->drifts, 0, (size_t)g->nPoints * sizeof(Quad));
    sumCornerForces(g);
    for (const BoundaryNode *r = g->boundary.points; r < g->boundary.points + g->boundary.count;
         r++)
        g->cornerForces[r->point] += quadAt(r->load.c);
    sumGhosts(halo, (double *)g->cornerForces, 4);
    solvePoints(g, g->cornerForces, g->velocities);
    if (g->solid->interfaces)
        solveInterfaces(g, step);
    solveBoundaryNodes(g, step, isSecondStage);
    if (!g->drifts)
        return;
    if (g->centralDissipation > 0) {
        addCentralDissipation(g);
        sumGhosts(halo, (double *)g->drifts, 4);
    }
    if (g->hasFaceSolvers)
        addFaceSmoothing(g);
    solvePoints(g, g->drifts, g->drifts);
}

// Leaves the law's state as it was. A cell that fails is marked now, before its neighbours follow.
static void tryCells(Integrator *integrator, int first, double step, Workspace *work)
{
    respondInCells(integrator->solid, first, step, integrator->spareState, work);
    for (int i = 0; isFiniteStrain(integrator->solid) && i < work->batch.count; i++)
        if (isnan(work->stresses[i].c[0][0])) {
            integrator->waves[first + i].speed = NAN;
            integrator->limitIsStale = true;
        }
}

static void takeStage(const Godunov *g, Moment moment, double step, bool isSecondStage)
{
    Integrator *integrator = g->integrator;
    Workspace work;
    solveNodes(g, step, isSecondStage);
    for (int first = 0; first < g->solid->d->nCells; first += BATCH_SIZE) {
        moveCells(g, first, step, isSecondStage);
        if (isSecondStage || g->isEuler)
            acceptCells(integrator, first, step, &work);
        else
            tryCells(integrator, first, step, &work);
        packFields(g, first, &work);
    }
    if (!isSecondStage)
        findLimit(integrator);
    shareFields(g);
    if (!isSecondStage)
        moveLoads(integrator, moment);
    if (!isSecondStage || isFiniteStrain(g->solid))
        loadBoundaryNodes(g);
}

static void followMomentumCorrection(const Godunov *g, double step)
{
    const Solid *solid = g->solid;
    correctMomenta(g->integrator, step);
    for (int i = 0; i < g->boundary.count; i++) {
        Vector *u = &g->boundary.motions[i].displacement;
        *u = add(*u,
                 g->integrator->freeBodies[solid->bodies.ofCell[g->boundary.points[i].cell]].shift);
    }
    for (int c = 0; c < solid->d->nCells; c++)
        g->fields[c].q[0] = quadAt(solid->old.velocity[c].c);
    updateGhosts(solid->d->halo, g->fields, sizeof(Fields));
}

static void advance(Integrator *integrator, Moment moment, double step)
{
    const Godunov *g = integrator->state;
    if (onAnyRank(integrator->hasNewWaves))
        updateImpedances(g);
    g->solid->time.moment = moment;
    aimBoundaryNodes(g, step);
    takeStage(g, moment, step, false);
    if (!g->isEuler)
        takeStage(g, moment, step, true);
    if (g->solid->interfaces)
        acceptInterfaces(g->solid);
    if (integrator->freeBodies)
        followMomentumCorrection(g, step);
}

// Hourglass modes of the points have no stiffness, and a pressure that follows them can drive them.
static void warnOfHighPressure(Godunov *g)
{
    const Solid *solid = g->solid;
    if (g->hasWarned || !isFiniteStrain(solid) || solid->mesh->space.nDimensions < 3)
        return;
    bool isHigh = false;
    for (int k = 0; k < solid->d->nSurfaceFaces; k++)
        isHigh |= !g->corners.points.isAtFace[solid->d->surfaceFace[k]] &&
                  solid->loads.faces[k].pressure + solid->loads.faces[k].fluid.pressure >
                      0.1 * materialAt(solid, solid->d->nCells + k)->shearModulus;
    g->hasWarned = onAnyRank(isHigh);
    if (g->hasWarned)
        warnAt(solid->fieldPlace,
               "a pressure above a tenth of the shear modulus can slowly distort a coarse mesh "
               "under explicitGodunov. If it acts for long, check against explicitDisplacement");
}

static void settle(Integrator *integrator)
{
    Godunov *g = integrator->state;
    warnOfHighPressure(g);
    updateGhosts(g->solid->d->halo, g->solid->gradients, sizeof(Tensor));
    settleBoundaryNodes(g);
}

const ExplicitType explicitGodunov = {{"explicitGodunov",
                                       "Velocity and deformation gradient as unknowns, with upwind "
                                       "fluxes. For impacts and sharp fronts, and for tetrahedra.",
                                       keywords},
                                      2,
                                      false,
                                      create,
                                      takeSupports,
                                      resume,
                                      advance,
                                      settle};
