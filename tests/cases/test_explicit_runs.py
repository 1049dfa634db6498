"""Explicit runs: the step, restarts, ranks, the C interface and bad input."""
import re
import shutil

import numpy as np
import pytest

from harness import meshes
from harness.case import BAR, CLAMPED, ROLLER, patch_history, traction
from harness.exact import assert_close
from harness.explicit import CENTRAL, DISPLACEMENT, GODUNOV, energies, until
from harness.files import expressions
from harness.variants import CELL_CENTRED

PLASTIC = "E 1; nu 0.3; rho 1; values ((0 0.01) (1 0.2));"
LAWS = {"elastic": BAR, "plastic": "type neoHookeanElasticMisesPlastic;" + PLASTIC,
        "viscous": "type viscousHookeanElastic; EInfinity 1; nu 0.3; E (1); relaxationTimes (1);"
                   "rho 1;"}
MESHES = {"distorted": lambda: meshes.unit_cube("distorted", 4),
          "tetrahedra": lambda: meshes.tetrahedra(0.4),
          "cyclic": lambda: meshes.box((4, 4, 3), **meshes.periodic("back", "front")),
          "wedge": lambda: meshes.wedge((6, 6), 0, 1, 1)}
FIELDS = "D", "U", "sigma"


def shaken(new_case, model, law="plastic", mesh="distorted", end=2, properties=""):
    """With each kind of condition."""
    lift = expressions(0, "0.02*x*sin(t)^2", 0)
    patches = {"top": f"type fixedDisplacement; displacement {lift};",
               "right": 'type solidSpringDashpot; kNormal 0.1; cNormal 0.3;'
                        'pressure expression "0.03*y*sin(2*t)";',
               "bottom": "type rigidWall; point (0 -0.002 0); normal (0 1 0);"}
    case = new_case(MESHES[mesh](), patches, model, LAWS[law], properties=properties,
                    controls=f"startFrom latestTime; {until(end, end)}",
                    functions=patch_history("bottom") + "e { type energyBalance; }")
    return case.start_moving("uniform (0 -0.02 0)")


def assert_same(case, other, tolerance=1e-9):
    assert case.times() == other.times()
    for name in FIELDS:
        assert_close(case.field(name), other.field(name), tolerance)
    for patch in "bottom", "top":
        assert_close(case.field("sigma", patch=patch), other.field("sigma", patch=patch), tolerance,
                     np.abs(other.field("sigma")).max())


def lengthened(case):
    return case.edit("system/controlDict", "latestTime; endTime 1;", "latestTime; endTime 2;")


@pytest.mark.sampled
@pytest.mark.small
@pytest.mark.serial
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("mesh", ["distorted", "tetrahedra"])
def test_split_run_equals_the_unbroken_one(new_case, explicit_model, law, mesh):
    whole = shaken(new_case, explicit_model, law, mesh).run()
    split = lengthened(shaken(new_case, explicit_model, law, mesh, end=1).run()).run()
    assert_same(split, whole)
    assert_close(split.history("energyBalance_e", "1")[-1], whole.history("energyBalance_e")[-1],
                 1e-7)
    assert whole.history("solidForcesDisplacementsbottom")[:, 4].max() > 1e-3
    assert law != "plastic" or energies(whole).plastic > 0.01 * energies(whole).external


@pytest.mark.sampled
@pytest.mark.serial
@pytest.mark.parametrize("folders", [False, True])
@pytest.mark.parametrize("mesh", MESHES)
@pytest.mark.parametrize("model, properties",
                         [(GODUNOV, ""), (GODUNOV, CENTRAL), (DISPLACEMENT, "")])
def test_ranks_change_nothing(new_case, model, properties, mesh, folders):
    """Without folders, the second half runs on another number of ranks."""
    def make(end):
        return shaken(new_case, model, mesh=mesh, end=end, properties=properties)
    case = lengthened(make(1).run(ranks=3, folders=folders))
    serial = make(2).run()
    assert_same(case.run(ranks=3 if folders else 2, folders=folders), serial, 1e-7)
    assert_close(energies(case).external, energies(serial).external, 1e-5)


@pytest.mark.serial
@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("mesh", ["distorted", "tetrahedra"])
def test_a_step_allocates_nothing(new_case, explicit_model, mesh, ranks):
    case = shaken(new_case, explicit_model, mesh=mesh, end=100)
    case.edit("system/controlDict", "writeInterval 1.0", "writeInterval 100")
    assert "allocations 0\n" in case.run(program="countAllocations", ranks=ranks).log


