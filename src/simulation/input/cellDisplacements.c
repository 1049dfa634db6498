#include "simulation/input/cellDisplacements.h"

const Keyword heldCellKeywords[] = {
    {"approximateCoordinate", "m", NULL, "the cell whose centre is nearest to this is held"},
    {"displacement", "m", "", "a load. `timeVaryingDisplacement` is a name for its series"},
    {0}};

// Ties go by position, so the partition decides none.
static HeldCell findCell(const Mesh *mesh, Vector position)
{
    Least nearest = NONE_YET;
    for (int c = 0; c < mesh->poly->nCells; c++)
        keepLeast(&nearest,
                  magnitude(inSpace(&mesh->space, subtract(mesh->cellCentre[c], position))),
                  mesh->cellCentre[c]);
    HeldCell held = {.cell = -1, .centre = leastOfAll(nearest).position};
    for (int c = 0; c < mesh->poly->nCells; c++)
        if (magnitude(subtract(mesh->cellCentre[c], held.centre)) == 0)
            held.cell = c;
    return held;
}

static HeldCell readHeldCell(const Solid *solid, Dict *dict)
{
    const Settings settings = {dict, heldCellKeywords};
    Entry *series = findEntry(dict, "timeVaryingDisplacement");
    if (series) {
        Entry *renamed = duplicate(series, 1, sizeof *series);
        renamed->key = "displacementSeries";
        APPEND(dict->entries, dict->nEntries, renamed);
    }
    if (!findEntry(dict, "displacementSeries"))
        requireEntry(dict, "displacement");
    HeldCell held = findCell(solid->mesh, vectorSetting(settings, "approximateCoordinate"));
    held.displacement = loadSetting(settings, "displacement", 3, (Sites){"cell", 1, 1, NULL});
    held.dict = dict;
    for (int i = 0; i < solid->supports.nHeldCells; i++)
        if (magnitude(subtract(solid->supports.heldCells[i].centre, held.centre)) == 0)
            failAt(dict->place, "'%s' and '%s' hold the same cell, at %s. Move or remove one",
                   solid->supports.heldCells[i].dict->name, dict->name, vectorText(held.centre));
    return held;
}

void readHeldCells(Solid *solid, const Entry *entry)
{
    for (Dict **dict = entry ? dictsOf(entry) : NULL; dict && *dict; dict++) {
        if (isExplicit(solid) || tiesNodes(solid->d))
            failAt(
                entry->place,
                "%s cannot hold single cells. Use pointConstraints under vertexCentred, or a patch",
                isExplicit(solid) ? "an explicit model"

                                  : solid->d->method.name);
        const HeldCell held = readHeldCell(solid, *dict);
        APPEND(solid->supports.heldCells, solid->supports.nHeldCells, held);
    }
}
