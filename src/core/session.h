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
    char message[4096];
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
    int nWarnings;
    bool isMuted;          // while a case is read for the second time
    bool failureIsShared;  // every rank knows of it
    bool othersMayBeStuck; // it arose inside a library's collective call
    jmp_buf unwind;
} Session;

// With MPI_COMM_NULL the session is serial and makes no MPI call.
void sessionOpen(Session *session, MPI_Comm comm, SolidFoamLog *log, void *user);
SolidFoamStatus sessionRun(Session *session, void (*work)(void *), void *argument);
// The same, but hands the failure back instead of logging it. It may be nested in either.
Failure sessionTry(Session *session, void (*work)(void *), void *argument);
// Fails with it, unless its status is SOLIDFOAM_OK.
void passOn(const Failure *failure);
void sessionClose(Session *session);
Session *currentSession(void);

// A session runs in C's locale. These call the host back in its own.
void logToHost(const Session *session, SolidFoamSeverity severity, const char *message);
bool hostGoesOn(SolidFoamProgress *progress, void *user, double done);

// Collective. Unwinds every rank if any has failed, so it precedes all other communication.
void rollCall(void);
// For a long wait, in which the ranks that come first should sleep.
void slowRollCall(void);

_Noreturn void fail(SolidFoamStatus status, const char *text, ...) PRINTF_LIKE(2, 3);
_Noreturn void failAt(Place place, const char *text, ...) PRINTF_LIKE(2, 3);
void logLine(const char *text, ...) PRINTF_LIKE(1, 2);
void warnAt(Place place, const char *text, ...) PRINTF_LIKE(2, 3);