@pytest.mark.small
def test_post_processing_uses_the_checkpoint(new_case, explicit_model):
    case = shaken(new_case, explicit_model).run()
    names = "solidForcesDisplacementsbottom", "energyBalance_e"
    expected = [case.history(name)[-1] for name in names]
    shutil.rmtree(case.folder / "postProcessing")
    case.run("-postProcess")
    for name, row in zip(names, expected):
        assert_close(case.history(name)[-1], row, 1e-7)


def test_an_explicit_model_takes_over_the_history_of_hybrid_volumes(new_case, explicit_model):
    """A uniform state is in balance under both."""
    case = new_case(meshes.box((3, 3, 3)), {'"left|bottom|back"': ROLLER,
                                            "right": traction((0.02, 0, 0))},
                    law=LAWS["plastic"], controls="startFrom latestTime; endTime 1.0;",
                    properties="tolerance 1e-11;").run(folders=False)
    before = {name: case.field(name) for name in ("D", "sigma", "epsilonPEq")}
    assert case.method() == "hybrid"
    case.edit("constant/solidProperties", "blockCoupled", explicit_model)
    case.edit("system/controlDict", "endTime 1.0;", until(3)).run(folders=False)
    for name, values in before.items():
        assert_close(case.field(name), values, 1e-6)


def test_a_static_state_stays_at_rest_and_comes_back(new_case, explicit_model):
    """Pulled statically beyond yield, held by an explicit model, then handed back."""
    case = new_case(meshes.box((3, 3, 3)), {'"left|bottom|back"': ROLLER,
                                            "right": traction((0.02, 0, 0))},
                    law=LAWS["plastic"], controls="startFrom latestTime; endTime 1.0;",
                    properties=CELL_CENTRED + "tolerance 1e-11;").run()
    before = case.field("D"), case.field("sigma")
    case.edit("constant/solidProperties", "blockCoupled", explicit_model)
    case.edit("system/controlDict", "endTime 1.0;", until(3)).run()
    assert_close(case.field("D"), before[0], 1e-6)
    assert_close(case.field("sigma"), before[1], 1e-6)
    case.edit("constant/solidProperties", explicit_model, "blockCoupled")
    case.edit("system/controlDict", "endTime 3;", "endTime 5;")
    if explicit_model == GODUNOV:
        case.is_refused("flux points of another method")
    else:
        assert_close(case.run().field("D"), before[0], 1e-6)


def test_a_stiffer_law_after_a_restart_gets_its_own_step(new_case, explicit_model):
    def limit(case):
        return float(re.search(r"limits it to (\S+) s", case.log)[1])
    case = shaken(new_case, explicit_model, "elastic", end=1).run()
    before = limit(case)
    lengthened(case).edit("constant/mechanicalProperties", "E 1;", "E 4;").run()
    assert_close(limit(case), before / 2, 1e-5)
    assert "Warning" not in case.log


@pytest.mark.serial
def test_a_wall_that_is_moved_into_the_solid_is_refused(new_case, explicit_model):
    case = lengthened(shaken(new_case, explicit_model, "elastic", end=1).run())
    case.edit("1/D", "-0.002 0)", "0.5 0)").is_refused("inside the wall")


@pytest.mark.small
def test_a_program_steps_in_parts_and_rolls_back(new_case, explicit_model):
    def make(right):
        return new_case(meshes.box((3, 3, 3)), {"left": CLAMPED, "right": right}, explicit_model,
                        "type neoHookeanElasticMisesPlastic; E 200e9; nu 0.3; rho 8e9;"
                        "values ((0 2e8) (0.1 2e9));", controls="maxCo 0.3;" + until(3, 3))
    driven = make("type solidTraction;").run(program="driveCase")
    typed = make('type solidTraction; pressure expression "-6e7*t*(1 + y)";').run()
    assert driven.times() == ["0", "1", "2", "3"] and typed.field("epsilonPEq").max() > 0
    for name in "D", "sigma":
        assert_close(driven.field(name), typed.field(name), 1e-3)


def bar(new_case, model, controls, law=BAR, right=traction((1e-3, 0, 0)), **options):
    return new_case(meshes.line(20), {"left": CLAMPED, "right": right}, model, law,
                    controls=controls, functions=patch_history("right"), **options)


def step_times(case):
    return case.table("0/solidForcesDisplacementsright.dat")[:, 0]


