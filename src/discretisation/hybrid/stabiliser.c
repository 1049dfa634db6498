#include "discretisation/hybrid/stabiliser.h"

#include "discretisation/hybrid/hybrid.h"

// β and γ. Halving β moves no result by over 3%. γ keeps G a gradient, which thin cells need when
// they turn far.
static const double jumpFactor = 20, curlFactor = 30;

typedef struct {
    HybridCell cell;
    bool isFiniteStrain;
    Tensor F;
    Vector *jumps, *trials; // j, and m S e, for each node
    double work, stress;    // e·m S e, and its von Mises stress
    double kept;            // the share of the trial forces that yielding leaves
} Resistance;

static Vector elasticJump(const Resistance *r, const Stabiliser *stabiliser, int i)
{
    const Vector turned = apply(transpose(r->F), r->jumps[i]);
    return stabiliser->oldSlips ? subtract(turned, stabiliser->oldSlips[i]) : turned;
}

// The energy of a von Mises stress σ is σ² V/(3m), since m = 2μ.
KERNEL static Resistance findResistance(const Discretisation *d, int index, const Vector *u,
                                        const Stabiliser *stabiliser)
{
    const HybridCell cell = hybridCell(d, index);
    Vector *spare = ((const Hybrid *)d->data)->spare, coefficients[MOST_MONOMIALS];
    Resistance r = {cell, d->finiteStrain,
                    d->finiteStrain ? deformation(meanGradientOf(cell, u)) : spherical(1), spare,
                    .trials = spare + cell.count};
    Tensor curl[MOST_MODES] = {0};
    findCoefficients(cell, u, coefficients);
    for (int i = 0; i < cell.count; i++) {
        r.jumps[i] = jumpOf(cell, u, coefficients, MOST_MONOMIALS, i);
        r.trials[i] = elasticJump(&r, stabiliser, i);
        for (int m = 0; m < MOST_MODES; m++)
            curl[m] = addOuter(curl[m], r.trials[i], cell.shapes[i].gradient[m]);
    }
    for (int i = 0; i < cell.count; i++) {
        const Vector e = r.trials[i];
        r.trials[i] = scale(
            stabiliser->modulus,
            addScaled(scale(curlFactor * cell.frame->volume, workConjugate(curl, &cell.shapes[i])),
                      jumpFactor * cell.shapes[i].area, apply(cell.frame->jumpWeight, e)));
        r.work += dot(e, r.trials[i]);
    }
    r.stress = sqrt(1.5 * stabiliser->modulus * fmax(r.work, 0) / cell.frame->volume);
    r.kept =
        r.stress > stabiliser->strength
            ? stabiliser->hardening + (1 - stabiliser->hardening) * stabiliser->strength / r.stress
            : 1;
    return r;
}

// ∂/∂u of Σ trial·Fᵀj. A force that resists a jump acts on its node, and back through q and F on
// all the others.
KERNEL static const Vector *passTrialsToNodes(const Resistance *r)
{
    const HybridCell cell = r->cell;
    Vector onMonomials[MOST_MONOMIALS] = {0}, onMean = {0}, *work = r->trials + cell.count;
    Tensor onF = {0};
    for (int i = 0; i < cell.count; i++) {
        work[i] = apply(r->F, r->trials[i]);
        onMean = addScaled(onMean, cell.shapes[i].mean, work[i]);
        for (int k = 0; k < MOST_MONOMIALS; k++)
            onMonomials[k] = addScaled(onMonomials[k], cell.shapes[i].trace[k], work[i]);
        if (r->isFiniteStrain)
            onF = addOuter(onF, r->jumps[i], r->trials[i]);
    }
    work[cell.count - 1] = subtract(work[cell.count - 1], onMean);
    for (int i = 0; i < cell.count; i++) {
        work[i] = add(work[i], apply(onF, cell.shapes[i].gradient[0]));
        for (int k = 0; k < MOST_MONOMIALS; k++)
            work[i] = addScaled(work[i], -cell.shapes[i].coefficient[k], onMonomials[k]);
    }
    return work;
}

