"""Which volumes a case gets by default, and why."""
import shutil

import pytest

from harness import meshes, parts
from harness.case import CLAMPED, elastic, patch_history, traction
from harness.exact import assert_close
from harness.variants import CELL_CENTRED, HYBRID

BENT = {"left": CLAMPED, "right": traction((0, 1e5, 0))}


def graded(points):
    return points ** [1, 3, 1]


MESHES = {
    "regular": (lambda: meshes.box((16, 10, 10), (2, 1, 1)), "cellCentred", "regular"),
    "ring": (lambda: meshes.quarter_ring((10, 20)), "cellCentred", "regular"),
    "wedge": (lambda: meshes.wedge((10, 10), 1, 2, 1), "cellCentred", "regular"),
    "thin": (lambda: meshes.box((16, 10, 9), (2, 1, 1)), "hybrid", "fewer than 10 cells"),
    "long": (lambda: meshes.box((8, 8, 8), (10, 1, 1)), "hybrid", "long and thin"),
    "graded": (lambda: meshes.moved(meshes.box((8, 8, 8)), graded), "hybrid", "changes quickly"),
    "distorted": (lambda: meshes.unit_cube("distorted", 8), "hybrid", "slanted"),
    "hanging": (lambda: meshes.unit_cube("hanging", 8), "hybrid", "not all cells are hexahedra"),
    "tetrahedra": (lambda: meshes.unit_cube("tetrahedra", 4), "hybrid", "not all cells")}


@pytest.mark.parametrize("name, ranks",
                         [*((name, 1) for name in MESHES), ("regular", 4), ("thin", 4)])
def test_mesh_decides(new_case, name, ranks):
    mesh, method, reason = MESHES[name]
    case = new_case(mesh(), BENT).run("-dry-run", ranks=ranks)
    assert case.method() == method
    assert reason in case.log.split("chosen automatically, since ")[1].splitlines()[0]


@pytest.mark.parametrize("options, reason", [
    (dict(properties="faceGradient damped;"), "asks for a faceGradient"),
    (dict(properties="pressureUnknown yes;"), "asks for a pressure unknown"),
    (dict(model="segregated"), "asks for the segregated model")])
def test_case_keeps_cell_centred(new_case, options, reason):
    case = new_case(meshes.unit_cube("tetrahedra", 3), BENT, **options).run("-dry-run")
    assert case.method() == "cellCentred" and reason in case.log


@pytest.mark.parametrize("start", ["startTime", "latestTime"])
@pytest.mark.parametrize("first_load", [0, 1e6])
def test_regular_mesh_gives_way_if_its_answer_is_poor(new_case, start, first_load):
    """Two bars in series, as a jump in one material's E. Each has the stress of the load."""
    pull = f"type solidTraction; pressure table ((1 {-first_load}) (2 -1e6));"
    case = new_case(meshes.sheet((20, 10), (2, 1)), {"left": CLAMPED, "right": pull},
                    law=elastic('expression "x < 1 ? 2e11 : 2e9"', 0),
                    controls=f"startFrom {start}; endTime 2;",
                    functions=patch_history("left")).run()
    assert "starts again with hybrid" in case.log and case.times() == ["0", "1", "2"]
    assert_close(case.field("sigmaEq"), 1e6, 1e-6)
    assert_close(case.history("solidForcesDisplacementsleft")[:, 3], [-first_load, -1e6], 1e-6)


def test_cell_centred_takes_over_where_round_off_defeats_hybrid(new_case):
    """Steel, on a spring that lets it move a metre under a pascal."""
    case = new_case(meshes.box((4, 4, 4)), {
        "left": "type solidSpringDashpot; kNormal 1; kTangential 1;",
        "right": traction((-1, 0, 0))})
    assert_close(case.run().field("D"), (-1, 0, 0), 1e-3)


def test_warning_is_given_once(new_case):
    case = new_case(meshes.unit_cube("tetrahedra", 3), BENT, properties="colour red;")
    assert case.run("-dry-run").log.count("colour") == 1


@pytest.mark.parametrize("first, mesh", [(CELL_CENTRED, "tetrahedra"), (HYBRID, "regular")])
def test_restart_keeps_the_volumes_of_its_checkpoint(new_case, first, mesh):
    case = new_case(MESHES[mesh][0](), BENT, properties=first).run()
    method = case.method()
    case.append("constant/solidProperties", "controlVolumes automatic;")
    case.append("system/controlDict", "startFrom latestTime; endTime 2;").run()
    assert case.method() == method and "already in balance" in case.log


def test_another_model_from_a_hybrid_checkpoint_warns(new_case):
    case = new_case(meshes.box((8, 2, 2)), BENT).run(folders=False)
    case.append("constant/solidProperties", "solidModel segregated;")
    case.append("system/controlDict", "startFrom latestTime; endTime 2;").run(folders=False)
    assert "hybrid volumes wrote the checkpoint" in case.log


@pytest.mark.serial
@pytest.mark.parametrize("lost", [[], ["1/uniform"]])
def test_reconstructed_hybrid_run_is_post_processed(new_case, lost):
    case = new_case(meshes.unit_cube("tetrahedra", 3), BENT, functions=patch_history("left"))
    force = case.run(ranks=2, folders=True).force_on("left")
    for name in "processor0", "processor1", "postProcessing", *lost:
        shutil.rmtree(case.folder / name)
    assert "Warning" not in case.run("-postProcess").log
    assert_close(case.force_on("left"), force, 1e-6)


@pytest.mark.full
@pytest.mark.parametrize("mesh, method", [
    (lambda: meshes.tetrahedra(0.0065, (1, 0.1, 0.1)), "cellCentred"),
    (lambda: meshes.box((600, 2, 40), (1, 0.002, 0.1)), None),
    (lambda: meshes.tetrahedra(0.0012, (0.3, 0.002, 0.06)), "hybrid")],
    ids=["fine", "two layers", "thin"])
def test_large_mesh_tries_cell_centred_first(new_case, mesh, method):
    case = new_case(mesh(), BENT, law=parts.CANTILEVER_LAW).run()
    beam = parts.Beam(case.points().max(0), 0, [1, 0])
    assert "this is tried first" in case.log and method in (case.method(), None)
    assert_close(parts.mean_displacement(case, "right")[1],
                 1e5 * beam.size[1:].prod() * beam.compliance(), 0.03)