@pytest.mark.small
def test_steps_land_on_write_times_and_the_end(new_case, explicit_model):
    """deltaT, which is longer than the run, plays no part."""
    case = bar(new_case, explicit_model, "endTime 0.301; writeControl runTime; writeInterval 0.1;"
                                         "maxCo 0.4; timePrecision 12;").run()
    limit = float(re.search(r"limits it to (\S+) s", case.log)[1])
    assert case.times() == ["0", "0.1", "0.2", "0.3", "0.301"]
    assert 0.6 * 0.05 < limit < 0.05 and 0.3 * limit < np.diff(step_times(case)).max() < 0.4 * limit
    case = bar(new_case, explicit_model, "endTime 0.351; maxDeltaT 0.01; writeInterval 20;").run()
    assert case.times() == ["0", "0.2", "0.351"]


@pytest.mark.small
def test_fixed_step(new_case, explicit_model):
    case = bar(new_case, explicit_model, "adjustTimeStep no; deltaT 0.06; writeInterval 999;")
    case.is_refused(r"controlDict:\d+: a step of 0.06 s is not stable.*limits it to 0.0\d+ s")
    limit = re.search(r"limits it to (\S+) s", case.log)[1]
    case.edit("system/controlDict", "deltaT 0.06", f"deltaT {limit}").run()
    assert_close(np.diff(step_times(case)), float(limit), 0.02)


def test_step_follows_the_wave_speed(new_case, explicit_model):
    """St Venant and Kirchhoff's modulus at a stretch λ is (3λ² − 1)/2."""
    def stretched(controls):
        pull = 'type fixedDisplacement; displacement expression ("t/2" "0" "0");'
        case = bar(new_case, explicit_model, f"endTime 2; writeInterval 999; timePrecision 12;"
                   f"{controls}", "type StVenantKirchhoffElastic; E 1; nu 0; rho 1;", pull)
        return case.start_moving(expressions("x/2", 0, 0))
    steps = np.diff(step_times(stretched("").run()), prepend=0)
    assert_close(steps[0] / steps[-3], np.sqrt(5.5), 0.02)
    case = stretched("adjustTimeStep no; deltaT 0.025;").run(status=2)
    assert re.search(r"0.025 s is not stable at time [01]\.\d+.*limits it to 0.02", case.log)


@pytest.mark.small
def test_a_crushed_cell_is_named_and_written_times_stay(new_case, explicit_model):
    push = 'type fixedDisplacement; displacement table ((1 (0 0 0)) (1.001 (-0.5 0 0)));'
    case = bar(new_case, explicit_model, until(2, 4),
               "type neoHookeanElastic; E 1; nu 0.3; rho 1;", push).run(status=2)
    assert re.search(r"the cell at \(0.9[27]5 0.5 0.5\) turns inside out", case.log)
    assert case.times() == ["0", "0.5", "1"]


def test_instability_ends_the_run(new_case):
    case = new_case(meshes.unit_cube("distorted", 4), {"left": CLAMPED}, DISPLACEMENT, BAR,
                    properties="jumpViscosityCoeff 0; linearBulkViscosityCoeff 0;",
                    controls=until(1e4)).start_moving("uniform (1 1 1)").run(status=2)
    assert "has made more energy than it was given" in case.log and case.times() == ["0"]


@pytest.mark.small
@pytest.mark.parametrize("model, options, message", [
    (GODUNOV, dict(controls="maxCo 1.5;"), "not stable above 'maxCo 1'"),
    (GODUNOV, dict(controls="maxDeltaT 1e-12;"), "over 2e9"),
    (GODUNOV, dict(law="type linearElastic; E 1; nu 0.5; rho 1;"), "infinitely fast"),
    (GODUNOV, dict(law="type linearElastic; E 1; nu 0.3;"), "need a density"),
    (DISPLACEMENT, dict(properties="pressureUnknown yes;"), "cannot solve for pressure"),
    (DISPLACEMENT, dict(properties="jumpViscosityCoeff -1;"), "jumpViscosityCoeff"),
    (GODUNOV, dict(properties="timeScheme Euler;" + CENTRAL), "only with upwinding"),
    (GODUNOV, dict(properties="limiter BarthJespersen;" + CENTRAL), "takes no limiter"),
    (GODUNOV, dict(properties="stabilisation { type RhieChow; }"), "upwind"),
    (GODUNOV, dict(right="type rigidWall; point (0.5 0 0); normal (-1 0 0);"), "inside the wall"),
    (GODUNOV, dict(right="type rigidWall; point (2 0 0); normal (-1 1 0);"), "does not solve"),
    ("blockCoupled", dict(right="type solidNonReflecting;"), "this run is static"),
])
def test_bad_input(new_case, model, options, message):
    bar(new_case, model, **{"controls": "", **options}).is_refused(message)


def test_conditions_in_increments_are_refused(new_case, explicit_model):
    case = bar(new_case, explicit_model, "")
    (case.folder / "0/D").rename(case.folder / "0/DD")
    case.is_refused("in the field D, not DD")
