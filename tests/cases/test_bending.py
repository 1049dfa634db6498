"""Beams and plates on coarse meshes: by default, and where cellCentred is known to do well."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, patch_history, probes, traction
from harness.exact import E, NU, assert_close, beam_deflection
from harness.variants import CELL_CENTRED, HYBRID, SOLVERS


def cantilever(new_case, mesh, length, model="blockCoupled", turn=np.eye(3), **options):
    """The deflection of a beam 0.1 m square, over that of beam theory."""
    down = turn @ [0, -1, 0]
    case = new_case(meshes.moved(mesh, lambda points: points @ turn.T),
                    {"left": CLAMPED, "right": traction(1e5 * down)}, model,
                    functions=patch_history("right"), **options).run()
    ratio = case.displacement_of("right") @ down / beam_deflection(1e3, length, 0.1, 0.1)
    print(f"ratio {ratio:.4f}")
    return ratio


@pytest.mark.parametrize("cells", range(10, 101, 10))
def test_four_cells_through_the_depth(new_case, cells):
    assert_close(cantilever(new_case, meshes.box((cells, 4, 4), (1, 0.1, 0.1)), 1), 1, 0.015)


@pytest.mark.parametrize("cells", [10, 20, 40, 80])
def test_cell_centred_with_four_cells(new_case, cells):
    """It is further out on other counts, such as 60, which is why the default is not this."""
    mesh = meshes.box((cells, 4, 4), (1, 0.1, 0.1))
    assert_close(cantilever(new_case, mesh, 1, properties=CELL_CENTRED), 1, 0.015)


@pytest.mark.parametrize("axis, degrees", [((0, 0, 1), 90), ((1, 0, 0), 45), ((1, 2, 3), 70)])
@pytest.mark.parametrize("model, volumes", SOLVERS)
def test_orientation_does_not_matter(new_case, model, volumes, axis, degrees):
    mesh = meshes.box((40, 4, 4), (1, 0.1, 0.1))
    turned = cantilever(new_case, mesh, 1, model, meshes.rotation(axis, degrees),
                        properties=volumes)
    assert_close(turned, 1, 0.015)
    assert_close(turned, cantilever(new_case, mesh, 1, properties=volumes), 1e-6)


@pytest.mark.parametrize("solver", ["automatic", "multigrid"])
@pytest.mark.parametrize("volumes, cells", [(HYBRID, (100, 2, 2)), (CELL_CENTRED, (400, 4, 4))])
def test_slender_cantilever(new_case, solver, volumes, cells):
    assert_close(cantilever(new_case, meshes.box(cells, (10, 0.1, 0.1)), 10,
                            properties=f"linearSolver {solver};" + volumes), 1, 0.015)


@pytest.mark.full
@pytest.mark.serial
def test_slender_cantilever_segregated(new_case):
    mesh = meshes.box((200, 4, 4), (10, 0.1, 0.1))
    assert_close(cantilever(new_case, mesh, 10, "segregated"), 1, 0.015)


@pytest.mark.parametrize("solid_model, volumes, layers", [
    ("blockCoupled", HYBRID, 1), ("blockCoupled", CELL_CENTRED, 8),
    pytest.param("segregated", CELL_CENTRED, 8, marks=pytest.mark.full)])
def test_thin_clamped_plate(new_case, solid_model, volumes, layers):
    """Timoshenko and Woinowsky-Krieger: w = 0.00126532 q a⁴/D."""
    patches = {'"left|right|bottom|top"': CLAMPED, "front": "type solidTraction; pressure 1e3;"}
    case = new_case(meshes.box((21, 21, layers), (10, 10, 0.1)), patches, solid_model,
                    properties=volumes, functions=probes((5, 5, 0.05))).run()
    rigidity = E * 0.1 ** 3 / (12 * (1 - NU ** 2))
    assert_close(-case.probed("D")[0, 0, 2], 0.00126532 * 1e3 * 10 ** 4 / rigidity, 0.015)


@pytest.mark.parametrize("kind", ["distorted", "tetrahedra", "polyhedra", "prisms"])
def test_cell_centred_bends_on_fine_irregular_cells(new_case, kind):
    size = (1, 0.1, 0.1)
    mesh = {"distorted": lambda: meshes.distorted(meshes.box((60, 6, 6), size), 1 / 60),
            "tetrahedra": lambda: meshes.tetrahedra(0.02, size),
            "polyhedra": lambda: meshes.dual(meshes.tetrahedra(0.02, size)),
            "prisms": lambda: meshes.prisms(1 / 60, size, 6)}[kind]()
    assert_close(cantilever(new_case, mesh, 1, properties=CELL_CENTRED), 1, 0.05)


def test_cell_centred_refuses_one_cell_through_the_depth(new_case):
    case = new_case(meshes.box((10, 1, 4)), {"left": CLAMPED, "right": traction((0, 1, 0))},
                    properties=CELL_CENTRED)
    case.is_refused("one cell thick between two free surfaces")


@pytest.mark.parametrize("options", [dict(properties=CELL_CENTRED), dict(model="segregated")])
def test_cell_centred_warns_of_stretched_irregular_cells(new_case, options):
    mesh = meshes.moved(meshes.tetrahedra(0.45), lambda points: points * [10, 1, 1])
    case = new_case(mesh, {"left": CLAMPED}, **options)
    assert "degrees from orthogonal" in case.run("-dry-run").log
