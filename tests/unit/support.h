// Runs each cmocka test inside a session of its own.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "core/memory.h"
#include "dictionary/parser.h"
#include "dictionary/values.h"

// Last, since it defines a macro named fail.
#include <cmocka.h>

static inline void printError(void *user, SolidFoamSeverity severity, const char *message)
{
    (void)user, (void)severity;
    print_error("%s\n", message);
}

static inline void runInSession(void (*body)(void *))
{
    Session session;
    sessionOpen(&session, MPI_COMM_NULL, printError, NULL);
    const SolidFoamStatus status = sessionRun(&session, body, NULL);
    sessionClose(&session);
    assert_int_equal(status, SOLIDFOAM_OK);
}

#define SESSION_TEST(name)                                                                         \
    static void name##Body(void *unused);                                                          \
    static void name(void **state)                                                                 \
    {                                                                                              \
        (void)state;                                                                               \
        runInSession(name##Body);                                                                  \
    }                                                                                              \
    static void name##Body(__attribute__((unused)) void *unused)

// Fails on nan too.
#define ASSERT_NEAR(found, expected, tolerance)                                                    \
    do {                                                                                           \
        if (!(fabs((found) - (expected)) <= (tolerance)))                                          \
            fail_msg("%s is %.17g, not %.17g", #found, (double)(found), (double)(expected));       \
    } while (0)

static inline Dict *parseText(const char *text)
{
    return parseDictionary((Text){format("%s", text), strlen(text)}, (Place){"text", 1},
                           "/case/name");
}

// Asserts that `work` is refused as bad input, with `fragment` in the message.
static inline void assertRefused(void (*work)(void *), const void *argument, const char *fragment)
{
    Session session;
    sessionOpen(&session, MPI_COMM_NULL, NULL, NULL);
    const SolidFoamStatus status = sessionRun(&session, work, (void *)argument);
    sessionClose(&session);
    if (status != SOLIDFOAM_BAD_INPUT || !strstr(session.failure.message, fragment))
        fail_msg("expected \"%s\", but got status %d: %s", fragment, status,
                 session.failure.message);
}

// In [-1, 1), from a 64-bit linear congruential generator.
static inline double nextRandom(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11U) * 0x1p-52 - 1;
}
