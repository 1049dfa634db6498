#include "discretisation/cellCentred/cellCentred.h"

#include "core/memory.h"
#include "discretisation/cellCentred/faceGauss.h"
#include "discretisation/cellCentred/polynomials.h"
#include "discretisation/reconstruction.h"

static void addDifference(Variant *v, int from, int to, Vector weight)
{
    addTerm(&v->form, (Term){.node = idOf(v, to), .gradient = weight});
    addTerm(&v->form, (Term){.node = idOf(v, from), .gradient = scale(-1, weight)});
}

// A flux point as one of its two nodes sees it.
typedef struct {
    int point, other;
    double sign, otherWeight;
} View;

static View viewOf(const Discretisation *d, int incident)
{
    const FluxPoint *p = &d->flux[incident < 0 ? ~incident : incident];
    return incident < 0 ? (View){~incident, p->left, -1, p->leftWeight}
                        : (View){incident, p->right, 1, 1 - p->leftWeight};
}

// Σ S u_f/V, with Σ S x_f in place of V. The two are equal unless the faces are skewed, and only
// this is then exact for a linear field.
static void addGaussGradient(Variant *v, const Incidence *incidence, int cell)
{
    const Discretisation *d = v->d;
    Tensor moment = {0};
    if (v->cellFaces.start[cell + 1] - v->cellFaces.start[cell] == 4)
        refuseCell(v, cell,
                   "more than four faces round a cell for its Gauss gradient, or some motions gain "
                   "energy");
    for (int i = incidence->start[cell]; i < incidence->start[cell + 1]; i++) {
        const View view = viewOf(d, incidence->points[i]);
        const FluxPoint *p = &d->flux[view.point];
        moment = addOuter(moment, scale(view.otherWeight, p->area), p->delta);
    }
    const Tensor solver = inverseWithin(moment, d->mesh->space.projector);
    for (int i = incidence->start[cell]; i < incidence->start[cell + 1]; i++) {
        const View view = viewOf(d, incidence->points[i]);
        addDifference(v, cell, view.other,
                      apply(solver, scale(view.sign * view.otherWeight, d->flux[view.point].area)));
    }
}

static void findNodeForms(Variant *v, const Incidence *incidence, const Polynomials *fits)
{
    const Discretisation *d = v->d;
    for (int node = 0; node < d->nNodes; node++) {
        addTerm(&v->form, (Term){.node = idOf(v, node), .value = 1});
        if (node < d->nCells && fits)
            addPolynomialCellGradient(v, fits, node);
        else if (node < d->nCells && d->method.cellGradient == GAUSS)
            addGaussGradient(v, incidence, node);
        else
            for (int i = d->stencilStart[node]; i < d->stencilStart[node + 1]; i++)
                addDifference(v, node, d->stencil[i].node, d->stencil[i].weight);
        pushForm(&v->nodeForms, &v->form);
    }
    shareForms(d->halo, &v->nodeForms);
}

static Form sideForm(const Variant *v, int point, int side)
{
    return formOf(&v->nodeForms, side ? v->d->flux[point].right : v->d->flux[point].left);
}

// On the surface, only the cell has a gradient.
static double sideWeight(const Discretisation *d, int point, int side)
{
    const double left = point < d->firstSurface ? d->flux[point].leftWeight : 1;
    return side ? 1 - left : left;
}

static void addMeanGradient(Variant *v, int point)
{
    for (int side = 0; side < 2; side++)
        addBlend(&v->form, sideForm(v, point, side),
                 (Blend){.gradientByG = spherical(sideWeight(v->d, point, side))});
}

// u_N − u_P − (w G_P + (1 − w) G_N)·d
static void addJump(Variant *v, int point, double w)
{
    for (int side = 0; side < 2; side++)
        addBlend(&v->form, sideForm(v, point, side),
                 (Blend){.valueByU = side ? 1 : -1,
                         .valueByG = scale(side ? w - 1 : -w, v->d->flux[point].delta)});
}

void addCompactGradient(Variant *v, int point)
{
    addMeanGradient(v, point);
    addJump(v, point, sideWeight(v->d, point, 0));
}

// ∂G/∂x_k in each cell, from the neighbouring cells' gradients.
static Forms findCurvature(Variant *v, int k)
{
    const Discretisation *d = v->d;
    Forms curvature = newForms();
    for (int c = 0; c < d->nCells; c++) {
        const Tensor solver = slopeSolver(d, c);
        for (const StencilEntry *e = d->stencil + d->stencilStart[c];
             e < d->stencil + d->stencilStart[c + 1]; e++) {
            const double weight = e->isCell * slopeWeight(solver, e).c[k];
            addBlend(&v->form, formOf(&v->nodeForms, e->node),
                     (Blend){.gradientByG = spherical(weight)});
            addBlend(&v->form, formOf(&v->nodeForms, c),
                     (Blend){.gradientByG = spherical(-weight)});
        }
        pushForm(&curvature, &v->form);
    }
    shareForms(d->halo, &curvature);
    return curvature;
}

