// A case, read and ready to run.
#pragma once

#include "coupling/accelerator.h"
#include "coupling/interface.h"
#include "explicitModels/marcher.h"
#include "functionObjects/functionObject.h"
#include "solidModels/diffusion.h"
#include "solidModels/errorEstimate.h"
#include "solidModels/model.h"
#include "solidModels/past.h"

// The dictionaries of a case. For a solid built from arrays they are all the same one.
typedef struct {
    const Case *foamCase; // NULL for such a solid
    const Mesh *mesh;
    Dict *controls, *schemes, *solid, *mechanical, *thermal, *field;
    Dict *temperature, *porePressure; // fields, if those are solved for
} Inputs;

typedef struct {
    CouplingSettings settings;
    Interface *interface;
    Accelerator *accelerator;
    double gap;      // of the last exchange
    int nFluidCalls; // in this step, failed ones included
    int nRetreats;
    bool isFirstStep;
    double nSteps, nAllFluidCalls;
} Coupling;

// Post-processing starts from the first time, whatever controlDict says. A calling program sees the
// cells in the order of the files.
typedef enum { TO_RUN, TO_POST_PROCESS, TO_EMBED } Purpose;

// Volumes that were chosen by the mesh stay only if their first answer is good. The first two
// meshes get cellCentred, whose error must be small. The last gets hybrid, which need only
// converge.
typedef enum { NO_TRIAL, REGULAR_MESH, LARGE_MESH, OTHER_MESH } Trial;

// The largest value so far. Checkpoints hold it as five numbers.
typedef struct {
    double value, time;
    Vector position;
} Peak;

typedef struct {
    Case foamCase;
    Purpose purpose;
    Clock clock;
    Solid *solid;
    Model model;
    const ExplicitType *explicitType; // if not NULL, the marcher takes the model's place
    Marcher *marcher;
    const char *modelName; // as the case spells it
    Dialect dialect;
    Vector *stepStart; // the displacement at the start of the step, if the case has DD
    Results *results;
    Observers *observers;
    Text tuning;    // other programs' keywords that were set aside
    bool isResumed; // from a checkpoint
    bool hasWritten, hasWarnedOfMistakes;

    // What `controlVolumes automatic` has decided.
    char reason[160]; // empty if it had no choice
    bool takesHybrid;
    bool hybridServes; // so that a warning may recommend it
    Trial trial;
    Clock startClock;
    MemoryMark firstOwn; // all memory since is of one reading of the case

    Peak peaks[2];                       // of displacement and of von Mises stress
    ErrorEstimate estimate;              // of the state with the most strain energy so far
    double estimatedTime, estimatedWork; // that state's time, and the most work that was estimated

    // To undo a step.
    Memento *beforeStep; // NULL if there is none
    Clock clockBeforeStep;
    bool resultsAreFresh;

    Coupling *coupling;       // or NULL
    struct StockFluid *fluid; // if it is we who run the fluid

    SolidFoamProgress *progress; // or NULL
    void *user;
    struct Report *report; // or NULL
} Simulation;

// In setup.c.
Simulation *readSimulation(Case foamCase, Purpose purpose);
// With the volumes that `takesHybrid` now says.
void readAgain(Simulation *simulation);
Simulation *buildSimulation(PolyMesh *mesh, Dict *dictionary);
// Returns its entry, or NULL.
const Entry *readGravity(const Inputs *inputs, Vector *gravity);
// D, DD or pointD.
Dict *readConditionField(Simulation *simulation);

// In survey.c. Collective. Logs the faults of a case besides the `first`, from those parts of it
// that can be read alone.
void logOtherFaults(const Case *foamCase, const Failure *first);

// In firstCase.c.
void writeFirstCase(const Case *foamCase);

// In report.c. All are collective.
// From now on, the log is kept for the report.
struct Report *openReport(void);
// Ends the part of the log that says what was understood, or starts that of the outcome.
typedef enum { LOG_OF_INPUT, LOG_OF_STEPS, LOG_OF_OUTCOME } LogPart;
void enterLogPart(struct Report *report, LogPart part);
void recordStep(Simulation *simulation, Convergence convergence);
void writeReport(Simulation *simulation, const Failure *failure);

// In initialFields.c.
// Sets the unknowns and the past from the clock's time. `field` is its D or DD.
void readInitialFields(Simulation *simulation, const Inputs *inputs);
// The same from a later time, with no conditions. False if it has no displacement.
bool readStoredFields(Simulation *simulation);

