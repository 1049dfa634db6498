// The frame of a test program that reads a case: PROGRAM -case DIR [-parallel].
#pragma once

#include <stdio.h>

#include "analyses/analyses.h"
#include "simulation/input/setup.h"

typedef struct {
    const char *folder;
    Purpose purpose;
    void (*work)(Simulation *simulation);
} Job;

static inline void runJob(void *argument)
{
    const Job *job = argument;
    job->work(
        readSimulation(openCase(job->folder, NULL, rankCount() > 1), job->purpose, &analyses));
}

static inline void printMessage(void *user, SolidFoamSeverity severity, const char *message)
{
    (void)user, (void)severity;
    puts(message);
}

static inline int runOnCase(int argc, char **argv, Purpose purpose,
                            void (*work)(Simulation *simulation))
{
    MPI_Init(NULL, NULL);
    Session session;
    sessionOpen(&session, MPI_COMM_WORLD, printMessage, NULL);
    const SolidFoamStatus status =
        argc > 2 ? sessionRun(&session, runJob, &(Job){argv[2], purpose, work})
                 : SOLIDFOAM_BAD_INPUT;
    sessionClose(&session);
    MPI_Finalize();
    return (int)status;
}
