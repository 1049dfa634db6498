#include "solid/cells/cellInterfaces.h"

// Where a constraint's weights and derivatives start.
static Constraint startOf(const Constraints *constraints, int index)
{
    return index > 0 ? constraints->list[index - 1] : (Constraint){0};
}

// Among a cell's nodes; their number if it is not there.
static int placeOf(const CellInterfaces *c, int cell, GlobalId id)
{
    const int node = localIndex(c->halo, id), *start = c->nodes.start + cell;
    int place = 0;
    while (*start + place < start[1] && c->nodes.items[*start + place] != node)
        place++;
    return place;
}

static void enterNode(CellInterfaces *c, int cell, GlobalId id)
{
    int *start = c->nodes.start + cell;
    if (placeOf(c, cell, id) == start[1] - *start)
        APPEND(c->nodes.items, start[1], localIndex(c->halo, id));
}

static void listTouchedNodes(const Discretisation *d, CellInterfaces *c, int cell)
{
    const int *nodes = NULL, count = d->operations->cells->listNodes(d, cell, &nodes);
    c->nodes.start[cell + 1] = c->nodes.start[cell];
    for (int i = 0; i < count; i++)
        APPEND(c->nodes.items, c->nodes.start[cell + 1],
               localIndex(c->halo, globalId(d->halo, nodes[i])));
    for (int g = c->latest[cell] - 1; g >= 0; g = c->earlier[g] - 1) {
        const Constraint start = startOf(&c->constraints, g), *end = &c->constraints.list[g];
        for (int i = start.weightEnd; i < end->weightEnd; i++)
            enterNode(c, cell, c->constraints.weights[i].node);
        for (int i = start.derivativeEnd; i < end->derivativeEnd; i++)
            enterNode(c, cell, c->constraints.derivatives[i].node);
    }
}

CellInterfaces *findCellInterfaces(const Solid *solid)
{
    const Discretisation *d = solid->d;
    CellInterfaces *c = NEW(CellInterfaces, 1);
    c->constraints = lineariseConstraints(solid);
    c->latest = NEW(int, d->nCells);
    c->earlier = NEW(int, c->constraints.count);
    for (int g = 0; g < c->constraints.count; g++) {
        int *latest = &c->latest[d->surfaceCell[c->constraints.list[g].mean]];
        c->earlier[g] = *latest;
        *latest = g + 1;
    }
    c->halo = haloOfConstraints(solid, &c->constraints);
    c->nodes = (Lists){NEW(int, d->nCells + 1), NEW(int, 0)};
    for (int cell = 0; cell < d->nCells; cell++)
        listTouchedNodes(d, c, cell);
    c->drag = solid->bodies.areHeldByMass ? 0 : findDrag(solid);
    return c;
}

static int placeOfSupport(const CellInterfaces *c, const CellMatrix *m, int support)
{
    return placeOf(c, m->cell, globalId(m->solid->d->halo, m->solid->d->nCells + support));
}

// Adds `factor` times the rows of one of the cell's nodes. Those are ∂multiplier/∂unknowns.
static void addRowsOf(const CellMatrix *m, Dense rows, int place, Tensor factor, Dense sum)
{
    const Tensor turned = inBasis(&m->solid->mesh->space, factor);
    for (int column = 0; column < sum.nColumns; column++)
        for (int i = 0; i < sum.nRows; i++)
            for (int k = 0; k < sum.nRows; k++)
                *entryOf(sum, i, column) +=
                    turned.c[i][k] * *entryOf(rows, m->size * place + k, column);
}

// ∂force/∂unknowns, from the matrix as it was with no constraint.
static Dense findDerivative(const CellInterfaces *c, const CellMatrix *m, Dense before, int index)
{
    const Space *space = &m->solid->mesh->space;
    const Constraint *constraint = &c->constraints.list[index];
    const int n = space->nDimensions;
    const Dense sum = newDense(n, m->values.nColumns);
    addRowsOf(m, before, placeOfSupport(c, m, constraint->face), constraint->byMultiplier, sum);
    for (int t = startOf(&c->constraints, index).derivativeEnd; t < constraint->derivativeEnd;
         t++) {
        const ConstraintDerivative *term = &c->constraints.derivatives[t];
        const Tensor block = inBasis(space, term->byU);
        const int place = placeOf(c, m->cell, term->node);
        if (term->isByMultiplier)
            addRowsOf(m, before, place, term->byU, sum);
        for (int i = 0; !term->isByMultiplier && i < n * n; i++)
            *entryOf(sum, i / n, m->size * place + i % n) += block.c[i / n][i % n];
    }
    return sum;
}

static void addToRows(const CellMatrix *m, int place, double factor, Dense derivative)
{
    for (int column = 0; column < derivative.nColumns; column++)
        for (int i = 0; i < derivative.nRows; i++)
            *entryOf(m->values, m->size * place + i, column) +=
                factor * *entryOf(derivative, i, column);
}

// A trace of stiffness keeps the matrix regular where open faces leave a fragment, or a hinge.
static void steady(const CellInterfaces *c, const CellMatrix *m)
{
    const Solid *solid = m->solid;
    const Discretisation *d = solid->d;
    const bool isFloating = solid->interfaces->isFloating[solid->bodies.ofCell[m->cell]];
    for (int a = 0; a < m->nOwn; a++) {
        const int node = m->nodes[a];
        const double least = 1e-11 * solid->scales.stiffness[node],
                     drag =
                         linearValueOf(d, node).mean * c->drag * d->mesh->volume[m->cell] / m->nOwn;
        if (isFloating || isLoose(d, node))
            addCellMatrixBlock(m, a, a, fmax(isFloating * drag, least), d->mesh->space.projector);
    }
}

void addInterfaceTerms(const CellInterfaces *interfaces, const CellMatrix *m)
{
    const Constraints *constraints = &interfaces->constraints;
    Dense before = m->values;
    before.values = interfaces->latest[m->cell] == 0
                        ? NULL
                        : duplicate(before.values, (size_t)before.nRows * (size_t)before.nColumns,
                                    sizeof(double));
    for (int g = interfaces->latest[m->cell] - 1; g >= 0; g = interfaces->earlier[g] - 1) {
        const Dense derivative = findDerivative(interfaces, m, before, g);
        addToRows(m, placeOfSupport(interfaces, m, constraints->list[g].face), -1, derivative);
        for (int i = startOf(constraints, g).weightEnd; i < constraints->list[g].weightEnd; i++)
            addToRows(m, placeOf(interfaces, m->cell, constraints->weights[i].node),
                      constraints->weights[i].share, derivative);
        release(derivative.values);
    }
    release(before.values);
    steady(interfaces, m);
}
