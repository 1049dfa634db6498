// A quantity over faces or cells and time: uniform, a list, a function of time or an expression.
// Read it with loadSetting(), and evaluate it at a site with loadAt(), or at a Moment of a step.
#pragma once

#include "dictionary/expression.h"
#include "dictionary/function1.h"

// The faces or cells that a list refers to. This rank may hold only some of those in the file.
typedef struct {
    const char *noun; // such as "faces of patch 'top'"
    int count, countInFile;
    const int *origin; // each one's position in the file; NULL if that is its own
} Sites;

static inline int placeInFile(Sites sites, int site)
{
    return sites.origin ? sites.origin[site] : site;
}

typedef struct {
    int width;
    double uniform[9];
    const double *list;
    const int *origin;
    Function1 *function;
    Expression *expressions[9];
} Load;

// `dict` holds the entry.
Load loadOf(Dict *dict, const Entry *entry, const char *unit, int width, Sites sites);
// The same, against another variable than time.
Load loadAgainst(Dict *dict, const Entry *entry, Signature signature, Sites sites);
// The declared keyword `key`, or the table in the dictionary <key>Series, which wins.
Load loadSetting(Settings settings, const char *key, int width, Sites sites);
bool hasLoad(Settings settings, const char *key);

bool variesInTime(const Load *load);
void loadAt(const Load *load, int site, Vector position, double time, double *value);

// A time in a step that may have been cut into substeps. Loads that are there from the start of a
// static run are ramped up over its first step, since cutting would not make them smaller.
typedef struct {
    double time, start;
    double rampLeft;        // the share of the loads at `start` that is not yet applied
    double progress, share; // of the step: so far, and in this substep
    bool isRamped;
    double end;     // of the whole step
    bool isAnyTime; // only which directions are held counts, so a load that varies is taken as one
} Moment;

void rampedLoadAt(const Load *load, int site, Vector position, Moment moment, double *value);
double scalarLoadAt(const Load *load, int site, Vector position, Moment moment);
Vector vectorLoadAt(const Load *load, int site, Vector position, Moment moment);
