#include "discretisation/hybrid/cellPolynomials.h"

void evaluateMonomials(const Space *space, Vector xi, double *values)
{
    const int n = space->nDimensions;
    for (int i = 0, k = n; i < n; i++) {
        values[i] = xi.c[i];
        for (int j = i; j < n; j++)
            values[k++] = xi.c[i] * xi.c[j] - (i == j);
    }
}

double shapeValue(const Space *space, const NodeShape *shape, const double *monomials)
{
    double value = shape->area == 0;
    for (int k = 0; k < monomialCount(space); k++)
        value += shape->coefficient[k] * monomials[k];
    return value;
}

static _Noreturn void refuseTangledCell(const Mesh *mesh, int cell)
{
    failAt((Place){mesh->poly->folder, 0},
           "part of the cell at %s is inside out: the mesh is tangled there. Run checkMesh",
           vectorText(mesh->cellCentre[cell]));
}

// By Gauss's theorem: in n dimensions, div(r f) = (n + k) f for an f of degree k in r.
static double measureCell(const Space *space, const CellSide *sides, int nSides, Vector *centroid,
                          Tensor *spread)
{
    const double n = space->nDimensions;
    double volume = 0;
    Vector first = {0};
    Tensor second = {0};
    for (const CellSide *side = sides; side < sides + nSides; side++) {
        const Vector reach = inSpace(space, subtract(side->rule.origin, *centroid));
        for (int i = 0; i < side->rule.nPoints; i++) {
            const Vector r = add(reach, side->rule.points[i].offset);
            const double flux = side->sign * dot(r, side->rule.points[i].area);
            volume += flux / n;
            first = addScaled(first, flux / (n + 1), r);
            second = addOuter(second, scale(flux / (n + 2), r), r);
        }
    }
    const Vector shift = scale(1 / volume, first);
    *centroid = add(*centroid, shift);
    *spread = addOuter(tensorScale(1 / volume, second), scale(-1, shift), shift);
    return volume;
}

// `volume` is that of the section, in a wedge.
static CellFrame findFrame(const Mesh *mesh, int cell, const CellSide *sides, int nSides)
{
    const int n = mesh->space.nDimensions;
    CellFrame frame = {.centroid = mesh->cellCentre[cell]};
    Tensor spread;
    frame.volume = measureCell(&mesh->space, sides, nSides, &frame.centroid, &spread);
    if (!(frame.volume > 0))
        refuseTangledCell(mesh, cell);
    Tensor axes = spread;
    double squares[3];
    symmetricEigen(3, (double *)&axes, squares);
    if (!(squares[3 - n] > 1e-14 * squares[2]))
        refuseTangledCell(mesh, cell);
    for (int i = 0; i < n; i++)
        frame.axes = addOuter(frame.axes, axisVector(i),
                              scale(1 / sqrt(squares[2 - i]), rowOf(axes, 2 - i)));
    frame.jumpWeight = tensorScale(1 / (squares[2] * sqrt(12 * squares[2])), spread);
    return frame;
}

KERNEL static void integrateSide(const Space *space, const CellFrame *frame, const CellSide *side,
                                 NodeShape *shapes)
{
    const FaceRule *rule = &side->rule;
    const Vector reach = subtract(rule->origin, frame->centroid);
    for (int k = 0; k < rule->nFunctions; k++)
        shapes[k] = (NodeShape){.mean = k == 0, .area = rule->area};
    for (const QuadraturePoint *p = rule->points; p < rule->points + rule->nPoints; p++) {
        const Vector xi = apply(frame->axes, add(reach, p->offset)),
                     area = scale(side->sign / frame->volume, p->area);
        double monomials[MOST_MONOMIALS] = {0};
        evaluateMonomials(space, xi, monomials);
        for (int k = 0; k < rule->nFunctions; k++) {
            for (int m = 0; m < MOST_MODES; m++)
                shapes[k].gradient[m] =
                    addScaled(shapes[k].gradient[m], p->phi[k] * (m ? xi.c[m - 1] : 1), area);
            for (int j = 0; j < MOST_MONOMIALS; j++)
                shapes[k].trace[j] += p->share * p->phi[k] * monomials[j];
        }
    }
}

