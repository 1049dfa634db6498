// What heat and pore flow read alike: a field, its conditions and its time scheme.
#include "run/simulation.h"

// Its order in time. Other programs name the field, with or without its coefficients.
static int readRateScheme(const Inputs *inputs, const char *field)
{
    const char *const keys[] = {format("ddt(%s)", field), format("ddt(rhoC,%s)", field),
                                same(field, "T") ? "ddt(rho,e)" : "default", "default"};
    Dict *schemes = findDict(inputs->schemes, "ddtSchemes");
    const Entry *entry = NULL;
    for (int i = 0; i < COUNT(keys) && !entry; i++)
        entry = findEntry(schemes, keys[i]);
    if (!entry)
        failAt(inputs->schemes->place,
               "%s needs a time scheme. Add 'ddtSchemes { default Euler; }', or backward, or "
               "steadyState",
               field);
    return choiceOf(entry, "steadyState Euler backward");
}

// A solid built from arrays has it as a dictionary of that name.
Dict *readScalarField(const Simulation *simulation, const Inputs *inputs, const char *name,
                      const char *unit)
{
    return inputs->foamCase ? readFieldFile(inputs->foamCase, simulation->clock.name, name, unit)
                            : requireDict(inputs->field, name);
}

Diffusion *readDiffusion(Simulation *simulation, const Inputs *inputs, const Registry *registry,
                         const char *name, Dict *field)
{
    const Solid *solid = simulation->solid;
    const Dialect dialect = {
        .tuning = &simulation->tuning, .foamCase = inputs->foamCase, .fieldName = name};
    return newDiffusion(solid->d, readConditions(registry, field, solid->mesh->poly, dialect),
                        readRateScheme(inputs, name),
                        registry == &poreConditions ? solid->isPorous : NULL);
}
