#include "materialLaws/wrappers.h"

#include "materialLaws/activeTension.h"
#include "materialLaws/laws.h"

const Registry lawWrappers = {"wrapper round a law",
                              (const TypeInfo *const[]){&activeTensionWrapper.info, NULL}};

Wrapper *findWrapper(const Wrappers *wrappers, const WrapperType *type)
{
    FOR_EACH_WRAPPER (w, wrappers)
        if (w->type == type)
            return w;
    return NULL;
}

const Wrapper *wrapperOfSlot(const Wrappers *wrappers, int slot)
{
    FOR_EACH_WRAPPER (w, wrappers)
        if (w->slot == slot)
            return w;
    return NULL;
}

const Wrapper *wrapperWithUnknown(const Wrappers *wrappers)
{
    FOR_EACH_WRAPPER (w, wrappers)
        if (w->type->bringsUnknown)
            return w;
    return NULL;
}

const Wrapper *firstDrivenWrapper(const Wrappers *wrappers)
{
    FOR_EACH_WRAPPER (w, wrappers)
        if (w->type->freeStrain || w->type->pressure)
            return w;
    return NULL;
}

Wrappers readWrappers(Dict *dict, FieldSource fields)
{
    Wrappers result = {.list = NEW(Wrapper, 0), .lawDict = dict};
    for (const WrapperType *type;
         (type = findType(&lawWrappers, wordOf(requireEntry(result.lawDict, "type"))));) {
        Wrapper wrapper = {type, result.lawDict, .slot = -1};
        if (findWrapper(&result, type))
            failAt(wrapper.dict->place, "this wrapper lies within another of its kind. Remove one");
        result.lawDict = requireDict(wrapper.dict, type->info.keywords[0].name);
        result.lawDict->name = wrapper.dict->name;
        type->read(&wrapper, (Settings){wrapper.dict, type->info.keywords}, fields);
        APPEND(result.list, result.count, wrapper);
    }
    return result;
}

Tensor freeStrain(const Wrappers *wrappers, const MaterialPoint *point)
{
    Tensor sum = {0};
    if (!point)
        return sum;
    const Tensor axes = materialAxes(wrappers->law, point->state);
    FOR_EACH_WRAPPER (w, wrappers)
        if (w->type->freeStrain)
            sum = tensorAddScaled(sum, 1, w->type->freeStrain(w, point, &axes));
    return sum;
}

// In finite strain F = Fe (I + ε), so Fe − I = (G − ε)(I + ε)⁻¹.
Tensor elasticGradient(const Wrappers *wrappers, const MaterialPoint *point, Tensor gradient,
                       Tensor *map)
{
    const Tensor strain = freeStrain(wrappers, point), rest = tensorAddScaled(gradient, -1, strain);
    const bool isMapped = wrappers->law->finiteStrain && doubleDot(strain, strain) > 0;
    *map = isMapped ? inverse(deformation(strain)) : spherical(1);
    return isMapped ? product(rest, *map) : rest;
}

// Of P = Pe Bᵀ by F, where Fe = F A.
static void mapTangent(Tangent *tangent, Tensor A, Tensor B)
{
    for (int column = 0; column < 9; column++)
        for (int i = 0; i < 9; i += 3) {
            const Vector mapped =
                apply(B, (Vector){{tangent->c[i][column], tangent->c[i + 1][column],
                                   tangent->c[i + 2][column]}});
            FOR_EACH_AXIS (j)
                tangent->c[i + j][column] = mapped.c[j];
        }
    for (int i = 0; i < 27; i++) {
        double *row = &tangent->c[i / 3][3 * (i % 3)];
        memcpy(row, apply(A, loadVector(row)).c, sizeof(Vector));
    }
}

// P = Pe cof(I + ε) leaves the Cauchy stress as the law gives it.
static void respondElastically(const Wrappers *wrappers, const Law *law, LawBatch one)
{
    const Tensor lag = one.points ? one.points->lag : (Tensor){0};
    const bool turnsLag = law->finiteStrain && doubleDot(lag, lag) > 0;
    Tensor map;
    Tensor elastic =
        elasticGradient(wrappers, one.points,
                        tensorAddScaled(*one.gradient, 1,
                                        turnsLag ? product(deformation(*one.gradient), lag) : lag),
                        &map);
    one.gradient = &elastic;
    respond(responseOf(law), &one);
    const Tensor change = addSpherical(map, -1);
    if (!turnsLag && doubleDot(change, change) == 0)
        return;
    const Tensor B = tensorScale(1 / determinant(map), map);
    *one.stress = product(*one.stress, transpose(B));
    if (one.tangent)
        mapTangent(one.tangent, product(deformation(lag), map), B);
}

// It acts on the deformed area, C = cof F, and ∂C_ij/∂F_kl = (C_ij C_kl − C_il C_kj)/J.
static void addPressure(double pressure, bool finiteStrain, const LawBatch *one)
{
    const Tensor F = deformation(*one->gradient), C = finiteStrain ? cofactor(F) : spherical(1);
    *one->stress = tensorAddScaled(*one->stress, -pressure, C);
    const double factor = -pressure / determinant(F);
    for (int row = 0; finiteStrain && one->tangent && row < 9; row++)
        for (int column = 0; column < 9; column++)
            one->tangent->c[row][column] +=
                factor * (C.c[row / 3][row % 3] * C.c[column / 3][column % 3] -
                          C.c[row / 3][column % 3] * C.c[column / 3][row % 3]);
}

static void evaluate(const void *parameters, const LawBatch *batch)
{
    const Wrappers *wrappers = parameters;
    const Law *law = batch->law ? batch->law : wrappers->law;
    for (int i = 0; i < batch->count; i++) {
        const LawBatch one = partOfBatch(batch, i, 1, law->stateSize);
        respondElastically(wrappers, law, one);
        FOR_EACH_WRAPPER (w, wrappers)
            if (w->type->pressure && one.points)
                addPressure(w->type->pressure(w, one.points), law->finiteStrain, &one);
    }
}

Response wrappedResponse(const Wrappers *wrappers)
{
    return (Response){evaluate, wrappers};
}
