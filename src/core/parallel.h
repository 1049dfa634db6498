// Collective operations over the ranks of the current session. Serial is one rank.
// Each unwinds all ranks if one has failed, so use these and never MPI itself.
#pragma once

#include <stdint.h>

#include "core/session.h"
#include "core/tensor.h"

typedef int64_t GlobalId;

// One side of an exchange between two ranks.
typedef struct {
    int rank, tag;
    void *data;
    size_t bytes;
    MPI_Request request;
} Message;

static inline int thisRank(void)
{
    return currentSession()->rank;
}

static inline int rankCount(void)
{
    return currentSession()->nRanks;
}

void sumOverRanks(double *values, int count);
void maxOverRanks(double *values, int count);
double globalSum(double value);
double globalMax(double value);
double globalMin(double value);
bool onAnyRank(bool condition);

// From rank 0 to all.
void broadcast(void *data, int count, size_t size);
// The items of all ranks, in rank order; on every rank, or on rank 0 with none elsewhere.
void *gatherEverywhere(const void *items, int count, size_t size, int *total);
void *gatherOnFirstRank(const void *items, int count, size_t size, int *total);
// The reverse of that.
void scatterFromFirstRank(const void *all, void *items, int count, size_t size);
// Gives all ranks the record that sorts first; a record is `count` numbers, compared in order.
void leastOverRanks(double *record, int count);
bool sortsBefore(const double *a, const double *b, int count);

// The least of some values, and where it is. Ties go by position, so the partition decides none.
typedef struct {
    double value;
    Vector position;
} Least;

#define NONE_YET ((Least){.value = INFINITY})
void keepLeast(Least *least, double value, Vector position);
Least leastOfAll(Least least);

// Where each rank's items start in a numbering of all of them; nRanks + 1 values.
GlobalId *rankOffsets(int count);
// Turns the number of items that this rank has for each rank into the number each has for it.
void transposeCounts(int *counts);
void exchangeMessages(Message *sends, int nSends, Message *receives, int nReceives);
// Collective. This rank's share of its machine's memory, in bytes.
double memoryOfRank(void);
