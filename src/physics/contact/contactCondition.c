#include "physics/contact/contactCondition.h"

#include "boundaryConditions/conditions.h"
#include "core/memory.h"

static const Keyword keywords[] = {
    {"master", NULL, NULL,
     "`yes` on one patch and `no` on the other. The master should be the stiffer or the coarser"},
    {"shadowPatch", NULL, "", "the other patch. A master may name itself"},
    {"shadowPatches", NULL, "",
     "or a list of them. The next two may then differ, in `MASTER_to_SHADOW_dict`"},
    {"frictionCoeff", "", "0",
     "on the master: Coulomb's μ. solids4foam's `frictionContactModel` is read too"},
    {"epsilon0", "m", "0", "on the master: an interference, added to that of the mesh"},
    {"thermalConductance", "W/m^2/K", "",
     "on the master: of the faces that touch. A number, or a table or an expression in the contact "
     "pressure p"},
    {"rigidMaster", NULL, "no", "on the master: it feels no force, and moves by its own supports"},
    {0}};

static const char peerTuning[] =
    "penaltyScale penaltyFactor relaxationFactor averagePenetration useNewPointDistanceMethod "
    "usePrevCandidateMasterNeighbors writePointDistanceFields projectPointsToPatchBoundary "
    "quickReject regionOfInterest writeZoneVTK infoFrequency";

static void setAsideWhole(Dict *dict, const char *key)
{
    Entry *entry = findEntry(dict, key);
    if (entry)
        markUsed(entry);
}

static double readPeerFriction(Dict *dict, const Entry *model, Text *tuning)
{
    if (choiceOf(model, "frictionless standardPenalty") == 0) {
        setAsideWhole(dict, "standardPenaltyFrictionModelDict");
        return 0;
    }
    Dict *penalty = requireDict(dict, "standardPenaltyFrictionModelDict"),
         *law = requireDict(penalty, "frictionLawDict");
    setAside(penalty, peerTuning, tuning);
    choiceOf(requireEntry(penalty, "frictionLaw"), "coulomb");
    requireEntry(law, "frictionCoeff");
    return nonNegativeSetting((Settings){law, keywords}, "frictionCoeff");
}

static const double *refuseField(const void *context, const Entry *entry, const char *unit)
{
    (void)context, (void)unit;
    failAt(entry->place, "'%s' cannot be a field. Give an expression in x, y, z and p", entry->key);
}

static void readPartner(Partner *partner, Dict *dict, Text *tuning)
{
    const Entry *normal = findEntry(dict, "normalContactModel"),
                *friction = findEntry(dict, "frictionContactModel"),
                *coefficient = findEntry(dict, "frictionCoeff");
    Dict *penalty = findDict(dict, "standardPenaltyNormalModelDict");
    if (normal)
        choiceOf(normal, "standardPenalty");
    if (friction && coefficient)
        failAt(coefficient->place,
               "frictionContactModel sets the friction too. Remove one of them");
    if (friction || coefficient)
        partner->friction = friction
                                ? readPeerFriction(dict, friction, tuning)
                                : nonNegativeSetting((Settings){dict, keywords}, "frictionCoeff");
    const Entry *offset = findEntry(findEntry(penalty, "epsilon0") ? penalty : dict, "epsilon0");
    if (offset)
        partner->offset = numberOf(offset, "m");
    if (findEntry(dict, "thermalConductance"))
        partner->conductance =
            propertyAgainst((Settings){dict, keywords}, "thermalConductance",
                            (FieldSource){refuseField, NULL}, (Argument){"p", "Pa", 0, INFINITY});
    setAside(penalty, peerTuning, tuning);
    setAside(dict, peerTuning, tuning);
}

// solids4foam's cases often repeat the master's models. They are kept, to be compared with those.
static void readRepeatedModels(Partner *partner, Dict *dict, Text *tuning)
{
    const Entry *model = findEntry(dict, "frictionContactModel"),
                *offset = findEntry(findDict(dict, "standardPenaltyNormalModelDict"), "epsilon0");
    if (model) {
        partner->frictionEntry = model;
        partner->friction = same(wordOf(model), "standardPenalty") &&
                                    !findEntry(dict, "standardPenaltyFrictionModelDict")
                                ? NAN
                                : readPeerFriction(dict, model, tuning);
    }
    if (offset) {
        partner->offsetEntry = offset;
        partner->offset = numberOf(offset, "m");
    }
}

static void readSlave(Dict *dict, Text *tuning)
{
    for (int i = 3; i < 6; i++)
        if (findEntry(dict, keywords[i].name))
            failAt(findEntry(dict, keywords[i].name)->place,
                   "'%s' belongs to the master patch. Move it there", keywords[i].name);
    setAsideWhole(dict, "standardPenaltyNormalModelDict");
    setAsideWhole(dict, "standardPenaltyFrictionModelDict");
    setAside(dict, "rigidMaster normalContactModel frictionContactModel", NULL);
    setAside(dict, peerTuning, tuning);
}

static void read(Condition *condition, Settings settings)
{
    const Entry *names = isSet(settings, "shadowPatches")
                             ? setting(settings, "shadowPatches")
                             : requireEntry(settings.dict, "shadowPatch");
    ContactCondition contact = {.isMaster = switchOf(setting(settings, "master"))};
    contact.isRigid = contact.isMaster && switchOf(setting(settings, "rigidMaster"));
    void (*readModels)(Partner *, Dict *, Text *) =
        contact.isMaster ? readPartner : readRepeatedModels;
    for (const char **name = wordsOf(names); *name; name++) {
        Partner partner = {*name, .place = names->place};
        Dict *own = findDict(settings.dict, format("%s_to_%s_dict", condition->patch->name, *name));
        if (!contact.isMaster && !own)
            own = findDict(settings.dict, format("%s_to_%s_dict", *name, condition->patch->name));
        readModels(&partner, settings.dict, condition->dialect.tuning);
        if (own)
            readModels(&partner, own, condition->dialect.tuning);
        if (own && !contact.isMaster)
            readSlave(own, condition->dialect.tuning);
        APPEND(contact.partners, contact.nPartners, partner);
        contact.touchesItself |= same(*name, condition->patch->name);
    }
    if (contact.nPartners == 0)
        failAt(names->place, "this list is empty. Name the patches that '%s' may touch",
               condition->patch->name);
    if (!contact.isMaster)
        readSlave(settings.dict, condition->dialect.tuning);
    refuseMisspelt(settings.dict, "frictionCoeff frictionContactModel thermalConductance");
    condition->parameters = duplicate(&contact, 1, sizeof contact);
    condition->isInterface = true;
}

const Partner *findPartner(const ContactCondition *contact, const char *patch)
{
    for (int i = 0; i < contact->nPartners && !contact->shape; i++)
        if (same(contact->partners[i].patch, patch))
            return &contact->partners[i];
    return NULL;
}

void evaluateContact(const void *parameters, const FacePoint *point, FaceLoad *load)
{
    (void)parameters, (void)point;
    load->canTouch = true;
}

const ConditionType solidContact = {
    {"solidContact",
     "A free surface that cannot pass another patch, which has this condition too. Their faces "
     "need not match.",
     keywords},
    read,
    .evaluate = evaluateContact};