// By least squares against the G of each monomial's own nodal values. That is its gradient only if
// the faces are flat, and this way q is exact for a quadratic on warped ones too.
static bool fitQuadratic(const Space *space, NodeShape *shapes, int nShapes)
{
    enum { SIZE = 3 * MOST_MODES };
    const int count = monomialCount(space);
    double ofMonomials[SIZE * MOST_MONOMIALS] = {0}, normal[MOST_MONOMIALS * MOST_MONOMIALS] = {0},
                              solver[MOST_MONOMIALS * SIZE];
    const Dense A = {ofMonomials, SIZE, count}, N = {normal, count, count},
                X = {solver, count, SIZE};
    for (const NodeShape *s = shapes; s < shapes + nShapes; s++)
        for (int k = 0; k < count; k++)
            for (int i = 0; i < SIZE; i++)
                *entryOf(A, i, k) += s->trace[k] * s->gradient[i / 3].c[i % 3];
    addTransposedProduct(N, 1, A, A);
    if (!factorise(N))
        return false;
    for (int i = 0; i < SIZE * count; i++)
        solver[i] = *entryOf(A, i / count, i % count);
    substituteForward(N, X);
    substituteBackward(N, X);
    for (NodeShape *s = shapes; s < shapes + nShapes; s++)
        for (int i = 0; i < SIZE; i++)
            for (int k = 0; k < count; k++)
                s->coefficient[k] += *entryOf(X, k, i) * s->gradient[i / 3].c[i % 3];
    return true;
}

CellFrame shapeCell(const Mesh *mesh, int cell, const CellSide *sides, int nSides,
                    NodeShape *shapes)
{
    CellFrame frame = findFrame(mesh, cell, sides, nSides);
    int count = 0;
    for (const CellSide *side = sides; side < sides + nSides; count += side++->rule.nFunctions)
        integrateSide(&mesh->space, &frame, side, shapes + count);
    // −∇ψ, as the sum that leaves a translation with no gradient at all.
    NodeShape *own = &shapes[count];
    *own = (NodeShape){.mean = 1};
    for (const NodeShape *s = shapes; s < own; s++)
        for (int m = 0; m < MOST_MODES; m++)
            own->gradient[m] = addScaled(own->gradient[m], -s->mean, s->gradient[m]);
    if (!fitQuadratic(&mesh->space, shapes, count + 1))
        refuseTangledCell(mesh, cell);
    if (!mesh->space.axisymmetric)
        return frame;
    for (NodeShape *s = shapes; s < own; s++)
        s->area *= mesh->volume[cell] / frame.volume;
    frame.volume = mesh->volume[cell];
    return frame;
}

void fitHoopStrain(const Space *space, const CellFrame *frame, const Site *sites, int nSites,
                   NodeShape *shapes, int nShapes)
{
    Tensor gram = {0};
    for (const Site *site = sites; site < sites + nSites; site++) {
        const Vector xi = principalCoordinates(frame, site->position),
                     psi = {{1, xi.c[0], xi.c[1]}};
        gram = addOuter(gram, scale(site->volume, psi), psi);
    }
    for (const Site *site = sites; site < sites + nSites; site++) {
        const Vector xi = principalCoordinates(frame, site->position),
                     weights = scale(site->volume / radiusOf(space, site->position),
                                     apply(inverse(gram), (Vector){{1, xi.c[0], xi.c[1]}}));
        double monomials[MOST_MONOMIALS] = {0};
        evaluateMonomials(space, xi, monomials);
        for (NodeShape *s = shapes; s < shapes + nShapes; s++)
            for (int m = 0; m < 3; m++)
                s->hoop[m] += weights.c[m] * shapeValue(space, s, monomials);
    }
}
