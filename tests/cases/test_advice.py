"""What a run says and does when a case is hard, or is likely to be a mistake."""
import re
import resource
import signal
import subprocess

import numpy as np
import pytest

from harness import meshes, tools
from harness.case import BAR, CLAMPED, elastic, moving, traction
from harness.exact import assert_close
from harness.variants import CELL_CENTRED, HYBRID


@pytest.mark.parametrize("soft, nu", [(2e4, 0), (2e5, 0.3)])
def test_direct_solver_takes_over_from_multigrid(new_case, soft, nu):
    """A stiff cube on a soft one. With nu = 0 the two are bars in series."""
    def solve(solver):
        case = new_case(meshes.box((20, 10, 10), (2, 1, 1)),
                        {"left": CLAMPED, "right": traction((100, 0, 0))},
                        properties=f"linearSolver {solver};" + CELL_CENTRED)
        return case.fill({"soft": elastic(soft, nu), "stiff": elastic(2e11, nu)},
                         {"soft": (0, 1), "stiff": (1, 2)}).run().field("D", patch="right")[:, 0]
    assert_close(solve("automatic"), 100 / soft if nu == 0 else solve("direct"), 1e-4)


def test_limit_on_mumps_is_named_as_memory(new_case):
    case = new_case(meshes.box((12, 12, 12)), {"left": CLAMPED, "right": traction((1, 0, 0))},
                    properties=CELL_CENTRED + 'linearSolver direct;'
                    'petscOptions "-mat_mumps_icntl_23 1";')
    assert "out of memory" in case.run(status=3).log


@pytest.mark.parametrize("volumes, cells", [(CELL_CENTRED, 26), (HYBRID, 16)])
def test_lack_of_memory_is_named(new_case, volumes, cells):
    case = new_case(meshes.box((cells,) * 3), {"left": CLAMPED, "right": traction((1, 0, 0))},
                    properties=volumes + "linearSolver direct;")
    done = tools.run_program(
        "solidFoam", "-case", case.folder,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30)))
    assert done.returncode == 3 and "out of memory" in done.stdout, done.stdout


def collapsing(new_case, cells):
    """Under twice its limit load."""
    return new_case(meshes.sheet((4 * cells, cells), (4, 1)),
                    {"left": CLAMPED, "right": traction((2e8, 0, 0))},
                    law="type linearElasticMisesPlastic; E 2e11; nu 0.3; values ((0 1e8));")


def test_failed_attempts_are_logged(new_case):
    assert collapsing(new_case, 2).run(status=2).log.count("An attempt at time") > 5


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1])
def test_signal_ends_a_struggling_step_at_its_last_good_part(new_case, number):
    """Left alone, it would end with status 2."""
    case = collapsing(new_case, 12)
    with subprocess.Popen([tools.BIN / "solidFoam", "-case", case.folder], text=True,
                          env=tools.solver_environment(), stdout=subprocess.PIPE) as process:
        failures = (line for line in process.stdout if "An attempt at time" in line)
        next(failures), next(failures)
        process.send_signal(number)
        assert "was struggling" in process.stdout.read()
    assert process.returncode == 128 + number and 0 < float(case.times()[-1]) < 0.6


def two_boxes(gap, second="Box(2) = {%g, 0, 0, 1, 1, 1};"):
    return meshes.gmsh_mesh(
        'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};' + second % (1 + gap)
        + """MeshSize{:} = 0.5; MeshSize{PointsOf{Volume{2};}} = 0.3;
        Physical Surface("left") = {1};
        rest[] = Surface{:}; rest[] -= {1}; Physical Surface("rest") = {rest[]};
        Physical Volume("solid") = {1, 2};\n""")


@pytest.mark.parametrize("mesh, meet", [
    (lambda: two_boxes(0), True), (lambda: two_boxes(0.1), False),
    (lambda: two_boxes(0, "Cylinder(2) = {%g, 0.5, 0.5, 1, 0, 0, 0.3};"), True),
    (lambda: two_boxes(0, "Box(2) = {%g, 1, 0, 1, 1, 1};"), False)],
    ids=["unfused", "apart", "stud", "edge"])
def test_bodies_that_meet_unjoined_draw_a_warning(new_case, mesh, meet):
    log = new_case(mesh(), {"left": CLAMPED}).run("-dry-run").log
    assert ("two bodies meet at (1 " in log) == meet == ("There is 1 warning" in log)


@pytest.mark.parametrize("size, young, warns", [
    ((100, 30, 2), 2e11, True), ((0.1, 0.03, 0.002), 2e11, False), ((100, 30, 0.02), 2e11, False),
    ((100, 30, 20), 3e10, False)], ids=["millimetres", "metres", "deck", "dam"])
def test_millimetres_draw_a_warning(new_case, size, young, warns):
    log = new_case(meshes.box((2, 2, 2), size), {"left": CLAMPED},
                   law=elastic(young, 0.3, 1000)).run("-dry-run").log
    assert ("transformPoints" in log) == warns
    assert_close(float(re.search(r"Size: .* (\S+) kg", log)[1]), 1000 * np.prod(size), 1e-3)


def peak(case, name):
    return [*map(float, re.search(rf"Largest {name}: (\S+) .* at time (\S+)", case.log).groups())]


@pytest.mark.parametrize("ends", [[4], [3, 4]], ids=["whole", "split"])
def test_peaks_are_over_all_times(new_case, ends):
    """The largest pull is at a time that is not written."""
    case = new_case(meshes.line(4),
                    {"left": CLAMPED, "right": moving((2, (0.2, 0, 0)), (4, (0.1, 0, 0)))},
                    law=BAR, controls="startFrom latestTime; writeInterval 10;")
    for end in ends:
        case.append("system/controlDict", f"endTime {end};").run()
    assert_close(peak(case, "displacement"), (0.2, 2), 1e-6)
    assert_close(peak(case, "von Mises stress"), (0.2, 2), 1e-6)


@pytest.mark.parametrize("options", [dict(scheme="Newmark"), dict(model="explicitGodunov")])
def test_peak_of_a_vibration(new_case, options):
    """A sudden load moves a bar's end twice as far as a slow one, when the wave has come back."""
    case = new_case(meshes.line(400 if "model" in options else 40),
                    {"left": CLAMPED, "right": traction((1e-3, 0, 0))}, law=BAR,
                    controls="deltaT 0.01; endTime 4; writeInterval 10000;", **options).run()
    value, time = peak(case, "displacement")
    assert_close((value / 2e-3, time / 2), 1, 0.03)
