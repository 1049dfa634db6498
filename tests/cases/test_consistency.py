"""Properties that hold exactly on every mesh, and the order of convergence."""
import itertools

import numpy as np
import pytest

from harness import manufactured, meshes
from harness.case import CLAMPED, ROLLER, patch_history, traction
from harness.exact import RHO, assert_close, hooke, six
from harness.files import vector
from harness.variants import CELL_CENTRED, HYBRID, KINDS, VARIANTS, on_meshes

NORMALS = dict(zip(meshes.SIDES, np.kron(np.eye(3), [[-1], [1]])))
SHIFT = 1e-4 * np.array([1, -2, 3])
GRADIENT = 1e-4 * np.array([[2, 3, -1], [5, -6, 2], [1, 4, 3]])


def check_linear_field(new_case, model, kind, held, variant=""):
    fixed = f"type linearSpatialDisplacement; a {vector(SHIFT)}; b {vector(GRADIENT)};"
    patches = {side: fixed if side in held else traction(hooke(GRADIENT) @ normal)
               for side, normal in NORMALS.items()}
    case = new_case(meshes.unit_cube(kind, 4), patches, model,
                    properties="tolerance 1e-12;" + variant).run()
    assert_close(case.field("pointD"), SHIFT + case.points() @ GRADIENT.T, 1e-9)
    assert_close(case.field("sigma"), six(hooke(GRADIENT)), 1e-9)
    assert_close(case.field("sigma", patch="top"), six(hooke(GRADIENT)), 1e-9)
    assert_close(case.field("epsilon"), six(GRADIENT + GRADIENT.T) / 2, 1e-9)


@pytest.mark.parametrize("held", [["left"], list(meshes.SIDES)], ids=["tractions", "displacements"])
@pytest.mark.parametrize("kind", KINDS)
def test_linear_field_is_exact(new_case, model, kind, held):
    check_linear_field(new_case, model, kind, held)


@pytest.mark.parametrize("kind", KINDS)
def test_cell_centred_passes_the_patch_test(new_case, kind):
    check_linear_field(new_case, "blockCoupled", kind, ["left"], CELL_CENTRED)


@pytest.mark.sampled
@pytest.mark.parametrize("variant, kind", on_meshes())
def test_every_variant_passes_the_patch_test(new_case, variant, kind):
    check_linear_field(new_case, "blockCoupled", kind, ["left"], VARIANTS[variant])


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_variant_passes_it_under_segregated(new_case, variant):
    check_linear_field(new_case, "segregated", "hexahedra", ["left", "top"], VARIANTS[variant])


def errors(new_case, mesh, variant):
    """The number of cells, and the root mean square errors of displacement and stress."""
    case = manufactured.solve(new_case, mesh, variant)
    return len(case.field("sigmaEq")), case.history("errorNorms_error")[0, [1, 5]]


def orders(new_case, make_mesh, sizes, variant=""):
    coarse, fine = (errors(new_case, make_mesh(n), variant) for n in sizes)
    found = 3 * np.log(coarse[1] / fine[1]) / np.log(fine[0] / coarse[0])
    print(f"orders {found.round(2)}, errors {fine[1]}, cells {fine[0]}")
    return found


@pytest.mark.parametrize("kind", KINDS[:4])
@pytest.mark.parametrize("sizes", [(10, 20), pytest.param((18, 36), marks=pytest.mark.full)])
def test_manufactured_solution_converges_at_second_order(new_case, kind, sizes):
    assert orders(new_case, lambda n: meshes.unit_cube(kind, n), sizes, CELL_CENTRED)[0] >= 1.9


@pytest.mark.parametrize("kind", KINDS[1:4])
@pytest.mark.parametrize("sizes", [(6, 12), pytest.param((12, 24), marks=pytest.mark.full)])
def test_hybrid_stress_converges_at_second_order(new_case, kind, sizes):
    assert orders(new_case, lambda n: meshes.unit_cube(kind, n), sizes, HYBRID).min() >= 1.9


@pytest.mark.sampled
@pytest.mark.parametrize("variant, kind", [
    *on_meshes(["hexahedra"]),
    *(pytest.param(*pair, marks=pytest.mark.full) for pair in on_meshes(["tetrahedra"]))])
def test_every_variant_converges(new_case, variant, kind):
    found = orders(new_case, lambda n: meshes.unit_cube(kind, n), (6, 12), VARIANTS[variant])
    assert found[0] >= 1.5 and found[1] >= 1
    if kind == "hexahedra" and variant in ("extrapolated", "cubic", "vertexCentred"):
        assert found[1] >= 1.9


def rough_cube(kind, n):
    return (meshes.distorted(meshes.box((n, n, n)), 1 / n, 0.3) if kind == "distorted"
            else meshes.unit_cube(kind, n))


@pytest.mark.full
@pytest.mark.parametrize("gradient, kind", [("cubic", "hexahedra"),
                                            *itertools.product(["quadratic", "cubic"], KINDS[1:4])])
def test_polynomials_raise_the_order(new_case, gradient, kind):
    found = orders(new_case, lambda n: rough_cube(kind, n), (14, 28), VARIANTS[gradient])
    if gradient == "quadratic":
        assert found[1] >= 1.9
    else:
        assert found[0] >= (3.8 if kind == "hexahedra" else 3)


FOUNDATION = "type solidSpringDashpot; kNormal 3e11; kTangential 1e11; cNormal 2e11;"
JACOBIAN_MESHES = {
    **{kind: lambda kind=kind: meshes.unit_cube(kind, 4) for kind in KINDS},
    "sheet": lambda: meshes.distorted(meshes.sheet((5, 4)), 0.2),
    "triangles": lambda: meshes.prisms(0.3),
    "wedge": lambda: meshes.wedge((4, 5), 0, 1, 1),
    "cyclic": lambda: meshes.box((3, 3, 3), **meshes.periodic("back", "front")),
    "turned": lambda: meshes.moved(meshes.sheet((4, 3)),
                                   lambda points: points @ meshes.rotation((1, 2, 3), 40).T),
}


@pytest.mark.small
@pytest.mark.parametrize("kind", JACOBIAN_MESHES)
def test_jacobian_matches_finite_differences(new_case, kind):
    case = new_case(JACOBIAN_MESHES[kind](),
                    {"bottom": CLAMPED, "right": ROLLER, "top": FOUNDATION},
                    plane_stress=kind == "sheet").run(program="checkJacobian")
    assert float(case.log.split()[-1]) < 1e-8


@pytest.mark.parametrize("kind", KINDS[1:4])
def test_reactions_equal_loads(new_case, model, kind):
    load, gravity = np.array([1e5, -2e5, 3e5]), np.array([1, -9, 2])
    case = new_case(meshes.unit_cube(kind, 4), {"left": CLAMPED, "right": traction(load)}, model,
                    functions=patch_history("left") + patch_history("right"))
    case.write("constant/g", f"dimensions [0 1 -2 0 0 0 0]; value {vector(gravity)};").run()
    assert_close(case.force_on("right"), load, 1e-6)
    assert_close(case.force_on("left"), -load - RHO * gravity, 1e-6)
