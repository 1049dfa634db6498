"""Several ranks give the serial answer, and fail together."""
import re

import numpy as np
import pytest

from harness import meshes, tools
from harness.case import CLAMPED, ROLLER, patch_history, probes, traction
from harness.exact import assert_close
from harness.variants import CELL_CENTRED, HYBRID

pytestmark = pytest.mark.serial
PATCHES = {"left": CLAMPED, "back": ROLLER, "right": traction((1e6, -2e6, 5e5)),
           "top": 'type solidSpringDashpot; kNormal 1e11; pressure expression "1e6*x*z";'}
FUNCTIONS = (probes((0.5, 0.5, 0.5), (1, 0.3, 0.7)) + patch_history("left")
             + "corner { type solidPointStress; point (1 1 1); }")
MESHES = {
    "hexahedra": lambda: meshes.unit_cube("distorted", 7),
    "tetrahedra": lambda: meshes.unit_cube("tetrahedra", 6),
    "polyhedra": lambda: meshes.unit_cube("polyhedra", 6),
    "cyclic": lambda: meshes.box((7, 4, 3), **meshes.periodic("left", "right")),
}


def solve(new_case, kind, model, ranks, folders, volumes):
    patches = dict(PATCHES)
    functions = FUNCTIONS
    if kind == "cyclic":
        patches = {"bottom": CLAMPED, "top": PATCHES["top"]}
        functions = functions.replace("left", "bottom")
    return new_case(MESHES[kind](), patches, model, functions=functions,
                    properties="tolerance 1e-11; linearSolver multigrid;" + volumes
                    ).run(ranks=ranks, folders=folders)


@pytest.mark.sampled
@pytest.mark.parametrize("folders", [False, True], ids=["scotch", "folders"])
@pytest.mark.parametrize("ranks", [2, 3, pytest.param(7, marks=pytest.mark.full)])
@pytest.mark.parametrize("kind", MESHES)
@pytest.mark.parametrize("model, volumes", [
    ("blockCoupled", CELL_CENTRED), ("segregated", CELL_CENTRED),
    pytest.param("blockCoupled", HYBRID, marks=pytest.mark.full)])
def test_fields_equal_the_serial_ones(new_case, model, volumes, kind, ranks, folders):
    serial = solve(new_case, kind, "blockCoupled", 1, False, volumes)
    parallel = solve(new_case, kind, model, ranks, folders, volumes)
    assert (parallel.folder / "processor0").exists() == folders
    for name in "D", "sigma", "epsilon", "pointD":
        assert_close(parallel.field(name), serial.field(name), 1e-8)
    assert_close(parallel.field("sigma", patch="top"), serial.field("sigma", patch="top"), 1e-8)
    for path in filter(lambda path: path.is_file(), serial.folder.glob("postProcessing/**/*")):
        name = path.relative_to(serial.folder / "postProcessing")
        assert_close(parallel.table(name)[:, 1:], serial.table(name)[:, 1:], 1e-8)


@pytest.mark.small
def test_more_ranks_than_cells(new_case, model):
    cases = [new_case(meshes.sheet((2, 2)), {"left": CLAMPED, "top": traction((1e6, 0, 0))}, model,
                      properties="tolerance 1e-11;").run(ranks=ranks) for ranks in (1, 7)]
    assert_close(cases[1].field("pointD"), cases[0].field("pointD"), 1e-8)


@pytest.mark.small
def test_jacobian_across_ranks(new_case):
    case = new_case(MESHES["tetrahedra"](), PATCHES).run(ranks=3, program="checkJacobian")
    assert float(case.log.split()[-1]) < 1e-8


def decomposed(new_case, **options):
    return new_case(meshes.box((6, 3, 3)), PATCHES, **options).decompose(3)


def assert_one_message(case, pattern):
    assert case.log.count("Error: ") == 1 and re.search(pattern, case.log), case.log
    assert not any(case.folder.glob("processor*/1"))


@pytest.mark.parametrize("name, old, new, message", [
    ("processor2/0/D", "solidTraction", "solidTracton", r"processor2/0/D:\d+: .*no boundary cond"),
    ("processor1/constant/polyMesh/points", "(0.5 0 0)", "(0.5 0", r"processor1/.*points:\d+"),
    ("processor1/constant/polyMesh/boundary", "neighbProcNo    2", "neighbProcNo 0",
     "do not match"),
    ("processor2/0/D", "1e6*x*z", "sqrt(0.8 - x)", r"not a finite number at \(0.9"),
])
def test_an_error_on_one_rank_ends_all(new_case, name, old, new, message):
    case = decomposed(new_case).edit(name, old, new).run(status=1, ranks=3)
    assert_one_message(case, message)


def test_a_write_failure_on_one_rank_ends_all(new_case):
    case = decomposed(new_case)
    (case.folder / "processor1/1").write_text("a file where the time folder should go")
    case.run(status=3, ranks=3, folders=False)
    assert case.log.count("Error: ") == 1 and "processor1/1: cannot create" in case.log


def test_rank_count_must_match_the_folders(new_case):
    case = decomposed(new_case).run(status=1, ranks=2)
    assert_one_message(case, "has 3 processor folders, but solidFoam runs on 2 ranks")


def test_ranks_without_the_parallel_option(new_case):
    case = new_case(meshes.box((2, 2, 2)), PATCHES)
    with pytest.raises(AssertionError, match="overwrite each other's results without -parallel"):
        case.tool(*tools.launcher(2), tools.BIN / "solidFoam")


def test_collated_case_is_refused_with_a_command_that_converts_it(new_case):
    case = new_case(meshes.box((6, 3, 3)), PATCHES)
    case.write("system/decomposeParDict",
               "numberOfSubdomains 2; method simple; coeffs {n (2 1 1);}")
    case.tool("decomposePar", "-fileHandler", "collated")
    case.run(status=1, ranks=2)
    case.tool("bash", "-c", re.search(r"Convert it with\n(.*)", case.log)[1])
    case.run(ranks=2, folders=True)
    assert "from processor folders" in case.log and np.abs(case.field("D")).max() > 0


@pytest.mark.parametrize("encoding", ["ascii", "binary"])
def test_lists_of_loads_survive_reconstruction(new_case, encoding):
    """Each rank's part of the pressure is uniform, and the first rank has none of the traction."""
    pressures = " ".join(f"{1 + face // 3}e6" for face in range(9))
    tractions = " ".join(f"({face}e5 0 0)" for face in range(9))
    patches = {"left": CLAMPED,
               "top": f"type solidTraction; pressure nonuniform List<scalar> 9({pressures});",
               "right": f"type solidTraction; traction nonuniform List<vector> 9({tractions});"}
    case = new_case(meshes.box((3, 3, 3)), patches,
                    controls=f"startFrom latestTime; writeFormat {encoding};")
    case.run(ranks=3, folders=True).edit("system/controlDict", "endTime 1", "endTime 2").run()
    assert_close(case.field("D", "2"), new_case(meshes.box((3, 3, 3)), patches).run().field("D"),
                 1e-6)
