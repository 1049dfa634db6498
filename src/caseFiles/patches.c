#include "caseFiles/patches.h"

#include "caseFiles/polyMesh.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "dictionary/parser.h"

// Of any fork. Taken for a surface, one of these would cut the solid apart.
static bool isCoupledType(Dict *dict, const char *type)
{
    static const char *const parts[] = {"cyclic",  "coupl",        "ggi",       "mixingPlane",
                                        "overset", "nonConformal", "processor", "internal"};
    for (int i = 0; i < COUNT(parts); i++)
        if (strcasestr(type, parts[i]))
            return true;
    return findEntry(dict, "neighbourPatch") || findEntry(dict, "shadowPatch");
}

static PatchKind kindOfPatch(Dict *dict, const Entry *type, bool isForeign)
{
    static const char surfaces[] =
        "patch wall mapped mappedPatch mappedWall directMappedPatch directMappedWall cohesive "
        "mappedExtrudedWall mappedInternal mappedVariableThicknessWall";
    static const char *const names[] = {surfaces, "symmetry symmetryPlane",   "empty", "wedge",
                                        "cyclic", "processor processorCyclic"};
    Text all = {0};
    for (int kind = 0; kind < COUNT(names); kind++) {
        if (isOneOf(wordOf(type), names[kind]))
            return (PatchKind)kind;
        textAddWord(&all, names[kind]);
    }
    if (isForeign)
        return PATCH_CYCLIC; // like cyclicAMI and overset, it is no surface
    if (isCoupledType(dict, wordOf(type)))
        failAt(type->place,
               "solidFoam has no patch type '%s'. It joins only cyclic patches whose faces match",
               wordOf(type));
    warnAt(type->place, "the type '%s' is unknown, so '%s' is an ordinary patch.%s", wordOf(type),
           dict->name, suggestion(wordOf(type), textOf(&all)));
    return PATCH_ORDINARY;
}

static Patch readPatch(const PolyMesh *mesh, Dict *dict, int start)
{
    const int nFaces = mesh->nFaces;
    const Entry *type = requireEntry(dict, "type"), *groups = findEntry(dict, "inGroups");
    Patch patch = {.name = dict->name,
                   .type = wordOf(type),
                   .groups = groups ? wordsOf(groups) : NEW(const char *, 1),
                   .kind = kindOfPatch(dict, type, mesh->isForeign),
                   .place = dict->place,
                   .start = wholeNumberOf(requireEntry(dict, "startFace"), 0),
                   .size = wholeNumberOf(requireEntry(dict, "nFaces"), 0),
                   .partner = -1};
    if (patch.size == 0)
        patch.start = start;
    if (patch.start != start || patch.size > nFaces - start)
        failAt(dict->place,
               "patch '%s' must start at face %d and end by face %d. The mesh's files do not "
               "belong together; make it again",
               patch.name, start, nFaces);
    patch.sites = (Sites){format("faces of patch '%s'", patch.name), patch.size, patch.size, NULL};
    return patch;
}

static void joinCyclic(PolyMesh *mesh, int index, Dict *dict)
{
    Patch *patch = &mesh->patches[index];
    const Entry *partner = findEntry(dict, "neighbourPatch");
    patch->partner = partner ? requirePatch(mesh, wordOf(partner), partner->place) : index;
    const Entry *transform = findEntry(dict, "transform") ? findEntry(dict, "transform")
                                                          : findEntry(dict, "transformType");
    if (transform && same(wordOf(transform), "rotational"))
        failAt(transform->place, "solidFoam joins only translational cyclics, not rotational ones. "
                                 "For a body of revolution, use wedge or symmetry patches");
    const Patch *other = &mesh->patches[patch->partner];
    if (other->kind != PATCH_CYCLIC || other->size != patch->size ||
        (other == patch && patch->size % 2 != 0))
        failAt(patch->place, "cyclic patch '%s' needs a cyclic neighbourPatch with as many faces",
               patch->name);
}

