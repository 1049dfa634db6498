#include "results/surfaceResults.h"

#include "solid/interfaces/interfaces.h"
#include "solid/loads/tiedLoads.h"
#include "solid/materialPoints.h"
#include "solid/stressForces.h"

// Changes the gradient by a ⊗ n, and the stress elastically with it, so that σ·n is the traction.
// That also removes most of the error that the last cell leaves in the stress along the surface.
static void meetTraction(const Tangent *elastic, Vector n, Vector traction, Tensor *gradient,
                         SymmTensor *stress)
{
    const Vector a = apply(inverse(acousticTensor(elastic, n)),
                           subtract(traction, apply(fullTensor(*stress), n)));
    *gradient = addOuter(*gradient, a, n);
    *stress =
        symmetricPart(tensorAddScaled(fullTensor(*stress), 1, applyTangent(elastic, outer(a, n))));
}

static Vector deformArea(const Results *results, int surfaceFace, Vector area)
{
    const Solid *solid = results->solid;
    const Tensor gradient =
        ((const Tensor *)results->gradient.values)[solid->d->nCells + surfaceFace];
    return isFiniteStrain(solid)
               ? apply(cofactor(surfaceDeformation(solid, surfaceFace, gradient)), area)
               : area;
}

static Vector areaOfFace(const Results *results, int surfaceFace)
{
    const Discretisation *d = results->solid->d;
    return deformArea(results, surfaceFace, d->flux[d->firstSurface + surfaceFace].area);
}

// Only a face that is free, or under pressure, has a traction that holds for the smooth surface
// too.
static bool followsSmoothSurface(const Solid *solid, int k)
{
    const FaceLoad *load = &solid->loads.faces[k];
    return k < solid->d->firstInterface && smoothFaceOf(solid, k)->isCurved &&
           trace(load->fixed) == 0 && !hasFoundation(load) &&
           magnitude(load->traction) + magnitude(load->fluid.force) +
                   magnitude(interfaceForce(solid, k)) ==
               0;
}

// Carries the cell's values to a surface face, when they are first asked for.
void settleFace(const Results *results, int k)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    if (k < 0 || results->isSettled[k])
        return;
    results->isSettled[k] = true;
    const FluxPoint *p = &d->flux[d->firstSurface + k];
    Tensor *gradient = (Tensor *)results->gradient.values + p->right;
    SymmTensor *stress = (SymmTensor *)results->stress.values + p->right;
    const SmoothFace *smooth = followsSmoothSurface(solid, k) ? smoothFaceOf(solid, k) : NULL;
    const Vector offset = smooth ? addScaled(p->delta, smooth->height, smooth->normal) : p->delta;
    extrapolate(&results->gradient, p->left, p->left, offset, (double *)gradient);
    extrapolate(&results->stress, p->left, p->left, offset, stress->c);
    if (touchesConstraint(solid, k) ||
        (k >= d->firstInterface && !bondsDisplacement(d) && !isLoose(d, p->right)))
        return;
    const Vector area = areaOfFace(results, k);
    Tensor corrected = *gradient;
    const Material *material = materialAt(solid, p->right);
    const Tangent elastic =
        material->varying->count > 0 ? tangentNear(solid, p->right) : material->elastic;
    const Vector traction = scale(1 / magnitude(area), surfaceForce(solid, k)),
                 n = unit(smooth ? deformArea(results, k, smooth->normal) : area);
    meetTraction(&elastic, n, smooth ? scale(dot(traction, unit(area)), n) : traction, &corrected,
                 stress);
    if (material->isLinear && !material->hasPressure)
        *gradient = corrected;
}

Vector deformedArea(const Results *results, int surfaceFace)
{
    settleFace(results, surfaceFace);
    return areaOfFace(results, surfaceFace);
}

Vector *deformedAreas(const Results *results)
{
    const Solid *solid = results->solid;
    Vector *areas = NEW(Vector, solid->physics ? solid->d->firstInterface : 0);
    for (int k = 0; solid->physics && k < solid->d->firstInterface; k++)
        areas[k] = deformedArea(results, k);
    return areas;
}

