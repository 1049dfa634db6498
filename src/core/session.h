// A session owns the memory, the log and the ranks of one case, and catches its failures.
// Code inside sessionRun() reports an error with fail(), which unwinds to there on every rank.
#pragma once

#include <mpi.h>
#include <setjmp.h>
#include <stddef.h>

#include "solidFoam/solidFoam.h"

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

typedef struct {
    const char *file;
    int line; // 0: the file as a whole
} Place;

typedef struct {
    SolidFoamStatus status;
    char message[2048];
} Failure;

typedef struct {
    SolidFoamLog *log;
    void *user;
    MPI_Comm comm;
    int rank, nRanks;
    struct Block *newestBlock;
    size_t nAllocations;
    void **libraries;
    int nLibraries;
    struct AddedType *addedTypes; // from those libraries
    int nAddedTypes;
    Failure failure;
    bool failureIsShared;  // every rank knows of it
    bool othersMayBeStuck; // it arose inside a library's collective call
    jmp_buf unwind;
} Session;

// With MPI_COMM_NULL the session is serial and makes no MPI call.
void sessionOpen(Session *session, MPI_Comm comm, SolidFoamLog *log, void *user);
SolidFoamStatus sessionRun(Session *session, void (*work)(void *), void *argument);
void sessionClose(Session *session);
Session *currentSession(void);

// Collective. Unwinds every rank if any has failed, so it precedes all other communication.
void rollCall(void);

_Noreturn void fail(SolidFoamStatus status, const char *text, ...) PRINTF_LIKE(2, 3);
_Noreturn void failAt(Place place, const char *text, ...) PRINTF_LIKE(2, 3);
void logLine(const char *text, ...) PRINTF_LIKE(1, 2);
void warnAt(Place place, const char *text, ...) PRINTF_LIKE(2, 3);
