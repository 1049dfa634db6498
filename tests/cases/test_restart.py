"""A run that is stopped goes on as if it had not been; and plugins and the C interface."""
import os
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from harness import meshes, tools
from harness.case import CLAMPED, ROLLER, patch_history
from harness.exact import assert_close

PLASTIC = "E 200e9; nu 0.3; rho 8e9; values ((0 2e8) (0.1 2e9));"
RUNS = {
    "plastic": dict(law="type linearElasticMisesPlastic;" + PLASTIC),
    "finitePlastic": dict(law="type neoHookeanElasticMisesPlastic;" + PLASTIC, scheme="Newmark"),
    "Chaboche": dict(law="type ChabochePlastic; C (2e10); gamma (50); finiteStrain yes;" + PLASTIC),
    "JohnsonCook": dict(law="type JohnsonCookPlastic; E 200e9; nu 0.3; A 2e8; B 2e9; n 0.5; C 0.02;"
                            "referenceStrainRate 1e-6;"),
    "viscous": dict(law="type viscousHookeanElastic; EInfinity 1e10; nu 0.3; E (1e10);"
                        "relaxationTimes (2);"),
    "backward": dict(law="type neoHookeanElastic; E 1e10; nu 0.45; rho 8e9;", scheme="backward"),
    "Newmark": dict(law="type linearElastic; E 1e10; nu 0.3; rho 8e9;", scheme="Newmark"),
}
CHECKPOINT = "uniform/solidFoamCheckpoint"


def shaken(new_case, kind, end=6, mesh=None, model="blockCoupled", controls=""):
    patches = {"left": CLAMPED, "right": 'type solidTraction; pressure expression "-3e8*y*sin(t)";',
               "top": "type solidSpringDashpot; kNormal 1e8; cNormal 1e8;"}
    return new_case(mesh or meshes.unit_cube("distorted", 4), patches, model, **RUNS[kind],
                    controls=f"startFrom latestTime; endTime {end}; deltaT 0.5; writePrecision 3;"
                             f"writeInterval 3; {controls}", properties="tolerance 1e-11;",
                    functions=patch_history("right") + "e { type solidEnergies; }")


def carry_on(case, end=6, **options):
    text = (case.folder / "system/controlDict").read_text()
    return case.edit("system/controlDict",
                     text[text.index("latestTime; endTime"):].split("deltaT")[0],
                     f"latestTime; endTime {end}; ").run(**options)


def assert_same_end(case, whole, start):
    assert "from the checkpoint" in case.log
    for name in "solidForcesDisplacementsright", "solidEnergies_e":
        found, expected = case.history(name, start), whole.history(name)
        for part in np.s_[:3], np.s_[3:]:
            if np.abs(expected[:, part]).max() > 0:
                assert_close(found[:, part], expected[-len(found):, part], 1e-7)


@pytest.mark.sampled
@pytest.mark.small
@pytest.mark.serial
@pytest.mark.parametrize("kind", RUNS)
def test_split_run_equals_the_unbroken_one(new_case, model, kind):
    whole = shaken(new_case, kind, model=model).run()
    assert_same_end(carry_on(shaken(new_case, kind, 3, model=model).run()), whole, "3")
    if "lastic" in kind:
        assert whole.field("epsilonPEq").max() > 1e-4


@pytest.mark.sampled
@pytest.mark.serial
@pytest.mark.parametrize("first, second, folders", [(3, 3, True), (3, 2, False), (1, 3, False)])
@pytest.mark.parametrize("kind", RUNS)
def test_split_run_in_parallel(new_case, kind, first, second, folders):
    case = shaken(new_case, kind, 3).run(ranks=first, folders=folders)
    assert_same_end(carry_on(case, ranks=second, folders=folders), shaken(new_case, kind).run(),
                    "3")


@pytest.mark.serial
def test_history_is_never_silently_lost(new_case):
    case = shaken(new_case, "plastic", 3).run(ranks=2, folders=True)
    carry_on(case, status=1)
    assert "belongs to another mesh or decomposition" in case.log
    case = shaken(new_case, "plastic", 3).run()
    carry_on(case.edit("constant/mechanicalProperties", "MisesPlastic", ""), status=1)
    assert "state of linearElasticMisesPlastic" in case.log


