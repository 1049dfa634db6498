#include "discretisation/blockRow.h"

#include "core/memory.h"

void growRow(BlockRow *row)
{
    row->room = 2 * row->room + 32;
    row->nodes = reserve(row->nodes, (size_t)row->room, sizeof *row->nodes);
    row->blocks = reserve(row->blocks, (size_t)row->room, sizeof *row->blocks);
}

void clearRow(BlockRow *row)
{
    for (int k = 0; k < row->count; k++)
        row->slot[row->nodes[k]] = 0;
    row->count = 0;
}

// A node's gradient enters Ḡ with `share`, and the jump through its product with `reach`.
static void addNodeDerivatives(const Discretisation *d, int node, const ForceTangent *tangent,
                               double share, Tensor byJump, Vector reach, BlockRow *row)
{
    // Each tensor's first eight numbers fill one register.
    Lanes columns[3], sum = {0};
    double corners[3], cornerSum = 0;
    FOR_EACH_AXIS (l) {
        columns[l] =
            share * *(const Lanes *)&tangent->byColumn[l] - reach.c[l] * *(const Lanes *)&byJump;
        corners[l] = share * tangent->byColumn[l].c[2][2] - reach.c[l] * byJump.c[2][2];
    }
    for (int i = d->stencilStart[node], end = d->stencilStart[node + 1]; i <= end; i++) {
        Lanes block = -sum;
        double corner = -cornerSum;
        if (i < end) {
            const double *w = d->stencil[i].weight.c;
            sum += block = w[0] * columns[0] + w[1] * columns[1] + w[2] * columns[2];
            cornerSum += corner = w[0] * corners[0] + w[1] * corners[1] + w[2] * corners[2];
        }
        Tensor *uu = &blockOf(row, i < end ? d->stencil[i].node : node)->uu;
        *(Lanes *)uu += block;
        uu->c[2][2] += corner;
    }
}

static void addFormDerivatives(const Discretisation *d, Form form, const ForceTangent *tangent,
                               Tensor byValue, double factor, BlockRow *row)
{
    for (const Term *t = form.terms; t < form.terms + form.count; t++) {
        const Tensor block = tensorAddScaled(tangentAlong(tangent, t->gradient), t->value, byValue);
        addToRow(row, (int)t->node, factor,
                 t->axis ? product(block, axisProjector(d, t->axis)) : block);
    }
}

void addGradientDerivatives(const Discretisation *d, int node, const ForceTangent *tangent,
                            double factor, BlockRow *row)
{
    if (d->usesForms)
        addFormDerivatives(d, formOf(&d->nodeForms, node), tangent, (Tensor){0}, factor, row);
    else
        addNodeDerivatives(d, node, tangent, factor, (Tensor){0}, (Vector){0}, row);
}

void addStabiliserDerivatives(const Discretisation *d, int point, double factor, BlockRow *row)
{
    const Form form = d->pointForms[point];
    for (const Term *t = form.terms; t < form.terms + form.count; t++)
        if (t->force != 0)
            addToRow(row, (int)t->node, factor * t->force, spherical(1));
}

// On a roller, the normal row of Ḡ is the face's own in place of the cell's.
static void addRollerDerivatives(const Discretisation *d, const FluxPoint *p,
                                 const ForceTangent *tangent, double factor, BlockRow *row)
{
    const Vector n = unit(p->area);
    ForceTangent normalRow;
    FOR_EACH_AXIS (l)
        normalRow.byColumn[l] = outer(apply(tangent->byColumn[l], n), n);
    addGradientDerivatives(d, p->right, &normalRow, factor, row);
    addGradientDerivatives(d, p->left, &normalRow, -factor, row);
}

static void addDampedDerivatives(const Discretisation *d, int point, const PointTangent *tangents,
                                 double factor, BlockRow *row)
{
    const ForceTangent *tangent = &tangents->byMean;
    const FluxPoint *p = &d->flux[point];
    const bool inside = point < d->firstSurface;
    const Tensor byJump = tensorScale(factor, tangents->byJump);
    const Vector reach = scale(inside ? 0.5 : 1, p->delta);
    addNodeDerivatives(d, p->left, tangent, factor * (inside ? p->leftWeight : 1), byJump, reach,
                       row);
    if (inside)
        addNodeDerivatives(d, p->right, tangent, factor * (1 - p->leftWeight), byJump, reach, row);
    if (p->isRoller)
        addRollerDerivatives(d, p, tangent, factor, row);
    addToRow(row, p->right, 1, byJump);
    addToRow(row, p->left, -1, byJump);
}

KERNEL void addForceDerivatives(const Discretisation *d, int point, const PointTangent *tangents,
                                double factor, BlockRow *row)
{
    const ForceTangent *tangent = &tangents->byMean;
    const FluxPoint *p = &d->flux[point];
    const Space *space = &d->mesh->space;
    if (d->usesForms)
        addFormDerivatives(d, d->pointForms[point], tangent, tangents->byJump, factor, row);
    else
        addDampedDerivatives(d, point, tangents, factor, row);
    if (!space->axisymmetric)
        return;
    const Tensor byHoop = outer(apply(tangentAlong(tangent, space->basis[2]), space->basis[2]),
                                scale(factor / radiusAtPoint(d, p), space->basis[0]));
    addToRow(row, p->left, p->leftWeight, byHoop);
    addToRow(row, p->right, 1 - p->leftWeight, byHoop);
}

static void addToScalarRow(BlockRow *row, int node, Vector change)
{
    Block *block = blockOf(row, node);
    block->pu = add(block->pu, change);
}

void addDilationDerivatives(const Discretisation *d, int cell, Tensor tangent, BlockRow *row)
{
    const Space *space = &d->mesh->space;
    Vector own = space->axisymmetric ? scale(dot(space->basis[2], apply(tangent, space->basis[2])) /
                                                 radiusOf(space, d->mesh->cellCentre[cell]),
                                             space->basis[0])
                                     : (Vector){0};
    const Form form = d->usesForms ? formOf(&d->nodeForms, cell) : (Form){0};
    for (const Term *t = form.terms; t < form.terms + form.count; t++)
        addToScalarRow(row, (int)t->node, apply(tangent, t->gradient));
    for (const StencilEntry *entry = d->stencil + d->stencilStart[cell];
         !d->usesForms && entry < d->stencil + d->stencilStart[cell + 1]; entry++) {
        addToScalarRow(row, entry->node, apply(tangent, entry->weight));
        own = subtract(own, apply(tangent, entry->weight));
    }
    addToScalarRow(row, cell, own);
}

void addSlopeDerivatives(const Discretisation *d, int node, Vector reach, BlockRow *row)
{
    for (const StencilEntry *entry = d->stencil + d->stencilStart[node];
         entry < d->stencil + d->stencilStart[node + 1]; entry++) {
        blockOf(row, entry->node)->pp += dot(entry->weight, reach);
        blockOf(row, node)->pp -= dot(entry->weight, reach);
    }
}
