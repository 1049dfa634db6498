#include "solid/interfaces/interfaceRows.h"

#include "solid/interfaces/interfaces.h"

typedef struct {
    GlobalId column;
    Tensor uu;
    Vector up;
} Derivative;

// A node's row gains `factor` times some derivatives.
typedef struct {
    GlobalId row;
    double factor;
    int first, count;
} Addition;

typedef struct {
    Derivative *derivatives;
    Addition *additions;
    int nDerivatives, nAdditions;
} Additions;

struct InterfaceRows {
    const Solid *solid;
    RowMaker maker;
    const Halo *makerHalo;
    BlockRow own;
    Additions additions;
    int *lastAddition, *earlierAddition; // for each owned node, and before each; plus one
    Halo *halo;
    double drag; // N/m⁴, in a floating body
};

static bool isOwned(const Halo *halo, GlobalId node)
{
    return node >= halo->first && node < halo->first + halo->nOwned;
}

static void makeOwnRow(InterfaceRows *j, int node)
{
    clearRow(&j->own);
    j->maker.add(j->maker.context, node, &j->own);
}

static void enterConstraint(InterfaceRows *j, const Constraints *constraints,
                            const Constraint *constraint, Additions *additions)
{
    const int first = additions->nDerivatives, node = j->solid->d->nCells + constraint->face;
    for (int i = constraint > constraints->list ? constraint[-1].derivativeEnd : 0;
         i < constraint->derivativeEnd; i++)
        APPEND(
            additions->derivatives, additions->nDerivatives,
            (Derivative){constraints->derivatives[i].node, .uu = constraints->derivatives[i].byU});
    for (int i = 0; i < j->own.count; i++)
        APPEND(additions->derivatives, additions->nDerivatives,
               (Derivative){globalId(j->makerHalo, j->own.nodes[i]),
                            product(constraint->byMultiplier, j->own.blocks[i].uu),
                            apply(constraint->byMultiplier, j->own.blocks[i].up)});
    const int count = additions->nDerivatives - first;
    if (additions == &j->additions)
        APPEND(additions->additions, additions->nAdditions,
               (Addition){globalId(j->makerHalo, node), -1, first, count});
    for (int b = constraint > constraints->list ? constraint[-1].weightEnd : 0;
         b < constraint->weightEnd; b++)
        if (isOwned(j->makerHalo, constraints->weights[b].node) == (additions == &j->additions))
            APPEND(additions->additions, additions->nAdditions,
                   (Addition){constraints->weights[b].node, constraints->weights[b].share, first,
                              count});
}

static bool reachesOtherRanks(const InterfaceRows *j, const Constraints *constraints,
                              const Constraint *constraint)
{
    bool reaches = false;
    for (int b = constraint > constraints->list ? constraint[-1].weightEnd : 0;
         b < constraint->weightEnd; b++)
        reaches |= !isOwned(j->makerHalo, constraints->weights[b].node);
    return reaches;
}

static void exchange(InterfaceRows *j, Additions sent)
{
    const int offset = (int)rankOffsets(sent.nDerivatives)[thisRank()];
    for (int i = 0; i < sent.nAdditions; i++)
        sent.additions[i].first += offset;
    Additions all, *own = &j->additions;
    all.derivatives = gatherEverywhere(sent.derivatives, sent.nDerivatives, sizeof(Derivative),
                                       &all.nDerivatives);
    all.additions =
        gatherEverywhere(sent.additions, sent.nAdditions, sizeof(Addition), &all.nAdditions);
    for (const Addition *a = all.additions; a < all.additions + all.nAdditions; a++) {
        if (!isOwned(j->makerHalo, a->row))
            continue;
        APPEND(own->additions, own->nAdditions,
               (Addition){a->row, a->factor, own->nDerivatives, a->count});
        for (int i = a->first; i < a->first + a->count; i++)
            APPEND(own->derivatives, own->nDerivatives, all.derivatives[i]);
    }
}

static void indexAdditions(InterfaceRows *j)
{
    const Halo *halo = j->makerHalo;
    j->lastAddition = NEW(int, halo->nOwned);
    j->earlierAddition = NEW(int, j->additions.nAdditions);
    for (int i = 0; i < j->additions.nAdditions; i++) {
        int *last = &j->lastAddition[j->additions.additions[i].row - halo->first];
        j->earlierAddition[i] = *last;
        *last = i + 1;
    }
    int nWanted = halo->nGhosts;
    GlobalId *wanted = duplicate(halo->ghostIds, (size_t)nWanted, sizeof *wanted);
    for (int i = 0; i < j->additions.nDerivatives; i++)
        if (!isOwned(halo, j->additions.derivatives[i].column))
            APPEND(wanted, nWanted, j->additions.derivatives[i].column);
    j->halo = newHalo(rankOffsets(halo->nOwned), wanted, nWanted);
}

InterfaceRows *addInterfaceRows(const Solid *solid, RowMaker maker, const Halo *halo)
{
    InterfaceRows *j = NEW(InterfaceRows, 1);
    *j = (InterfaceRows){solid, maker, halo, .own.slot = NEW(int, localCount(halo)),
                         .drag = findDrag(solid)};
    const Constraints constraints = lineariseConstraints(solid);
    Additions sent = {NEW(Derivative, 0), NEW(Addition, 0), 0, 0};
    for (int g = 0; g < constraints.count; g++) {
        makeOwnRow(j, solid->d->nCells + constraints.list[g].face);
        enterConstraint(j, &constraints, &constraints.list[g], &j->additions);
        if (reachesOtherRanks(j, &constraints, &constraints.list[g]))
            enterConstraint(j, &constraints, &constraints.list[g], &sent);
    }
    exchange(j, sent);
    indexAdditions(j);
    return j;
}

const Halo *haloOfInterfaces(const InterfaceRows *rows)
{
    return rows->halo;
}

// A trace of stiffness keeps the matrix regular where open faces leave a fragment, or a hinge.
static double steadying(const InterfaceRows *j, int node)
{
    const Solid *solid = j->solid;
    const double least = 1e-11 * solid->scales.stiffness[node];
    if (node < solid->d->nCells)
        return solid->interfaces->isFloating[solid->bodies.ofCell[node]]
                   ? fmax(j->drag * solid->mesh->volume[node], least)
                   : 0;
    return isLoose(solid->d, node) ? least : 0;
}

void addInterfaceRow(InterfaceRows *j, int node, BlockRow *row)
{
    makeOwnRow(j, node);
    for (int i = 0; i < j->own.count; i++)
        *blockOf(row, localIndex(j->halo, globalId(j->makerHalo, j->own.nodes[i]))) =
            j->own.blocks[i];
    for (int a = j->lastAddition[node]; a > 0; a = j->earlierAddition[a - 1]) {
        const Addition *addition = &j->additions.additions[a - 1];
        for (int i = addition->first; i < addition->first + addition->count; i++) {
            const Derivative *derivative = &j->additions.derivatives[i];
            Block *block = blockOf(row, localIndex(j->halo, derivative->column));
            block->uu = tensorAddScaled(block->uu, addition->factor, derivative->uu);
            block->up = addScaled(block->up, addition->factor, derivative->up);
        }
    }
    addToRow(row, node, steadying(j, node), spherical(1));
}
