#include "solid/inputs.h"

#include "caseFiles/fields.h"
#include "core/files.h"
#include "core/memory.h"

Dict *constantDict(Inputs *inputs, const char *name)
{
    if (!inputs->foamCase)
        return inputs->mechanical;
    const char *path = casePath(inputs->foamCase, "constant", name);
    for (int i = 0; i < inputs->nOthers; i++)
        if (same(inputs->others[i]->place.file, path))
            return inputs->others[i];
    Dict *dict = optionalCaseDict(inputs->foamCase, "constant", name);
    APPEND(inputs->others, inputs->nOthers, dict);
    return dict;
}

Dict *readStartField(const Inputs *inputs, const char *name, const char *unit)
{
    return inputs->foamCase ? readFieldFile(inputs->foamCase, inputs->clock->name, name, unit)
                            : requireDict(inputs->field, name);
}

bool hasStartField(const Inputs *inputs, const char *name)
{
    return inputs->foamCase && fileExists(dataPath(inputs->foamCase, inputs->clock->name, name));
}
