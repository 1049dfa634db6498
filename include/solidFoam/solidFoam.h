// The public interface of solidFoam.
#ifndef SOLIDFOAM_H
#define SOLIDFOAM_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

// Also the exit status of the program.
typedef enum {
    SOLIDFOAM_OK = 0,
    SOLIDFOAM_BAD_INPUT = 1,
    SOLIDFOAM_NOT_CONVERGED = 2,
    SOLIDFOAM_SYSTEM_FAILURE = 3
} SolidFoamStatus;

typedef enum { SOLIDFOAM_NOTE, SOLIDFOAM_WARNING, SOLIDFOAM_ERROR } SolidFoamSeverity;

// Receives each message once, on the first rank, without a final newline.
typedef void SolidFoamLog(void *user, SolidFoamSeverity severity, const char *message);

// Zero is the default of every member.
typedef struct {
    const char *caseFolder;
    const char *region;
    bool parallel; // on all ranks of MPI_COMM_WORLD
    bool dryRun;
    bool postProcess;
    SolidFoamLog *log;
    void *user;
} SolidFoamOptions;

// Runs a case to its end time. MPI must have been initialised.
SolidFoamStatus solidFoamRun(const SolidFoamOptions *options);

// Logs every registered type with its keywords, units and defaults, as Markdown.
SolidFoamStatus solidFoamList(SolidFoamLog *log, void *user);

const char *solidFoamVersion(void);

#ifdef __cplusplus
}
#endif
#endif
