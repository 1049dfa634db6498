#include "physics/diffusion/interfaceLinks.h"

#include "solid/interfaces/interfaces.h"

static void addLink(InterfaceLinks *links, const Constraints *constraints, const Constraint *c)
{
    const Discretisation *d = links->diffusion->d;
    int end = links->nodes.start[links->count], nWeights = end;
    APPEND(links->nodes.items, end, d->nCells + c->face);
    APPEND(links->weights, nWeights, -1);
    for (int i = c > constraints->list ? c[-1].weightEnd : 0; i < c->weightEnd; i++) {
        APPEND(links->nodes.items, end, localIndex(links->halo, constraints->weights[i].node));
        APPEND(links->weights, nWeights, constraints->weights[i].share);
    }
    links->conductances[links->count] = c->conductance;
    links->nodes.start[++links->count] = end;
}

InterfaceLinks *findInterfaceLinks(const Solid *solid, const Diffusion *diffusion)
{
    const MemoryMark mark = memoryMark();
    const Constraints constraints = lineariseConstraints(solid);
    InterfaceLinks *links = NEW(InterfaceLinks, 1);
    *links = (InterfaceLinks){diffusion,
                              haloOfConstraints(solid, &constraints),
                              .conductances = NEW(double, constraints.count),
                              .nodes = {NEW(int, constraints.count + 1), NEW(int, 0)},
                              .weights = NEW(double, 0),
                              .first = mark};
    for (const Constraint *c = constraints.list; c < constraints.list + constraints.count; c++)
        if (c->conductance > 0)
            addLink(links, &constraints, c);
    links->isFree = NEW(double, localCount(links->halo));
    for (int node = 0; node < solid->d->nNodes; node++)
        links->isFree[node] = isFreeValue(diffusion, node);
    sumGhosts(links->halo, links->isFree, 1);
    links->last = memoryMark();
    return links;
}

void releaseLinks(InterfaceLinks *links)
{
    if (links)
        releaseBetween(links->first, links->last);
}

void addLinkFlows(const InterfaceLinks *links, const double *values, double *inflows)
{
    const Halo *halo = links->halo;
    double *local =
               memcpy(NEW(double, localCount(halo)), values, (size_t)halo->nOwned * sizeof *values),
           *sums = NEW(double, localCount(halo));
    updateGhosts(halo, local, sizeof *local);
    for (const int *start = links->nodes.start; start < links->nodes.start + links->count;
         start++) {
        double jump = 0;
        for (int i = *start; i < start[1]; i++)
            jump += links->weights[i] * local[links->nodes.items[i]];
        for (int i = *start; i < start[1]; i++)
            sums[links->nodes.items[i]] -=
                links->conductances[start - links->nodes.start] * links->weights[i] * jump;
    }
    sumGhosts(halo, sums, 1);
    for (int node = 0; node < halo->nOwned; node++)
        inflows[node] += sums[node];
    release(local);
    release(sums);
}

void markLinkedNodes(const InterfaceLinks *links, bool *isLinked)
{
    double *counts = NEW(double, localCount(links->halo));
    for (int i = 0; i < links->nodes.start[links->count]; i++)
        counts[links->nodes.items[i]]++;
    sumGhosts(links->halo, counts, 1);
    for (int node = 0; node < sampleCount(links->diffusion->d); node++)
        isLinked[node] = counts[node] > 0;
    release(counts);
}

int listLinkNodes(const InterfaceLinks *links, int link, const int **nodes)
{
    *nodes = links->nodes.items + links->nodes.start[link];
    return links->nodes.start[link + 1] - links->nodes.start[link];
}

void addLinkDerivatives(const InterfaceLinks *links, int link, Dense matrix)
{
    const int *nodes = NULL, count = listLinkNodes(links, link, &nodes);
    const double *weights = links->weights + links->nodes.start[link];
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            *entryOf(matrix, a, b) += links->conductances[link] * weights[a] * weights[b] *
                                      links->isFree[nodes[a]] * links->isFree[nodes[b]];
}
