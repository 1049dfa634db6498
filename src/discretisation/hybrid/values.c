#include "discretisation/hybrid/values.h"

#include "core/memory.h"
#include "discretisation/hybrid/forces.h"
#include "discretisation/hybrid/hybrid.h"
#include "discretisation/hybrid/integrationPoints.h"
#include "discretisation/hybrid/nodes.h"
#include "discretisation/hybrid/stabiliser.h"
#include "discretisation/hybrid/stiffness.h"

static int listNodes(const Discretisation *d, int cell, const int **nodes)
{
    *nodes = hybridCell(d, cell).nodes;
    return hybridCell(d, cell).count;
}

static void findShape(const Discretisation *d, int index, Vector position, double *shape)
{
    const HybridCell cell = hybridCell(d, index);
    double monomials[MOST_MONOMIALS];
    evaluateMonomials(&d->mesh->space, principalCoordinates(cell.frame, position), monomials);
    for (int i = 0; i < cell.count; i++)
        shape[i] = shapeValue(&d->mesh->space, &cell.shapes[i], monomials);
}

static void findSlopes(const Discretisation *d, int index, Vector *slopes)
{
    const HybridCell cell = hybridCell(d, index);
    for (int i = 0; i < cell.count; i++)
        slopes[i] = cell.shapes[i].gradient[0];
}

static Vector slopeOfScalar(const Discretisation *d, int index, const double *values)
{
    const HybridCell cell = hybridCell(d, index);
    Vector sum = {0};
    for (const NodeShape *s = cell.shapes; s < cell.shapes + cell.count; s++)
        sum = addScaled(sum, values[cell.nodes[s - cell.shapes]] - s->mean * values[index],
                        s->gradient[0]);
    return sum;
}

static FaceSlopes slopesOfFace(const Discretisation *d, int surfaceFace)
{
    return ((const Hybrid *)d->data)->faceSlopes[surfaceFace];
}

static int meanOfSide(const Discretisation *d, int cell, int face)
{
    return nodesOfSide(d, cell, face).mean;
}

static int pairSlopes(const Discretisation *d, int surfaceFace, int *own, int *twins)
{
    const Hybrid *h = d->data;
    const int face = d->surfaceFace[surfaceFace];
    const FaceNodes nodes = nodesOfSurfaceFace(d, surfaceFace),
                    other = nodes.mean == h->faces[face].mean && h->farSides ? h->farSides[face]
                                                                             : h->faces[face];
    for (int i = 0; i < nodes.count - 1; i++) {
        own[i] = nodes.firstMoment + i;
        twins[i] = surfaceFace < d->firstInterface ? -1
                   : face < d->mesh->poly->nInternalFaces
                       ? other.firstMoment + i
                       : localIndex(d->halo, h->twinMoments[face] + i);
    }
    return nodes.count - 1;
}

// A wedge's thickness grows with the radius.
static SurfaceRule findSurfaceRule(const Discretisation *d, int surfaceFace)
{
    const Hybrid *h = d->data;
    const Space *space = &d->mesh->space;
    const int face = d->surfaceFace[surfaceFace];
    const FaceRule rule = ruleOfFace(d, face, h->quadrature);
    SurfaceRule result = {
        .nNodes = rule.nFunctions, .points = h->surfacePoints, .nPoints = rule.nPoints};
    for (int k = 0; k < rule.nFunctions; k++)
        result.nodes[k] = nodeOfFunction(nodesOfSurfaceFace(d, surfaceFace), k);
    memcpy(result.slopes, rule.slopes, sizeof rule.slopes);
    for (int i = 0; i < rule.nPoints; i++) {
        SurfacePoint *p = &h->surfacePoints[i];
        p->position = add(rule.origin, rule.points[i].offset);
        p->area = scale(!space->axisymmetric
                            ? 1
                            : magnitude(d->mesh->faceArea[face]) * radiusOf(space, p->position) /
                                  (rule.area * radiusOf(space, centreOf(&rule))),
                        rule.points[i].area);
        memcpy(p->shape, rule.points[i].phi, sizeof p->shape);
    }
    return result;
}

static Vector addMonomials(const Space *space, HybridCell cell, const Vector *coefficients,
                           int count, Vector position, Vector sum)
{
    double monomials[MOST_MONOMIALS];
    evaluateMonomials(space, principalCoordinates(cell.frame, position), monomials);
    for (int k = 0; k < count; k++)
        sum = addScaled(sum, monomials[k], coefficients[k]);
    return sum;
}

// Without the warp's function, which grows fast away from the face.
static Vector addFaceJump(const Discretisation *d, HybridCell cell, const Vector *u,
                          const Vector *coefficients, int count, int face, Vector position,
                          Vector sum)
{
    const Hybrid *h = d->data;
    const FaceRule rule = ruleOfFace(d, face, h->quadrature);
    const Vector offset = subtract(position, centreOf(&rule));
    int first = 0;
    while (first < cell.count &&
           cell.nodes[first] != nodesOfSide(d, cell.nodes[cell.count - 1], face).mean)
        first++;
    for (int k = 0; k < rule.nFunctions && k < d->mesh->space.nDimensions; k++)
        sum = addScaled(sum, k == 0 ? 1 : dot(rule.slopes[k], offset),
                        jumpOf(cell, u, coefficients, count, first + k));
    return sum;
}

