#include "simulation/input/pathAndSpin.h"

#include "core/files.h"
#include "simulation/analysis.h"
#include "solid/interfaces/interfaces.h"

const Keyword rotationKeywords[] = {
    {"origin", "m", "(0 0 0)", "a point on the axis"},
    {"axis", "", NULL, "its direction"},
    {"omega", "rad/s", NULL, "a load: the speed. It causes only the centrifugal force"},
    {0}};

void readRotation(Solid *solid, Settings settings)
{
    if (!isSet(settings, "rotation"))
        return;
    const Settings own = {requireDict(settings.dict, "rotation"), rotationKeywords};
    const Place place = own.dict->place;
    const Spin spin = {vectorSetting(own, "origin"), directionSetting(own, "axis"),
                       loadSetting(own, "omega", 1, (Sites){"rotation", 1, 1, NULL})};
    if (isDynamic(solid))
        failAt(place, "a rotation has no Coriolis force, and so is for static runs and their "
                      "modes. Set d2dt2Schemes to steadyState");
    if (!allowsSpin(solid->mesh, spin.origin, spin.axis))
        failAt(place, "the axis must be a wedge's own, or lie along or across a plane mesh. "
                      "Correct it, or use a 3-D mesh");
    for (const Material *m = solid->materials; m < solid->materials + solid->d->nMaterials; m++)
        if (m->density == 0)
            failAt(m->dict->place, "a rotation needs a density. Give '%s' a positive 'rho'",
                   m->name);
    solid->loads.spin = duplicate(&spin, 1, sizeof spin);
}

// A factor cannot take these with it. Returns NULL if the case has none.
static const char *findUnscaled(const Simulation *simulation)
{
    const Solid *solid = simulation->solid;
    bool varies = variesInTime(&solid->loads.body) ||
                  (solid->loads.spin && variesInTime(&solid->loads.spin->omega));
    for (int p = 0; p < solid->mesh->poly->nCommonPatches; p++)
        varies |= solid->conditions[p].variesInTime;
    for (int i = 0; i < solid->supports.nConstraints; i++)
        varies |= variesInTime(&solid->supports.constraints[i].displacement);
    const Scalar *field = firstNamedScalar(&solid->scalars);
    return isDynamic(solid) || solid->time.massDamping > 0 ? "inertia or damping"
           : simulation->analysis->printResults
               ? format("the analysis %s", simulation->analysis->info.names)
           : simulation->purpose == TO_EMBED ||
                   fileExists(casePath(&simulation->foamCase, "constant", "fsiProperties"))
               ? "a fluid, or a program that drives the solid"
           : simulation->dialect.isIncremental ? "conditions in DD"
           : onAnyRank(varies) ? "a load that varies in time. Give each its full value instead"
           : field             ? format("a %s", field->noun)
           : hasSofteningInterfaces(solid) ? "cracks"
                                           : NULL;
}

void readArcLength(Simulation *simulation, Settings settings)
{
    const Entry *entry = setting(settings, "arcLength");
    if (!switchOf(entry))
        return;
    const char *unscaled = findUnscaled(simulation);
    if (unscaled)
        failAt(entry->place, "arcLength cannot be used with %s", unscaled);
    simulation->solid->loads.isScaled = true;
    // Past a limit the matrix is indefinite.
    if (simulation->model.choice == CHOOSE_AUTOMATICALLY)
        simulation->model.choice = CHOOSE_DIRECT;
}
