// The public interface of solidFoam: run a case, or drive a solid from another program.
//
// The library never prints or exits. It starts MPI if the caller has not. In parallel every
// function is collective, and fails on all ranks or on none.
#ifndef SOLIDFOAM_H
#define SOLIDFOAM_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

// Also the exit status of the program. The log has the message of any but SOLIDFOAM_OK.
typedef enum {
    SOLIDFOAM_OK = 0,
    SOLIDFOAM_BAD_INPUT = 1,
    SOLIDFOAM_NOT_CONVERGED = 2,
    SOLIDFOAM_SYSTEM_FAILURE = 3
} SolidFoamStatus;

typedef enum { SOLIDFOAM_NOTE, SOLIDFOAM_WARNING, SOLIDFOAM_ERROR } SolidFoamSeverity;

// Receives each message once, on the first rank, without a final newline.
typedef void SolidFoamLog(void *user, SolidFoamSeverity severity, const char *message);

// Called on every rank between the steps of a run, with the share of it that is done. If any
// returns false, the run writes that time and ends with SOLIDFOAM_OK. It is also called within a
// step that struggles to converge, which then ends at its last good part.
typedef bool SolidFoamProgress(void *user, double done);

// Zero is the default of every member.
typedef struct {
    const char *caseFolder;
    const char *region;
    bool parallel;                    // on all ranks of MPI_COMM_WORLD
    bool dryRun, postProcess, report; // for solidFoamRun()
    SolidFoamLog *log;
    void *user;
    SolidFoamProgress *progress;
} SolidFoamOptions;

const char *solidFoamVersion(void);
// Runs a case to its end time.
SolidFoamStatus solidFoamRun(const SolidFoamOptions *options);
// Writes the files that a case lacks, for the patches of its mesh. Serial.
SolidFoamStatus solidFoamInit(const SolidFoamOptions *options);
// Logs every type with its keywords, units and defaults, as Markdown. With a `caseFolder`, that
// includes the types of its libraries.
SolidFoamStatus solidFoamList(const SolidFoamOptions *options);

typedef struct SolidFoam SolidFoam;

// This rank's piece of a mesh, as in OpenFOAM's polyMesh. The arrays are copied.
typedef struct {
    int nPoints, nFaces, nInternalFaces;
    const double *points;  // x y z for each
    const int *faceStart;  // nFaces + 1 places in facePoints
    const int *facePoints; // anticlockwise, seen from outside the face's owner
    const int *owner, *neighbour;
    const char *boundary; // the text of polyMesh/boundary
} SolidFoamMesh;

// Each sets `solid`, to NULL if it fails.
SolidFoamStatus solidFoamOpen(const SolidFoamOptions *options, SolidFoam **solid);
// `dictionary` has the entries of solidProperties and mechanicalProperties, a `boundaryField`, and
// perhaps `g`, `d2dt2Schemes`, `libs` and `startTime`.
SolidFoamStatus solidFoamCreate(const SolidFoamOptions *options, const SolidFoamMesh *mesh,
                                const char *dictionary, SolidFoam **solid);
void solidFoamClose(SolidFoam *solid);

// Adds a traction (three numbers for each of this rank's faces) and a pressure (one) to a patch's
// own condition, from the end of the next step on, in place of those added before. NULL is zero.
SolidFoamStatus solidFoamSetLoad(SolidFoam *solid, const char *patch, size_t nFaces,
                                 const double *traction, const double *pressure);
// A `deltaT` of 0 is the case's own. A step that fails leaves the solid as it was.
SolidFoamStatus solidFoamStep(SolidFoam *solid, double deltaT);
// Undoes the last step, and only that one. Loads that were set stay set.
SolidFoamStatus solidFoamRollBack(SolidFoam *solid);
// Runs the case's function objects, and writes a time folder that can be restarted from.
SolidFoamStatus solidFoamWrite(SolidFoam *solid);
// For a solid built from arrays: the file uniform/solidFoamCheckpoint in a folder of this rank's.
SolidFoamStatus solidFoamSave(SolidFoam *solid, const char *folder);
SolidFoamStatus solidFoamLoad(SolidFoam *solid, const char *folder);
double solidFoamTime(const SolidFoam *solid);

// Gives a field of this rank's cells or, with a `patch`, of its faces: any that a run writes but
// those of contact and cracks, or "C" for the undeformed centres, or on a patch "force" in newtons.
// "pointD" and "points" are at the mesh points.
// `values` holds `count` numbers, and lasts until the next call with this solid.
SolidFoamStatus solidFoamGet(SolidFoam *solid, const char *field, const char *patch,
                             const double **values, size_t *count);

// This rank's faces of a fluid's boundary, undeformed. It may have none, and points may repeat.
typedef struct {
    int nPoints, nFaces;
    const double *points;
    const int *faceStart, *facePoints; // anticlockwise, seen from outside the fluid
} SolidFoamSurface;

// In the four functions below, `displacement` is that of the surface's points from where they are
// undeformed, and `forces` are the fluid's on its faces, in newtons.

// Couples a solid that was opened from a case, as its constant/fsiProperties says. A `displacement`
// of NULL is zero, in this function alone.
SolidFoamStatus solidFoamCouple(SolidFoam *solid, const SolidFoamSurface *fluid,
                                const double *displacement);
// These two give the displacement for which the fluid is to solve the step. Until it is final, the
// fluid answers with an exchange. Any failure undoes the solid's step.
SolidFoamStatus solidFoamBeginStep(SolidFoam *solid, double deltaT, double *displacement,
                                   bool *isFinal);
SolidFoamStatus solidFoamExchange(SolidFoam *solid, const double *forces, double *displacement,
                                  bool *isFinal);
// Checks the fluid's last forces, accepts the step, and runs the case's function objects.
SolidFoamStatus solidFoamEndStep(SolidFoam *solid, const double *forces, bool writes);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