// On a face, q is corrected to have the face's own mean and slopes. Where the face is held it takes
// no curvature from q, so that a clamp stays still.
static Vector displacementNear(const Discretisation *d, const Vector *u, int node, Vector position,
                               Tensor held)
{
    const Space *space = &d->mesh->space;
    const int index = cellOfNode(d, node);
    const HybridCell cell = hybridCell(d, index);
    Vector coefficients[MOST_MONOMIALS], values[2] = {0};
    findCoefficients(cell, u, coefficients);
    for (int i = 0; i < (trace(held) > 0 ? 2 : 1); i++) {
        const int count = i == 0 ? monomialCount(space) : space->nDimensions;
        values[i] = addMonomials(space, cell, coefficients, count, position, u[index]);
        if (node != index)
            values[i] = addFaceJump(d, cell, u, coefficients, count,
                                    d->surfaceFace[node - d->nCells], position, values[i]);
    }
    return add(values[0], apply(held, subtract(values[1], values[0])));
}

// With equal weights, ψ is orthonormal over the points.
static void fitCell(const Discretisation *d, int cell, int width, const double *atPoints,
                    double *value, Vector *slopes)
{
    const CellFrame *frame = hybridCell(d, cell).frame;
    const int count = d->pointStart[cell + 1] - d->pointStart[cell];
    const Vector toCentre = subtract(d->mesh->cellCentre[cell], frame->centroid);
    memset(value, 0, (size_t)width * sizeof *value);
    memset(slopes, 0, (size_t)width * sizeof *slopes);
    for (int p = 0; p < count; p++) {
        const Vector weight =
            apply(transpose(frame->axes),
                  principalCoordinates(frame, d->sites[d->pointStart[cell] + p].position));
        for (int i = 0; i < width; i++) {
            value[i] += (1 + dot(weight, toCentre)) * atPoints[p * width + i] / count;
            slopes[i] = addScaled(slopes[i], atPoints[p * width + i] / count, weight);
        }
    }
}

// The linear field nearest to the values at a face's corners has, for each corner, these moments.
static void addCornerTerms(const Discretisation *d, int face, const GlobalId *ids, Form *forms)
{
    const Hybrid *h = d->data;
    const PolyMesh *poly = d->mesh->poly;
    const FaceRule rule = ruleOfFace(d, face, h->quadrature);
    const int *corners = poly->facePoints + poly->faceStart[face],
              count = poly->faceStart[face + 1] - poly->faceStart[face], n = rule.nFunctions;
    const Dense normal = newDense(n, n), weights = newDense(n, count);
    for (int i = 0; i < count * n; i++) {
        const Vector offset = subtract(poly->points[corners[i / n]], centreOf(&rule));
        weights.values[i] = i % n == 0 ? 1 : dot(rule.slopes[i % n], offset);
    }
    for (int i = 0; i < count * n * n; i++)
        normal.values[i % (n * n)] +=
            *entryOf(weights, i % n, i / (n * n)) * *entryOf(weights, i / n % n, i / (n * n));
    const bool isFitted = factorise(normal);
    substituteForward(normal, weights);
    substituteBackward(normal, weights);
    for (int i = 0; isFitted && i < count * n; i++)
        addTerm(&forms[i % n], (Term){.node = ids[corners[i / n]], .value = weights.values[i]});
    release(normal.values);
    release(weights.values);
}

static Forms interpolateFromPoints(const Discretisation *d, const GlobalId *ids)
{
    const Hybrid *h = d->data;
    Forms forms = newForms();
    Form ofFace[MOST_FACE_NODES] = {0};
    for (int f = 0; f < d->mesh->poly->nFaces; f++) {
        const FaceNodes face = h->faces[f];
        // A cyclic face's nodes follow the corners of the side that numbered them.
        if (face.count == 0 || face.mean < forms.count || face.mean < sampleCount(d) ||
            face.mean >= d->nNodes ||
            magnitude(subtract(nodePosition(d, face.mean), d->mesh->faceCentre[f])) > 0)
            continue;
        while (forms.count < face.mean)
            pushForm(&forms, &(Form){0});
        addCornerTerms(d, f, ids, ofFace);
        for (int k = 0; k < face.count; k++)
            pushForm(&forms, &ofFace[k]);
    }
    for (int k = 0; k < MOST_FACE_NODES; k++)
        release(ofFace[k].terms);
    shareForms(d->halo, &forms);
    return forms;
}

const CellOperations hybridCellOperations = {listNodes,
                                             findShape,
                                             findSlopes,
                                             slopeOfScalar,
                                             addHybridLaplacian,
                                             stabiliseHybridCell,
                                             findHybridStiffness,
                                             integrateHybridStress,
                                             refineIntegrationPoints,
                                             findSurfaceRule,
                                             slopesOfFace,
                                             meanOfSide,
                                             pairSlopes,
                                             displacementNear,
                                             fitCell,
                                             interpolateFromPoints};
