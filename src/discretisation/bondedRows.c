#include "discretisation/bondedRows.h"

#include "core/memory.h"
#include "discretisation/ties.h"

// The nodes whose unknowns a node's displacement and scalar are.
typedef struct {
    GlobalId displacement, scalar;
} Leaders;

typedef struct {
    Leaders column;
    Block block;
} SentBlock;

struct BondedRows {
    const Discretisation *d;
    RowMaker maker;
    const bool *bondsScalar;
    Leaders *leaders; // of each local node
    BlockRow own;
    int *sentStart; // the followers' rows, for each local node
    SentBlock *sent;
    Halo *halo;
};

static void findLeaders(BondedRows *b)
{
    const Discretisation *d = b->d;
    for (int node = 0; node < d->nNodes; node++) {
        const int leader = followsTwin(d, node) ? twinOf(d, node) : node;
        b->leaders[node] =
            (Leaders){globalId(d->halo, isLoose(d, node) ? node : leader),
                      globalId(d->halo, isBondedTo(d, b->bondsScalar, node) ? leader : node)};
    }
    updateGhosts(d->halo, b->leaders, sizeof(Leaders));
}

static void makeRow(BondedRows *b, int node)
{
    clearRow(&b->own);
    b->maker.add(b->maker.context, node, &b->own);
}

static void want(GlobalId **wanted, int *count, Leaders leaders)
{
    APPEND(*wanted, *count, leaders.displacement);
    APPEND(*wanted, *count, leaders.scalar);
}

BondedRows *bondRows(const Discretisation *d, RowMaker maker, const bool *bondsScalar)
{
    const int nLocal = localCount(d->halo);
    BondedRows *b = NEW(BondedRows, 1);
    *b = (BondedRows){d,
                      maker,
                      bondsScalar,
                      NEW(Leaders, nLocal),
                      .own.slot = NEW(int, nLocal),
                      .sentStart = NEW(int, nLocal + 1),
                      .sent = NEW(SentBlock, 0)};
    findLeaders(b);
    for (int node = 0, count = 0; node < d->nNodes; b->sentStart[++node] = count) {
        if (!followsTwin(d, node))
            continue;
        makeRow(b, node);
        for (int i = 0; i < b->own.count; i++)
            APPEND(b->sent, count, (SentBlock){b->leaders[b->own.nodes[i]], b->own.blocks[i]});
    }
    fetchGhostRows(d->halo, &b->sentStart, (void **)&b->sent, sizeof(SentBlock));
    GlobalId *wanted = NEW(GlobalId, 0);
    int nWanted = 0;
    for (int node = d->nCells; node < nLocal; node++)
        want(&wanted, &nWanted, b->leaders[node]);
    for (int i = b->sentStart[d->nNodes]; i < b->sentStart[nLocal]; i++)
        want(&wanted, &nWanted, b->sent[i].column);
    b->halo = newHalo(rankOffsets(d->nNodes), wanted, nWanted);
    return b;
}

const Halo *haloOfBonds(const BondedRows *bonds)
{
    return bonds->halo;
}

// The two factors choose the force's rows and the scalar's.
static void addBlock(const BondedRows *b, SentBlock entry, double force, double scalar,
                     BlockRow *row)
{
    Block *sum = blockOf(row, localIndex(b->halo, entry.column.displacement));
    sum->uu = tensorAddScaled(sum->uu, force, entry.block.uu);
    sum->pu = addScaled(sum->pu, scalar, entry.block.pu);
    sum = blockOf(row, localIndex(b->halo, entry.column.scalar));
    sum->up = addScaled(sum->up, force, entry.block.up);
    sum->pp += scalar * entry.block.pp;
}

void addBondedRow(BondedRows *b, int node, BlockRow *row)
{
    const int twin = twinOf(b->d, node);
    const bool follows = followsTwin(b->d, node), sharesForce = !isLoose(b->d, node),
               sharesScalar = isBondedTo(b->d, b->bondsScalar, node);
    makeRow(b, node);
    for (int i = 0; i < b->own.count; i++)
        addBlock(b, (SentBlock){b->leaders[b->own.nodes[i]], b->own.blocks[i]},
                 !(follows && sharesForce), !(follows && sharesScalar), row);
    if (twin < 0 || follows)
        return;
    for (int i = b->sentStart[twin]; i < b->sentStart[twin + 1]; i++)
        addBlock(b, b->sent[i], sharesForce, sharesScalar, row);
}