// In modelChoice.c.
typedef struct {
    TypeInfo info;
    bool finiteStrain, isIncremental, tractionsAreDead, solvesHeat;
    Volumes volumes;
    const ExplicitType *explicitType;
} Preset;

extern const Registry modelPresets;
// Sets the model's name and type, and returns its entries.
Settings readModelChoice(Simulation *simulation, Dict *properties);
Method readModelMethod(Simulation *simulation, Settings settings);

// In solidProperties.c.
extern const Keyword solidKeywords[];
void readSolver(Simulation *simulation, Settings settings);
TimeScheme readTimeScheme(const Inputs *inputs);
// Makes the solid, and sets the model, the material and the time scheme. Returns the solid's
// entries, to check for unread ones.
Dict *readSolidProperties(Simulation *simulation, Inputs *inputs);

// In materials.c. All are collective.
typedef struct {
    Dict **dicts;
    int *cellMaterials, count;
} Zoning;

Zoning findZoning(const Mesh *mesh, Dict *mechanical);
FieldSource propertyFields(const Simulation *simulation);
// That of an implicit model on cellCentred volumes.
MaterialContext plainContext(Simulation *simulation);
Material readZoneMaterial(const Solid *solid, Dict *mechanical, Dict *dict, int zone,
                          MaterialContext context);
void readMaterials(Solid *solid, Dict *mechanical, Zoning zoning, MaterialContext context);
void checkExplicitMaterials(const Solid *solid);

// In diffusionInputs.c.
Dict *readScalarField(const Simulation *simulation, const Inputs *inputs, const char *name,
                      const char *unit);
Diffusion *readDiffusion(Simulation *simulation, const Inputs *inputs, const Registry *registry,
                         const char *name, Dict *field);

// In heatProperties.c and poreProperties.c. Each does nothing if the case has no such physics.
typedef enum { NOT_A_PRESET, PRESET_READS_HEAT, PRESET_SOLVES_HEAT } PresetHeat;
extern const Keyword thermalKeywords[], poreKeywords[];
// `settings` and `shared` are the solid's entries.
void readHeat(Simulation *simulation, Inputs *inputs, Settings settings, PresetHeat preset);
void readPores(Simulation *simulation, Inputs *inputs, Dict *shared);

// Of OpenFOAM's own thermalProperties.
static inline bool hasHostThermalStress(Dict *thermal)
{
    const Entry *entry = findEntry(thermal, "thermalStress");
    return entry && switchOf(entry);
}

// In methodChoice.c. `settings` are the solid's.
Method readMethod(Settings settings, Volumes presetVolumes, bool readsStabilisation,
                  const ExplicitType *explicitType);
bool leavesVolumesOpen(Settings settings);
// The entries of `stabilisation`, flat or under `momentum`. NULL if there are none.
Dict *momentumStabilisation(const Entry *entry);
bool takesPressure(const Method *method);
void checkMethodAndMaterial(const Method *method, const Material *material);
const char *describeMethod(const Method *method);
void listVariants(void);

// In hybridLimits.c: what hybrid volumes do not yet serve. Each returns its name, or NULL.
const char *modelBeyondHybrid(const Simulation *simulation, Settings settings);
const char *materialBeyondHybrid(const Material *material);
// Collective. All of it, once the case is read.
const char *caseBeyondHybrid(const Simulation *simulation, Settings settings);
_Noreturn void refuseHybrid(const Method *method, const char *feature);

// In automaticChoice.c. All are collective.
// Of a simulation that is read with provisional volumes: sets `takesHybrid`, `trial` and `reason`.
void chooseVolumes(Simulation *simulation, Settings settings);
// After the first step that has a load, whose estimate is NULL if it has failed. Returns whether
// the case must be read again.
bool failsTrial(Simulation *simulation, const ErrorEstimate *estimate);

// In errorReport.c. All are collective, and do nothing for an explicit model.
// After a step: whether the solid works so much harder than before that its error is worth finding.
bool isNewPeak(const Simulation *simulation);
// From fresh results. It writes the field too, unless `destination` is NULL.
void recordError(Simulation *simulation, const Destination *destination);
void logError(const Simulation *simulation);

// In pointConstraints.c. `entry` may be NULL.
extern const Keyword constraintKeywords[];
_Noreturn void refusePointConstraints(const Entry *entry);
void readPointConstraints(Solid *solid, const Entry *entry);

// In cellDisplacements.c. Collective. `entry` may be NULL.
extern const Keyword heldCellKeywords[];
void readHeldCells(Solid *solid, const Entry *entry);

