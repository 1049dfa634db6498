// localHost CASE run|step: a host that takes its locale from the environment, as Qt and GTK do.
// It prints one half wherever it has control.
#include <locale.h>
#include <stdio.h>
#include <string.h>

#include "solidFoam/solidFoam.h"

static void show(void *user, SolidFoamSeverity severity, const char *message)
{
    (void)user, (void)severity;
    printf("%s\nhalf in log %g\n", message, 0.5);
}

static bool progress(void *user, double done)
{
    (void)user, (void)done;
    return printf("half in progress %g\n", 0.5) > 0;
}

static SolidFoamStatus step(const SolidFoamOptions *options)
{
    SolidFoam *solid = NULL;
    SolidFoamStatus status = solidFoamOpen(options, &solid);
    if (status != SOLIDFOAM_OK)
        return status;
    printf("half in between %g\n", 0.5);
    status = solidFoamStep(solid, 0.5);
    if (status == SOLIDFOAM_OK)
        status = solidFoamWrite(solid);
    solidFoamClose(solid);
    return status;
}

int main(int argc, char **argv)
{
    if (argc != 3 || !setlocale(LC_ALL, ""))
        return SOLIDFOAM_SYSTEM_FAILURE;
    const SolidFoamOptions options = {.caseFolder = argv[1], .log = show, .progress = progress};
    const SolidFoamStatus status =
        strcmp(argv[2], "run") == 0 ? solidFoamRun(&options) : step(&options);
    printf("half in end %g\n", 0.5);
    return (int)status;
}