// On the surface, the jump by the trapezoidal rule ties the face's own displacement in.
static void addExtrapolatedGradient(Variant *v, const Forms *curvature, int point)
{
    const FluxPoint *p = &v->d->flux[point];
    const bool isInside = point < v->d->firstSurface;
    const double share = isInside ? 0.5 : 1;
    for (int side = 0; side <= isInside; side++) {
        const Vector reach = reachToFace(v->d, point, side);
        addBlend(&v->form, sideForm(v, point, side), (Blend){.gradientByG = spherical(share)});
        for (int k = 0; k < 3; k++)
            addBlend(&v->form, formOf(&curvature[k], side ? p->right : p->left),
                     (Blend){.gradientByG = spherical(share * reach.c[k]),
                             .valueByG = scale(isInside ? 0 : -0.5 * reach.c[k], p->delta)});
    }
    if (!isInside)
        addJump(v, point, 1);
}

// `factor` times the compact ∂u/∂n |S|, less `share` of the interpolated one, as a force.
static void addNormalFlux(const Variant *v, Form *form, int point, double factor, double share)
{
    const FluxPoint *p = &v->d->flux[point];
    const Vector byGradient = addScaled(scale(1 - share, p->area), -conductance(p), p->delta);
    for (int side = 0; side < 2; side++)
        addBlend(form, sideForm(v, point, side),
                 (Blend){.forceByU = (side ? factor : -factor) * conductance(p),
                         .forceByG = scale(factor * sideWeight(v->d, point, side), byGradient)});
}

// Its hoop term vanishes for a linear field in a wedge too.
static Forms findLaplacians(Variant *v, const Incidence *incidence)
{
    const Discretisation *d = v->d;
    Forms laplacians = newForms();
    for (int c = 0; c < d->nCells; c++) {
        for (int i = incidence->start[c]; i < incidence->start[c + 1]; i++) {
            const View view = viewOf(d, incidence->points[i]);
            const double factor = view.sign / d->mesh->volume[c];
            if (view.point < d->nFacePoints)
                addNormalFlux(v, &v->form, view.point, factor, 0);
            else
                addBlend(&v->form, formOf(&v->nodeForms, c),
                         (Blend){.forceByG = scale(factor, d->flux[view.point].area)});
        }
        pushForm(&laplacians, &v->form);
    }
    shareForms(d->halo, &laplacians);
    return laplacians;
}

static void addStabiliser(const Variant *v, Form *form, const Forms *laplacians, int point)
{
    const Method *method = &v->d->method;
    const FluxPoint *p = &v->d->flux[point];
    if (method->stabilisation == RHIE_CHOW)
        addNormalFlux(v, form, point, method->scaleFactor, 1);
    for (int side = 0; side < 2; side++) {
        const double factor = (side ? 1 : -1) * method->scaleFactor * magnitude(p->area),
                     upwind = factor / (2 * magnitude(p->delta));
        if (method->stabilisation == JAMESON)
            addForm(form, -factor * magnitude(p->delta),
                    formOf(laplacians, side ? p->right : p->left));
        if (method->stabilisation == UPWIND)
            addBlend(form, sideForm(v, point, side),
                     (Blend){.forceByU = upwind,
                             .forceByG = scale(upwind, reachToFace(v->d, point, side))});
    }
}

// What a face gradient needs beyond the nodes' own forms.
typedef struct {
    Polynomials *fits;
    Forms curvature[3], atPoints, laplacians;
} Aids;

static void addFaceGradient(Variant *v, const Aids *aids, int point)
{
    const Discretisation *d = v->d;
    const FaceGradient kind = d->method.faceGradient;
    if (point >= d->nFacePoints || (kind == INTERPOLATED && point < d->firstSurface)) {
        addMeanGradient(v, point);
    } else if (kind == DAMPED) {
        addMeanGradient(v, point);
        addJump(v, point, point < d->firstSurface ? 0.5 : 1);
    } else if (kind == EXTRAPOLATED) {
        addExtrapolatedGradient(v, aids->curvature, point);
    } else if (kind == FACE_GAUSS) {
        addFaceGaussGradient(v, &aids->atPoints, point);
    } else {
        addCompactGradient(v, point);
    }
}

static void addFacePoints(Variant *v, const Aids *aids)
{
    const Discretisation *d = v->d;
    Form stabiliser = {0};
    for (int point = 0; point < d->nFlux; point++) {
        stabiliser.count = 0;
        if (point < d->firstSurface)
            addStabiliser(v, &stabiliser, &aids->laplacians, point);
        if (aids->fits && point < d->nFacePoints) {
            addPolynomialPoints(v, aids->fits, point, stabiliser);
            continue;
        }
        addForm(&v->form, 1, stabiliser);
        addFaceGradient(v, aids, point);
        addPoint(v, likePlainPoint(v, point));
    }
    release(stabiliser.terms);
}

void buildCellCentred(Variant *v)
{
    const Method *method = &v->d->method;
    const Incidence incidence = findIncidence(v->d);
    Aids aids = {.fits = isPolynomial(method) ? fitPolynomials(v) : NULL};
    findNodeForms(v, &incidence, aids.fits);
    for (int k = 0; k < 3; k++)
        aids.curvature[k] = method->faceGradient == EXTRAPOLATED ? findCurvature(v, k) : newForms();
    aids.atPoints = method->faceGradient == FACE_GAUSS ? interpolateToPoints(v) : newForms();
    aids.laplacians = method->stabilisation == JAMESON ? findLaplacians(v, &incidence) : newForms();
    addFacePoints(v, &aids);
    for (int k = 0; k < 3; k++)
        releaseForms(aids.curvature[k]);
    releaseForms(aids.atPoints);
    releaseForms(aids.laplacians);
    releasePolynomials(aids.fits);
    release(incidence.start);
    release(incidence.points);
}