// In likelyMistakes.c. Both are collective.
void logSize(const Solid *solid);
// Once the loads are set.
void warnOfLikelyMistakes(const Solid *solid);

// In peaks.c. All are collective.
// Whether the step just taken should be looked at, though it is not written.
bool mayHavePeaks(const Simulation *simulation, Convergence convergence);
// From fresh results.
void recordPeaks(Simulation *simulation);
CheckpointBlock peaksBlock(const Simulation *simulation);
void resumePeaks(Simulation *simulation);
void logPeaks(const Simulation *simulation);

// In jointInputs.c. All are collective.
// Before the solid is made. NULL if there are none; `entry` may be NULL.
struct Joints *readCohesiveZones(const Simulation *simulation, const Mesh *mesh,
                                 const Method *method, const Entry *entry);
// After the conditions.
void readJoints(Simulation *simulation);
// After the first displacement.
void checkShapesAtStart(const Solid *solid);

// In unitCell.c: homogenisation.
void checkUnitCell(const Solid *solid, Place place);
void homogenise(Simulation *simulation, bool dryRun);

// In explicitRun.c: what an explicit model changes in a run.
extern const Keyword stepKeywords[];
// Makes the marcher, from the solid's entries and controlDict.
void readExplicitModel(Simulation *simulation, Dict *entries, Dict *controls);
// Gives the clock the step that is now stable.
void paceClock(Simulation *simulation);
void logStepLimit(const Simulation *simulation);
void logMarch(Simulation *simulation);

// In unsupported.c: physics that a case may ask for, and that we lack.
void refuseUnsupportedPhysics(const Case *foamCase);
bool isEquilibriumSolverCase(Dict *controls);

// In plugins.c: loads controlDict's `libs`, and registers their types.
void loadPlugins(Dict *controls);

// In timeLoop.c. All are collective.
void runToEnd(Simulation *simulation, bool dryRun);
// Tells the caller how much is done.
bool isAskedToStop(const Simulation *simulation, double done);
// Solves the step that the clock has just taken.
Convergence solveClockStep(Simulation *simulation);
void logClockStep(Simulation *simulation, Convergence convergence);

// In postProcess.c. Collective.
void postProcess(Simulation *simulation);

// In writing.c. All are collective.
// Writes the solid's checkpoint, and the coupling's history in it.
void saveState(const Simulation *simulation, const Case *foamCase, const char *instance);
// Without results, it holds only the function objects' fields.
void writeFolder(Simulation *simulation, bool withResults);
void writeTime(Simulation *simulation);

// In trialStep.c: steps that can be undone. All are collective.
// Advances the clock, by the case's own step if `step` is 0.
void openTrial(Simulation *simulation, double step);
// Solves the open step. Fails if it does not converge.
Convergence solveTrial(Simulation *simulation);
void undoTrial(Simulation *simulation);
void closeTrial(Simulation *simulation);
Results *freshResults(Simulation *simulation);

// In coupledStep.c: the exchanges of one step, whoever runs the fluid. All are collective, and
// their arrays are for the points and faces of the fluid that this rank supplied.
Dict *readCouplingFile(const Simulation *simulation);
// `motion` is the fluid's at the start.
void startCoupling(Simulation *simulation, CouplingSettings settings, const Surface *fluid,
                   const Vector *motion);
void logCoupling(const Simulation *simulation);
void beginCoupledStep(Simulation *simulation, double step);
void guessedMotion(const Simulation *simulation, Vector *motion);
// Takes the forces of the guess, and returns whether the solid agrees with it. If not, there is a
// new guess, or a failure.
bool exchangeWithFluid(Simulation *simulation, const Vector *forces);
// For a guess that the fluid could not take. Makes a milder one, or passes the failure on.
void retreatFrom(Simulation *simulation, const Failure *failure);
// Only solves the solid under those forces, and measures the gap.
void answerFluid(Simulation *simulation, const Vector *forces);
// Accepts the last answer.
void endCoupledStep(Simulation *simulation);

// In stockFluid.c: a run that starts the fluid's solver by itself. All are collective.
// Does nothing without constant/fsiProperties.
void connectFluid(Simulation *simulation, bool dryRun);
void logFluid(const Simulation *simulation);
// Advances the clock too. If the step fails, both sides are left at the time before it.
Failure stepWithFluid(Simulation *simulation);
void writeFluid(Simulation *simulation);
void removeFluidTime(Simulation *simulation, const char *timeName);

// In summary.c.
void logUnderstanding(const Simulation *simulation);
void logOutcome(const Simulation *simulation);
