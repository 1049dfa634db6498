#include "core/session.h"

#include <fenv.h>
#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "core/memory.h"

enum { MESSAGE_SIZE = sizeof(((Failure *)NULL)->message), SECONDS_BEFORE_ABORT = 20 };

static _Thread_local Session *active;
static _Thread_local locale_t hostLocale; // while a session is active

typedef struct {
    Session *outer;
    locale_t locale, outerLocale;
} Visit;

// strtod, printf and PETSc's options follow the thread's locale, and OpenFOAM's files are in C's.
static Visit enter(Session *session)
{
    const locale_t locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const Visit visit = {active, locale, uselocale(locale)};
    if (!active)
        hostLocale = visit.outerLocale;
    active = session;
    return visit;
}

static void leave(Visit visit)
{
    active = visit.outer;
    uselocale(visit.outerLocale);
    if (visit.locale)
        freelocale(visit.locale);
}

// Returns the locale to go back to.
static locale_t useHostLocale(void)
{
    return uselocale(active ? hostLocale : (locale_t)0);
}

void logToHost(const Session *session, SolidFoamSeverity severity, const char *message)
{
    if (!session->log)
        return;
    const locale_t ours = useHostLocale();
    session->log(session->user, severity, message);
    uselocale(ours);
}

bool hostGoesOn(SolidFoamProgress *progress, void *user, double done)
{
    const locale_t ours = useHostLocale();
    const bool goesOn = progress(user, done);
    uselocale(ours);
    return goesOn;
}

Session *currentSession(void)
{
    return active;
}

void sessionOpen(Session *session, MPI_Comm comm, SolidFoamLog *log, void *user)
{
    *session = (Session){.log = log, .user = user, .comm = MPI_COMM_NULL, .nRanks = 1};
    if (comm != MPI_COMM_NULL) {
        MPI_Comm_dup(comm, &session->comm);
        MPI_Comm_rank(comm, &session->rank);
        MPI_Comm_size(comm, &session->nRanks);
    }
}

void sessionClose(Session *session)
{
    const Visit visit = enter(session);
    releaseSince((MemoryMark){0});
    leave(visit);
    if (session->comm != MPI_COMM_NULL)
        MPI_Comm_free(&session->comm);
}

static void emit(const Session *session, SolidFoamSeverity severity, const char *message)
{
    if (session->rank == 0 && !session->isMuted)
        logToHost(session, severity, message);
}

// Ranks that wait inside a library cannot answer a roll call; only an abort frees them.
static void abortUnlessAnswered(const Session *session, MPI_Request *request)
{
    const double deadline = MPI_Wtime() + SECONDS_BEFORE_ABORT;
    int answered = 0;
    while (!answered && MPI_Wtime() < deadline)
        MPI_Test(request, &answered, MPI_STATUS_IGNORE);
    if (answered)
        return;
    logToHost(session, SOLIDFOAM_ERROR, session->failure.message);
    MPI_Abort(session->comm, SOLIDFOAM_SYSTEM_FAILURE);
}

// MPI_Wait would spin, on a core that another program needs.
static void sleepUntilAnswered(MPI_Request *request)
{
    int answered = 0;
    for (MPI_Test(request, &answered, MPI_STATUS_IGNORE); !answered;
         MPI_Test(request, &answered, MPI_STATUS_IGNORE))
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

// Gives every rank the failure of the lowest rank that has one.
static void shareFailure(Session *session, bool sleeps)
{
    int first = session->failure.status == SOLIDFOAM_OK ? session->nRanks : session->rank;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, session->comm, &request);
    if (session->othersMayBeStuck)
        abortUnlessAnswered(session, &request);
    if (sleeps)
        sleepUntilAnswered(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (first < session->nRanks) {
        MPI_Bcast(&session->failure, sizeof session->failure, MPI_BYTE, first, session->comm);
        session->failureIsShared = true;
    }
}

static void callRoll(bool sleeps)
{
    if (active->nRanks == 1)
        return;
    shareFailure(active, sleeps);
    if (active->failureIsShared)
        longjmp(active->unwind, 1);
}

void rollCall(void)
{
    callRoll(false);
}

void slowRollCall(void)
{
    callRoll(true);
}

static void catchFailure(Session *session, void (*work)(void *), void *argument)
{
    const Visit visit = enter(session);
    session->failure.status = SOLIDFOAM_OK;
    session->failureIsShared = session->othersMayBeStuck = false;
    if (setjmp(session->unwind) == 0)
        work(argument);
    if (session->nRanks > 1 && !session->failureIsShared)
        shareFailure(session, false);
    session->isMuted &= session->failure.status == SOLIDFOAM_OK;
    leave(visit);
}

SolidFoamStatus sessionRun(Session *session, void (*work)(void *), void *argument)
{
    // We rely on inf and nan, which a calling program may have made fatal.
    fenv_t callers;
    feholdexcept(&callers);
    catchFailure(session, work, argument);
    fesetenv(&callers);
    if (session->failure.status != SOLIDFOAM_OK)
        emit(session, SOLIDFOAM_ERROR, session->failure.message);
    return session->failure.status;
}

Failure sessionTry(Session *session, void (*work)(void *), void *argument)
{
    jmp_buf outer;
    memcpy(outer, session->unwind, sizeof outer);
    catchFailure(session, work, argument);
    memcpy(session->unwind, outer, sizeof outer);
    const Failure failure = session->failure;
    session->failure.status = SOLIDFOAM_OK;
    session->failureIsShared = session->othersMayBeStuck = false;
    return failure;
}

void passOn(const Failure *failure)
{
    if (failure->status != SOLIDFOAM_OK)
        fail(failure->status, "%s", failure->message);
}

// Control characters from a case file must not reach a terminal.
static void compose(char *message, Place place, const char *text, va_list arguments)
{
    int used = 0;
    if (place.file && place.line > 0)
        used = snprintf(message, MESSAGE_SIZE, "%.900s:%d: ", place.file, place.line);
    else if (place.file)
        used = snprintf(message, MESSAGE_SIZE, "%.900s: ", place.file);
    vsnprintf(message + used, MESSAGE_SIZE - (size_t)used, text, arguments);
    for (char *c = message; *c; c++)
        if (((unsigned char)*c < ' ' && *c != '\n') || *c == 0x7f)
            *c = '?';
}

void fail(SolidFoamStatus status, const char *text, ...)
{
    va_list arguments;
    va_start(arguments, text);
    compose(active->failure.message, (Place){0}, text, arguments);
    va_end(arguments);
    active->failure.status = status;
    longjmp(active->unwind, 1);
}

void failAt(Place place, const char *text, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, text);
    compose(message, place, text, arguments);
    va_end(arguments);
    fail(SOLIDFOAM_BAD_INPUT, "%s", message);
}

void logLine(const char *text, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, text);
    compose(message, (Place){0}, text, arguments);
    va_end(arguments);
    emit(active, SOLIDFOAM_NOTE, message);
}

void warnAt(Place place, const char *text, ...)
{
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, text);
    compose(message, place, text, arguments);
    va_end(arguments);
    active->nWarnings += !active->isMuted;
    emit(active, SOLIDFOAM_WARNING, message);
}
