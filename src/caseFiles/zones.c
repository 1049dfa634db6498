#include "caseFiles/zones.h"

#include "caseFiles/polyMesh.h"

const Zone *requireZone(const PolyMesh *mesh, ZoneKind kind, const char *name, Place place)
{
    static const char *const kinds[] = {"cell", "face", "point"};
    Text names = {0};
    for (const Zone *zone = mesh->zones; zone < mesh->zones + mesh->nZones; zone++) {
        if (zone->kind == kind && same(zone->name, name))
            return zone;
        if (zone->kind == kind)
            textAddWord(&names, zone->name);
    }
    failAt(place, "the mesh has no %s zone '%s'.%s %s", kinds[kind], name,
           suggestion(name, textOf(&names)),
           names.length > 0 ? format("Its %s zones are: %s", kinds[kind], names.chars)
                            : format("Make it with topoSet, as a %sZoneSet", kinds[kind]));
}