double stabiliseHybridCell(const Discretisation *d, int index, const Vector *u,
                           const Stabiliser *stabiliser, Vector *slips, Vector *forces)
{
    const Resistance r = findResistance(d, index, u, stabiliser);
    const Vector *work = passTrialsToNodes(&r);
    for (int i = 0; i < r.cell.count; i++) {
        forces[r.cell.nodes[i]] = addScaled(forces[r.cell.nodes[i]], -r.kept, work[i]);
        if (stabiliser->oldSlips)
            slips[i] =
                addScaled(stabiliser->oldSlips[i], 1 - r.kept, elasticJump(&r, stabiliser, i));
    }
    return r.kept * r.stress;
}

// Each node's jump, as a row over the nodes.
KERNEL static Dense findJumps(HybridCell cell, double **room)
{
    const Dense jumps = takeDense(room, cell.count, cell.count);
    for (int b = 0; b < cell.count; b++)
        for (int a = 0; a < cell.count; a++) {
            double value = (a == b) - (b == cell.count - 1) * cell.shapes[a].mean;
            for (int k = 0; k < MOST_MONOMIALS; k++)
                value -= cell.shapes[a].trace[k] * cell.shapes[b].coefficient[k];
            *entryOf(jumps, a, b) = value;
        }
    return jumps;
}

// The parts of S, between the nodes' displacements: S = weighted M̂/h + curlsᵀ curls.
typedef struct {
    Dense jumps, gradients, curls, weighted;
} Parts;

static Parts findParts(HybridCell cell, double **room)
{
    const int count = cell.count;
    Parts parts = {.jumps = findJumps(cell, room)};
    parts.gradients = takeDense(room, 3 * MOST_MODES, count);
    parts.curls = takeDense(room, 3 * MOST_MODES, count);
    parts.weighted = takeDense(room, count, count);
    for (int a = 0; a < count; a++) {
        memcpy(entryOf(parts.gradients, 0, a), cell.shapes[a].gradient,
               sizeof cell.shapes->gradient);
        for (int b = 0; b < count; b++)
            *entryOf(parts.weighted, b, a) = cell.shapes[b].area * *entryOf(parts.jumps, b, a);
    }
    addProduct(parts.curls, 1, parts.gradients, parts.jumps);
    return parts;
}

// With F held.
KERNEL static void addJumpPart(const Space *space, const Resistance *r, const Parts *parts,
                               double modulus, double *room, Dense stiffness)
{
    const int count = r->cell.count, n = space->nDimensions;
    const Dense ofJumps = takeDense(&room, count, count), ofCurls = takeDense(&room, count, count);
    const Tensor jumpWeight = inBasis(space, pushForward(r->F, r->cell.frame->jumpWeight)),
                 curlWeight = inBasis(space, product(r->F, transpose(r->F)));
    addTransposedProduct(ofCurls, modulus * curlFactor * r->cell.frame->volume, parts->curls,
                         parts->curls);
    addTransposedProduct(ofJumps, modulus * jumpFactor, parts->jumps, parts->weighted);
    for (int i = 0; i < n; i++)
        for (int k = 0; k < n; k++)
            for (int b = 0; b < count; b++)
                for (int a = 0; a < count; a++)
                    *entryOf(stiffness, n * a + i, n * b + k) +=
                        jumpWeight.c[i][k] * *entryOf(ofJumps, a, b) +
                        curlWeight.c[i][k] * *entryOf(ofCurls, a, b);
}

// For each node b, sums over the nodes a of ∂j_a/∂u_b times: the two parts of S j, and the force.
typedef struct {
    Vector ofCurl, ofJump, force;
} NodeSums;

