#include "simulation/input/hybridLimits.h"

#include "core/files.h"
#include "simulation/analysis.h"
#include "solid/materialPoints.h"
#include "solid/physics.h"
#include "solidModels/segregated.h"

const char *modelBeyondHybrid(const Simulation *simulation)
{
    if (simulation->explicitType)
        return "an explicit model";
    if (simulation->model.type == &segregated)
        return "the segregated model";
    if (simulation->analysis->needsFluxPoints)
        return simulation->analysis->info.names;
    if (simulation->purpose == TO_EMBED)
        return "a calling program";
    if (fileExists(casePath(&simulation->foamCase, "constant", "fsiProperties")))
        return "coupling to a fluid";
    return NULL;
}

const char *materialBeyondHybrid(const Material *material)
{
    if (material->law->finiteStrain)
        return "finite strain";
    if (wrapperWithUnknown(material->wrappers))
        return wrapperWithUnknown(material->wrappers)->type->feature;
    if (!material->isLinear || hasHistory(material->law))
        return format("the law %s", material->lawName);
    return isinf(material->law->bulkModulus) ? "a nu of 0.5" : NULL;
}

// The temperature is not yet known, so constants that follow it are taken at their worst.
static bool mayReachNuOfHalf(const Solid *solid)
{
    bool may = false;
    for (int node = 0; node < sampleCount(solid->d) && !may; node++) {
        const Material *material = materialAt(solid, node);
        if (material->planeStress || !mayBecomeIncompressible(material->varying))
            continue;
        const MemoryMark mark = memoryMark();
        const MaterialPoint at = materialPointOfNode(solid, node);
        may = constantsUseTemperature(material->varying) ||
              isinf(lawAt(material->varying, &at).bulkModulus);
        releaseSince(mark);
    }
    return onAnyRank(may);
}

const char *caseBeyondHybrid(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    const char *feature = modelBeyondHybrid(simulation);
    for (int i = 0; !feature && i < solid->d->nMaterials; i++)
        feature = materialBeyondHybrid(&solid->materials[i]);
    FOR_EACH_PHYSICS (p, solid, needsFluxPoints)
        feature = feature ? feature : p->type->feature;
    return feature                       ? feature
           : isDynamic(solid)            ? "dynamics"
           : solid->time.massDamping > 0 ? "dampingCoeff"
           : mayReachNuOfHalf(solid)     ? "a nu that may reach 0.5"
                                         : NULL;
}
