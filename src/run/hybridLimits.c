// Hybrid volumes solve linear statics. The rest is named here, to refuse it or to keep cellCentred.
#include "core/files.h"
#include "run/simulation.h"

const char *modelBeyondHybrid(const Simulation *simulation, Settings settings)
{
    if (simulation->explicitType)
        return "an explicit model";
    if (simulation->model.type == &segregated)
        return "the segregated model";
    if (isSet(settings, "cohesiveZones"))
        return "cracks";
    if (switchOf(setting(settings, "homogenisation")))
        return "homogenisation";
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
    if (isPorous(material))
        return "pore pressure";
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
        if (material->planeStress || !mayBecomeIncompressible(material->influences))
            continue;
        const MemoryMark mark = memoryMark();
        const Locality at = localityOfNode(solid, node);
        may = constantsUseTemperature(material->influences) ||
              isinf(lawAt(material->influences, &at).bulkModulus);
        releaseSince(mark);
    }
    return onAnyRank(may);
}

const char *caseBeyondHybrid(const Simulation *simulation, Settings settings)
{
    const Solid *solid = simulation->solid;
    const char *feature = modelBeyondHybrid(simulation, settings);
    for (int i = 0; !feature && i < solid->d->nMaterials; i++)
        feature = materialBeyondHybrid(&solid->materials[i]);
    for (int p = 0; !feature && p < solid->mesh->poly->nCommonPatches; p++)
        feature = solid->conditions[p].cohesion                               ? "cracks"
                  : solid->conditions[p].contact || solid->conditions[p].wall ? "contact"
                                                                              : NULL;
    return feature                   ? feature
           : isDynamic(solid)        ? "dynamics"
           : solid->damping > 0      ? "dampingCoeff"
           : mayReachNuOfHalf(solid) ? "a nu that may reach 0.5"
                                     : NULL;
}

void refuseHybrid(const Method *method, const char *feature)
{
    failAt(method->place,
           "hybrid volumes are for linear statics, and do not yet serve %s. Use 'controlVolumes "
           "automatic'",
           feature);
}