static void joinProcessor(PolyMesh *mesh, Patch *patch, Dict *dict, bool decomposed)
{
    if (!decomposed)
        failAt(patch->place, "this is one piece of a decomposed mesh. Run 'mpirun solidFoam "
                             "-parallel' in the case folder above");
    const Entry *rank = requireEntry(dict, "neighbProcNo"), *cyclic = findEntry(dict, "referPatch");
    patch->rank = wholeNumberOf(rank, 0);
    if (patch->rank >= rankCount() || patch->rank == thisRank())
        failAt(rank->place, "rank %d cannot be a neighbour of rank %d of %d. Decompose again",
               patch->rank, thisRank(), rankCount());
    if (!cyclic)
        return;
    patch->partner = requirePatch(mesh, wordOf(cyclic), cyclic->place);
    if (mesh->patches[patch->partner].kind != PATCH_CYCLIC)
        failAt(cyclic->place, "referPatch must name a cyclic patch");
}

static void joinPatches(PolyMesh *mesh, Dict **dicts, bool decomposed)
{
    for (int i = 0; i < mesh->nPatches; i++) {
        Patch *patch = &mesh->patches[i];
        if (patch->kind == PATCH_PROCESSOR) {
            joinProcessor(mesh, patch, dicts[i], decomposed);
            continue;
        }
        if (mesh->nCommonPatches++ != i)
            failAt(patch->place, "patch '%s' must come before the processor patches", patch->name);
        if (findPatch(mesh, patch->name) != i)
            failAt(patch->place, "two patches are named '%s'", patch->name);
        if (patch->kind == PATCH_CYCLIC)
            joinCyclic(mesh, i, dicts[i]);
    }
    for (int i = 0; i < mesh->nCommonPatches; i++) {
        const Patch *patch = &mesh->patches[i];
        if (patch->kind == PATCH_CYCLIC && mesh->patches[patch->partner].partner != i)
            failAt(patch->place, "the neighbourPatch of '%s' must name it in return", patch->name);
    }
}

void readPatches(PolyMesh *mesh, Source *source, bool decomposed)
{
    const char *path = source->place.file;
    Dict **dicts = dictsOf(parseValue(source, newDict(NULL, path, source->place), "boundary"));
    int start = mesh->nInternalFaces;
    mesh->patches = NEW(Patch, 0);
    for (Dict **dict = dicts; *dict; dict++) {
        APPEND(mesh->patches, mesh->nPatches, readPatch(mesh, *dict, start));
        start += mesh->patches[mesh->nPatches - 1].size;
    }
    if (start != mesh->nFaces)
        failAt((Place){path, 0}, "%d boundary faces are in no patch. Make the mesh again",
               mesh->nFaces - start);
    if (mesh->isForeign)
        return;
    joinPatches(mesh, dicts, decomposed);
    if (globalMax(mesh->nCommonPatches) != mesh->nCommonPatches)
        failAt((Place){path, 0}, "other ranks have more patches than this one. Decompose again");
    for (int i = 0; i < mesh->nCommonPatches; i++)
        mesh->patches[i].hasNoFaces = !onAnyRank(mesh->patches[i].size > 0);
}

int findPatch(const PolyMesh *mesh, const char *name)
{
    for (int i = 0; i < mesh->nPatches; i++)
        if (mesh->patches[i].kind != PATCH_PROCESSOR && same(mesh->patches[i].name, name))
            return i;
    return -1;
}

int requirePatch(const PolyMesh *mesh, const char *name, Place place)
{
    const int index = findPatch(mesh, name);
    if (index >= 0)
        return index;
    Text names = {0};
    for (int i = 0; i < mesh->nPatches; i++)
        if (mesh->patches[i].kind != PATCH_PROCESSOR)
            textAddWord(&names, mesh->patches[i].name);
    failAt(place, "the mesh has no patch '%s'.%s Its patches are: %s", name,
           suggestion(name, textOf(&names)), textOf(&names));
}

int cyclicPartnerFace(const PolyMesh *mesh, const Patch *patch, int i)
{
    const Patch *other = &mesh->patches[patch->partner];
    return other->start + (other == patch ? (i + patch->size / 2) % patch->size : i);
}
