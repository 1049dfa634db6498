#include "materialLaws/law.h"

extern const LawType linearElastic;

const Registry materialLaws = {"material law",
                               (const TypeInfo *const[]){&linearElastic.info, NULL}};
