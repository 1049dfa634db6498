#include "solid/sharedRows.h"

typedef struct {
    GlobalId column;
    Tensor uu;
} SentBlock;

// A tied node, and its term for the node that it leans on.
typedef struct {
    int node;
    const Term *term;
} Dependant;

struct SharedRows {
    const Solid *solid;
    const Derivatives *derivatives;
    int *dependantStart; // for each local node
    Dependant *dependants;
    BlockRow own, part;
    int *receivedStart; // for each owned node
    SentBlock *received;
    Halo *halo;
};

static void findDependants(SharedRows *s)
{
    const Discretisation *d = s->solid->d;
    const int nTerms = d->nodeForms.start[d->nTied], nLocal = localCount(d->halo);
    s->dependantStart = NEW(int, nLocal + 2);
    s->dependants = NEW(Dependant, nTerms);
    for (int i = 0; i < nTerms; i++)
        s->dependantStart[d->nodeForms.terms[i].node + 2]++;
    for (int node = 0; node < nLocal; node++)
        s->dependantStart[node + 2] += s->dependantStart[node + 1];
    for (int node = 0; node < d->nTied; node++)
        for (int i = d->nodeForms.start[node]; i < d->nodeForms.start[node + 1]; i++)
            s->dependants[s->dependantStart[d->nodeForms.terms[i].node + 1]++] =
                (Dependant){node, &d->nodeForms.terms[i]};
}

// A tied node's row depends on no tied node but itself.
static void addColumn(const Discretisation *d, int column, Tensor uu, BlockRow *row)
{
    if (doubleDot(uu, uu) == 0 && isTied(d, column))
        return;
    if (!isTied(d, column)) {
        addToRow(row, column, 1, uu);
        return;
    }
    const Form form = formOf(&d->nodeForms, column);
    for (const Term *t = form.terms; t < form.terms + form.count; t++)
        if (t->value != 0)
            addToRow(row, (int)t->node, t->value, product(uu, axisProjector(d, t->axis)));
}

// Into `own`: all that this rank adds to a node that is not tied.
static void findOwnRow(SharedRows *s, int node)
{
    const Discretisation *d = s->solid->d;
    clearRow(&s->own);
    addNodeRow(s->solid, s->derivatives, node, &s->own);
    for (const Dependant *l = s->dependants + s->dependantStart[node];
         l < s->dependants + s->dependantStart[node + 1]; l++) {
        if (l->term->force == 0)
            continue;
        const Tensor share = tensorScale(l->term->force, axisProjector(d, l->term->axis));
        clearRow(&s->part);
        addNodeRow(s->solid, s->derivatives, l->node, &s->part);
        for (int i = 0; i < s->part.count; i++)
            addColumn(d, s->part.nodes[i], product(share, s->part.blocks[i].uu), &s->own);
    }
    constrainColumns(s->solid, &s->own);
}

SharedRows *shareRows(const Solid *solid, const Derivatives *derivatives)
{
    const Halo *halo = solid->d->halo;
    SharedRows *s = NEW(SharedRows, 1);
    *s = (SharedRows){solid,
                      derivatives,
                      .own.slot = NEW(int, localCount(halo)),
                      .part.slot = NEW(int, localCount(halo)),
                      .receivedStart = NEW(int, localCount(halo) + 1),
                      .received = NEW(SentBlock, 0)};
    findDependants(s);
    for (int ghost = halo->nOwned, count = 0; ghost < localCount(halo);
         s->receivedStart[++ghost] = count) {
        findOwnRow(s, ghost);
        for (int i = 0; i < s->own.count; i++)
            APPEND(s->received, count,
                   (SentBlock){globalId(halo, s->own.nodes[i]), s->own.blocks[i].uu});
    }
    returnGhostRows(halo, &s->receivedStart, (void **)&s->received, sizeof(SentBlock));
    int nWanted = halo->nGhosts;
    GlobalId *wanted = duplicate(halo->ghostIds, (size_t)nWanted, sizeof *wanted);
    for (int i = 0; i < s->receivedStart[halo->nOwned]; i++)
        APPEND(wanted, nWanted, s->received[i].column);
    s->halo = newHalo(rankOffsets(halo->nOwned), wanted, nWanted);
    return s;
}

const Halo *haloOfRows(const SharedRows *shared)
{
    return shared->halo;
}

void addSharedRow(SharedRows *s, int node, BlockRow *row)
{
    if (isTied(s->solid->d, node))
        return;
    findOwnRow(s, node);
    for (int i = 0; i < s->own.count; i++)
        addToRow(row, localIndex(s->halo, globalId(s->solid->d->halo, s->own.nodes[i])), 1,
                 s->own.blocks[i].uu);
    for (const SentBlock *e = s->received + s->receivedStart[node];
         e < s->received + s->receivedStart[node + 1]; e++)
        addToRow(row, localIndex(s->halo, e->column), 1, e->uu);
}