// Where the surface has yielded, its own stress is the one that obeys the law.
void useYieldedFaces(const Results *results)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    double *spareState = NEW(double, BATCH_SIZE * solid->laws.stateSize);
    Workspace work;
    for (int first = d->firstSurface; first < d->nFacePoints; first += BATCH_SIZE) {
        respondAtPoints(solid, first, NO_TIME, spareState, NULL, &work);
        for (int i = 0; i < work.batch.count && first + i < d->nFacePoints; i++) {
            const Material *material = materialOfPoint(solid, first + i);
            const Law *law = material->law;
            settleFace(results, first + i - d->firstSurface);
            if (canYield(law) &&
                (law->hardening ? spareState[i * law->stateSize] > 0
                                : hasLeftElasticity(material, work.gradients[i], work.stresses[i])))
                ((SymmTensor *)results->stress.values)[d->flux[first + i].right] =
                    symmetricPart(cauchyStress(law, work.gradients[i], work.stresses[i]));
        }
    }
    release(spareState);
}

static double depthBelow(const Discretisation *d, int surfaceFace, int point)
{
    return dot(unit(d->flux[d->firstSurface + surfaceFace].area),
               subtract(nodePosition(d, d->nCells + surfaceFace), d->sites[point].position));
}

// A cell's points that are no deeper than this speak for its surface face.
static double depthOfTopLayer(const Discretisation *d, int surfaceFace)
{
    const int cell = d->surfaceCell[surfaceFace];
    double least = INFINITY, most = -INFINITY;
    for (int p = d->pointStart[cell]; p < d->pointStart[cell + 1]; p++) {
        least = fmin(least, depthBelow(d, surfaceFace, p));
        most = fmax(most, depthBelow(d, surfaceFace, p));
    }
    return least + 0.15 * (most - least);
}

// Extrapolation could take the stress beyond a yield surface that no table gives.
static void useTopLayer(const Results *results, int k, double *spareState)
{
    const Solid *solid = results->solid;
    const Discretisation *d = solid->d;
    const Material *material = materialAt(solid, d->surfaceCell[k]);
    const double depth = depthOfTopLayer(d, k);
    Workspace work;
    Tensor sum = {0};
    int count = 0;
    bool hasYielded = false;
    for (int p = d->pointStart[d->surfaceCell[k]]; p < d->pointStart[d->surfaceCell[k] + 1]; p++) {
        if (depthBelow(d, k, p) > depth)
            continue;
        respondBetween(solid, p, p + 1, NO_TIME, spareState, NULL, &work);
        hasYielded |= hasLeftElasticity(material, work.gradients[0], work.stresses[0]);
        sum = tensorAddScaled(sum, 1,
                              cauchyStress(material->law, work.gradients[0], work.stresses[0]));
        count++;
    }
    settleFace(results, k);
    if (hasYielded)
        ((SymmTensor *)results->stress.values)[d->nCells + k] =
            symmetricPart(tensorScale(1.0 / count, sum));
}

void useYieldedPoints(const Results *results)
{
    const Solid *solid = results->solid;
    double *spareState = NEW(double, solid->laws.stateSize);
    for (int k = 0; k < solid->d->nSurfaceFaces; k++) {
        const Law *law = materialAt(solid, solid->d->surfaceCell[k])->law;
        if (canYield(law) && !law->hardening)
            useTopLayer(results, k, spareState);
    }
    release(spareState);
}

// It is not extrapolated: a surface face has its own, or that of the points nearest to it.
double historyAt(const Solid *solid, int node, int field)
{
    const Discretisation *d = solid->d;
    const size_t size = (size_t)solid->laws.stateSize;
    const int cell = cellOfNode(d, node), k = node - d->nCells;
    const double *atPoints = solid->old.pointState + field;
    if (k < 0 || solid->laws.areInCellsOnly)
        return solid->old.cellState[(size_t)cell * size + (size_t)field];
    if (!solid->cells)
        return atPoints[(size_t)(d->firstSurface + k) * size];
    const double depth = depthOfTopLayer(d, k);
    double sum = 0, count = 0;
    for (int p = d->pointStart[cell]; p < d->pointStart[cell + 1]; p++)
        if (depthBelow(d, k, p) <= depth) {
            sum += atPoints[(size_t)p * size];
            count++;
        }
    return sum / count;
}
