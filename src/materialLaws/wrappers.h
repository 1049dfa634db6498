// A wrapper stands round any law, in the case's dictionary and in its evaluation. It lets a scalar
// field strain the material or press on it, or it extends the law itself.
//
// A physics registers its own, and tells it the slot of its field. The solid then asks only for the
// sums over a material's wrappers.
#pragma once

#include "materialLaws/response.h"

typedef struct WrapperType WrapperType;

typedef struct {
    const WrapperType *type;
    Dict *dict;
    const void *parameters;
    int slot;         // of the scalar that drives it; -1 until there is one
    double reference; // the value of that which is free of stress
} Wrapper;

struct WrapperType {
    TypeInfo info;       // its first keyword holds the law
    const char *feature; // such as "thermal strain", for a model that refuses it
    const char *mark;    // a keyword of its own, which is a mistake in a bare law
    bool bringsUnknown;  // that takes the place of the mean stress
    void (*read)(Wrapper *wrapper, Settings settings, FieldSource fields);
    // The rest may be NULL.
    void (*extendLaw)(const Wrapper *wrapper, Law *law, Place place);
    // The strain that is free of stress. The columns of `axes` are the material's.
    Tensor (*freeStrain)(const Wrapper *wrapper, const MaterialPoint *point, const Tensor *axes);
    // Pa, on the deformed area.
    double (*pressure)(const Wrapper *wrapper, const MaterialPoint *point);
    // For the log's line of the material.
    const char *(*describe)(const Wrapper *wrapper);
};

typedef struct {
    Wrapper *list;
    int count;
    Dict *lawDict; // what they hold
    const Law *law;
} Wrappers;

#define FOR_EACH_WRAPPER(w, wrappers)                                                              \
    for (Wrapper * (w) = (wrappers)->list; (w) < (wrappers)->list + (wrappers)->count; (w)++)

extern const Registry lawWrappers;

// Reads any wrappers round a law.
Wrappers readWrappers(Dict *dict, FieldSource fields);
// Each is NULL if there is none.
Wrapper *findWrapper(const Wrappers *wrappers, const WrapperType *type);
const Wrapper *wrapperOfSlot(const Wrappers *wrappers, int slot);
const Wrapper *wrapperWithUnknown(const Wrappers *wrappers);
// The first that needs material points.
const Wrapper *firstDrivenWrapper(const Wrappers *wrappers);

// The law within them. It keeps the pointer.
Response wrappedResponse(const Wrappers *wrappers);
// Their sum. Without a point it is zero.
Tensor freeStrain(const Wrappers *wrappers, const MaterialPoint *point);
// The gradient that the law sees. Its change is that of the whole gradient times `map`.
Tensor elasticGradient(const Wrappers *wrappers, const MaterialPoint *point, Tensor gradient,
                       Tensor *map);
