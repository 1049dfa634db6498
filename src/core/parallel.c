#include "core/parallel.h"

#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "core/memory.h"

static MPI_Comm attendingRanks(void)
{
    rollCall();
    return currentSession()->comm;
}

static void reduce(double *values, int count, MPI_Op operation)
{
    if (rankCount() > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, attendingRanks());
}

void sumOverRanks(double *values, int count)
{
    reduce(values, count, MPI_SUM);
}

void maxOverRanks(double *values, int count)
{
    reduce(values, count, MPI_MAX);
}

double globalSum(double value)
{
    sumOverRanks(&value, 1);
    return value;
}

double globalMax(double value)
{
    maxOverRanks(&value, 1);
    return value;
}

double globalMin(double value)
{
    return -globalMax(-value);
}

bool onAnyRank(bool condition)
{
    return globalMax(condition) > 0;
}

static MPI_Datatype itemType(size_t size)
{
    MPI_Datatype type;
    MPI_Type_contiguous((int)size, MPI_BYTE, &type);
    MPI_Type_commit(&type);
    return type;
}

void broadcast(void *data, int count, size_t size)
{
    if (rankCount() == 1)
        return;
    MPI_Comm comm = attendingRanks();
    MPI_Datatype type = itemType(size);
    MPI_Bcast(data, count, type, 0, comm);
    MPI_Type_free(&type);
}

// Each rank's count, then where each rank's items start, then their total.
static int *layOut(int count)
{
    int *counts = NEW(int, 2 * rankCount() + 1), *starts = counts + rankCount();
    MPI_Allgather(&count, 1, MPI_INT, counts, 1, MPI_INT, attendingRanks());
    for (int r = 0; r < rankCount(); r++)
        starts[r + 1] = starts[r] + counts[r];
    return counts;
}

static void *gather(const void *items, int count, size_t size, int *total, bool everywhere)
{
    *total = count;
    if (rankCount() == 1)
        return duplicate(items, (size_t)count, size);
    int *counts = layOut(count), *starts = counts + rankCount();
    *total = everywhere || thisRank() == 0 ? starts[rankCount()] : 0;
    void *all = allocate((size_t)*total, size);
    MPI_Comm comm = attendingRanks();
    MPI_Datatype type = itemType(size);
    if (everywhere)
        MPI_Allgatherv(items, count, type, all, counts, starts, type, comm);
    else
        MPI_Gatherv(items, count, type, all, counts, starts, type, 0, comm);
    MPI_Type_free(&type);
    release(counts);
    return all;
}

void *gatherEverywhere(const void *items, int count, size_t size, int *total)
{
    return gather(items, count, size, total, true);
}

void *gatherOnFirstRank(const void *items, int count, size_t size, int *total)
{
    return gather(items, count, size, total, false);
}

void scatterFromFirstRank(const void *all, void *items, int count, size_t size)
{
    if (rankCount() == 1) {
        memcpy(items, all, (size_t)count * size);
        return;
    }
    int *counts = layOut(count);
    MPI_Comm comm = attendingRanks();
    MPI_Datatype type = itemType(size);
    MPI_Scatterv(all, counts, counts + rankCount(), type, items, count, type, 0, comm);
    MPI_Type_free(&type);
    release(counts);
}

bool sortsBefore(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (a[i] != b[i])
            return a[i] < b[i];
    return false;
}

void leastOverRanks(double *record, int count)
{
    int total = 0;
    double *all = gatherEverywhere(record, count, sizeof *all, &total);
    for (int start = 0; start < total; start += count)
        if (sortsBefore(all + start, record, count))
            memcpy(record, all + start, (size_t)count * sizeof *all);
    release(all);
}

void keepLeast(Least *least, double value, Vector position)
{
    if (value < least->value ||
        (value == least->value && sortsBefore(position.c, least->position.c, 3)))
        *least = (Least){value, position};
}

Least leastOfAll(Least least)
{
    leastOverRanks((double *)&least, sizeof least / sizeof(double));
    return least;
}

GlobalId *rankOffsets(int count)
{
    int nRanks = 0;
    int *counts = gatherEverywhere(&count, 1, sizeof count, &nRanks);
    GlobalId *offsets = NEW(GlobalId, nRanks + 1);
    for (int r = 0; r < nRanks; r++)
        offsets[r + 1] = offsets[r] + counts[r];
    release(counts);
    return offsets;
}

void transposeCounts(int *counts)
{
    if (rankCount() > 1)
        MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT, counts, 1, MPI_INT, attendingRanks());
}

void exchangeMessages(Message *sends, int nSends, Message *receives, int nReceives)
{
    if (rankCount() == 1)
        return;
    for (int i = 0; i < nSends; i++)
        if (sends[i].bytes > INT_MAX)
            fail(SOLIDFOAM_SYSTEM_FAILURE, "a message between ranks exceeds 2 GB. Use more ranks");
    MPI_Comm comm = attendingRanks();
    for (Message *m = receives; m < receives + nReceives; m++)
        MPI_Irecv(m->data, (int)m->bytes, MPI_BYTE, m->rank, m->tag, comm, &m->request);
    for (Message *m = sends; m < sends + nSends; m++)
        MPI_Isend(m->data, (int)m->bytes, MPI_BYTE, m->rank, m->tag, comm, &m->request);
    for (int i = 0; i < nReceives + nSends; i++)
        MPI_Wait(i < nReceives ? &receives[i].request : &sends[i - nReceives].request,
                 MPI_STATUS_IGNORE);
}

double memoryOfRank(void)
{
    int nSharing = 1;
    if (rankCount() > 1) {
        MPI_Comm machine = MPI_COMM_NULL;
        rollCall();
        MPI_Comm_split_type(currentSession()->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                            &machine);
        MPI_Comm_size(machine, &nSharing);
        MPI_Comm_free(&machine);
    }
    return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / nSharing;
}