@pytest.mark.small
@pytest.mark.serial
@pytest.mark.parametrize("harm, message", [
    (lambda data: data[:len(data) // 2], "damaged"),
    (lambda data: data[:999] + bytes([data[999] ^ 1]) + data[1000:], "damaged"),
    (lambda data: data.replace(b"checkpoint 1", b"checkpoint 2"), "a later solidFoam"),
])
def test_damaged_checkpoint(new_case, harm, message):
    case = shaken(new_case, "viscous", 1.5).run()
    path = case.folder / "1.5" / CHECKPOINT
    path.write_bytes(harm(path.read_bytes()))
    case.is_refused(message)


@pytest.mark.serial
def test_kill_during_a_write(new_case):
    def make():
        return shaken(new_case, "viscous", mesh=meshes.sheet((60, 60)), controls="writeInterval 1;")
    case = make()
    with subprocess.Popen([tools.BIN / "solidFoam", "-case", case.folder],
                          stdout=subprocess.DEVNULL) as solver:
        while solver.poll() is None:
            if (case.folder / "1").exists() and (case.folder / ".unfinished/sigma").exists():
                solver.kill()
            time.sleep(1e-4)
    assert solver.returncode == -signal.SIGKILL
    assert all((case.folder / name / CHECKPOINT).exists() for name in case.times()[1:])
    last = case.times()[-1]
    assert_same_end(case.run(), make().run(), last)


@pytest.mark.serial
def test_full_disk_during_a_write(new_case):
    """A limit on file size fails a write part way through, as a full disk does."""
    def limit_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))
    case = shaken(new_case, "plastic", 3).run().edit("system/controlDict", "endTime 3", "endTime 6")
    done = tools.run_program("solidFoam", "-case", case.folder, preexec_fn=limit_size)
    assert done.returncode == 3 and "cannot write: File too large" in done.stdout
    assert case.times()[-1] == "3" and not os.path.exists(case.folder / ".unfinished")
    assert_same_end(case.run(), shaken(new_case, "plastic").run(), "3")


@pytest.mark.small
def test_post_processing_uses_the_checkpoint(new_case):
    case = shaken(new_case, "plastic").run()
    expected = case.history("solidForcesDisplacementsright")[2::3]
    shutil.rmtree(case.folder / "postProcessing")
    assert_close(case.run("-postProcess").history("solidForcesDisplacementsright"), expected, 1e-7)


@pytest.mark.small
def test_plugin_adds_a_law_and_a_condition(new_case, model):
    """The bar stretches by σ/E at once, and then flows at σ/(3μτ)."""
    case = new_case(meshes.box((2, 2, 2)),
                    {'"left|bottom|back"': ROLLER, "right": "type pulled; slope 0.3;"}, model,
                    "type maxwellFluid; mu 100; K 200; tau 2;", functions=patch_history("right"),
                    controls='libs ("libtestPlugin.so"); endTime 2; startFrom latestTime;')
    shutil.copy(tools.BIN / "libtestPlugin.so", case.folder)
    case.run().edit("system/controlDict", "endTime 2", "endTime 4").run()
    assert_close(case.history("solidForcesDisplacementsright", "2")[:, 0],
                 0.3 * (7 / 1800 + np.array([3, 4]) / 600), 1e-6)
    assert "| `tau` | s | `1` |" in tools.run_program("solidFoam", "-list", "-case",
                                                      case.folder).stdout
    case.edit("constant/mechanicalProperties", "tau 2", "tau 0").run(status=1)
    assert "maxwellFluid: tau must be positive" in case.log


@pytest.mark.small
@pytest.mark.parametrize("scheme", ["steadyState", "Newmark"])
def test_a_program_that_rolls_back_gets_the_case_s_answer(new_case, scheme):
    def make(right):
        return new_case(meshes.box((3, 3, 3)), {"left": CLAMPED, "right": right},
                        law="type linearElasticMisesPlastic;" + PLASTIC, scheme=scheme,
                        controls="endTime 3;", properties="tolerance 1e-10;")
    driven = make("type solidTraction;").run(program="driveCase")
    typed = make('type solidTraction; pressure expression "-6e7*t*(1 + (floor(3*y) + 0.5)/3)";')
    typed.run()
    assert driven.times() == ["0", "1", "2", "3"] and typed.field("epsilonPEq").max() > 0
    for name in "D", "sigma", "epsilonPEq":
        assert_close(driven.field(name), typed.field(name), 1e-3 if scheme == "Newmark" else 1e-7)


@pytest.mark.small
def test_a_library_of_openfoam_s_is_not_started(new_case):
    case = new_case(meshes.box((2, 2, 2)), {"left": CLAMPED}, controls="libs (sampling);").run()
    assert '"sampling" is not loaded' in case.log