// Sets those, and the same two parts of Σ j ⊗ S j.
static void sumOverJumps(const Resistance *r, const Parts *parts, double modulus, NodeSums *sums,
                         Tensor *ofCurl, Tensor *ofJump)
{
    const HybridCell cell = r->cell;
    Tensor curl[MOST_MODES] = {0};
    for (int a = 0; a < cell.count; a++)
        for (int m = 0; m < MOST_MODES; m++)
            curl[m] = addOuter(curl[m], r->jumps[a], cell.shapes[a].gradient[m]);
    for (int a = 0; a < cell.count; a++) {
        const NodeSums own = {
            scale(modulus * curlFactor * cell.frame->volume, workConjugate(curl, &cell.shapes[a])),
            scale(modulus * jumpFactor * cell.shapes[a].area, r->jumps[a]),
            scale(r->kept, r->trials[a])};
        *ofCurl = addOuter(*ofCurl, r->jumps[a], own.ofCurl);
        *ofJump = addOuter(*ofJump, r->jumps[a], own.ofJump);
        for (int b = 0; b < cell.count; b++) {
            const double share = *entryOf(parts->jumps, a, b);
            sums[b] = (NodeSums){addScaled(sums[b].ofCurl, share, own.ofCurl),
                                 addScaled(sums[b].ofJump, share, own.ofJump),
                                 addScaled(sums[b].force, share, own.force)};
        }
    }
}

// From δF = Σ δu ⊗ g. It is one half, for a pair of nodes, and its transpose.
KERNEL static void addTurningPart(const Space *space, const Resistance *r, const Parts *parts,
                                  double modulus, double *room, Dense stiffness)
{
    const HybridCell cell = r->cell;
    const int n = space->nDimensions;
    NodeSums *sums = (NodeSums *)takeDense(&room, 9, cell.count).values;
    Tensor ofCurl = {0}, ofJump = {0};
    sumOverJumps(r, parts, modulus, sums, &ofCurl, &ofJump);
    for (int c = 0; c < cell.count; c++) {
        const Vector g = cell.shapes[c].gradient[0], weighted = apply(cell.frame->jumpWeight, g),
                     turned = apply(r->F, g), turnedWeighted = apply(r->F, weighted);
        for (int b = 0; b < cell.count; b++) {
            const Vector other = cell.shapes[b].gradient[0];
            Tensor block = addOuter(outer(turned, sums[b].ofCurl), turnedWeighted, sums[b].ofJump);
            block = tensorAddScaled(tensorAddScaled(block, dot(other, g) / 2, ofCurl),
                                    dot(other, weighted) / 2, ofJump);
            block = inBasis(space, addSpherical(block, dot(sums[b].force, g)));
            for (int i = 0; i < n; i++)
                for (int k = 0; k < n; k++) {
                    *entryOf(stiffness, n * b + i, n * c + k) += block.c[i][k];
                    *entryOf(stiffness, n * c + k, n * b + i) += block.c[i][k];
                }
        }
    }
}

// Along its own flow, only the hardening is left.
static void subtractFlow(const Space *space, const Resistance *r, double hardening, double *room,
                         Dense stiffness)
{
    const int n = space->nDimensions;
    const Vector *work = passTrialsToNodes(r);
    const Dense flow = takeDense(&room, 1, stiffness.nColumns);
    for (int i = 0; i < flow.nColumns; i++)
        flow.values[i] = dot(work[i / n], space->basis[i % n]);
    addTransposedProduct(stiffness, (hardening - r->kept) / r->work, flow, flow);
}

void addStabiliserStiffness(const Discretisation *d, int index, const Vector *u,
                            const Stabiliser *stabiliser, double *room, Dense stiffness)
{
    const Space *space = &d->mesh->space;
    const Resistance r = findResistance(d, index, u, stabiliser);
    const Parts parts = findParts(r.cell, &room);
    addJumpPart(space, &r, &parts, r.kept * stabiliser->modulus, room, stiffness);
    if (r.isFiniteStrain)
        addTurningPart(space, &r, &parts, r.kept * stabiliser->modulus, room, stiffness);
    if (r.kept < 1)
        subtractFlow(space, &r, stabiliser->hardening, room, stiffness);
}

// M̂/h becomes the mean of its principal values.
void addScalarStabiliser(const Discretisation *d, int index, double *room, Dense matrix)
{
    const HybridCell cell = hybridCell(d, index);
    const Parts parts = findParts(cell, &room);
    addTransposedProduct(matrix,
                         jumpFactor * trace(cell.frame->jumpWeight) / d->mesh->space.nDimensions,
                         parts.jumps, parts.weighted);
}
