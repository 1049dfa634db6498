"""Properties that hold exactly on every mesh, and the order of convergence."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, patch_history, traction
from harness.exact import LAMBDA, MU, RHO, assert_close, hooke, six
from harness.files import expressions, vector

KINDS = ["hexahedra", "distorted", "tetrahedra", "polyhedra", "prisms", "hanging"]
NORMALS = dict(zip(meshes.SIDES, np.kron(np.eye(3), [[-1], [1]])))
SHIFT = 1e-4 * np.array([1, -2, 3])
GRADIENT = 1e-4 * np.array([[2, 3, -1], [5, -6, 2], [1, 4, 3]])


@pytest.mark.parametrize("held", [["left"], list(meshes.SIDES)], ids=["tractions", "displacements"])
@pytest.mark.parametrize("kind", KINDS)
def test_linear_field_is_exact(new_case, model, kind, held):
    fixed = f"type linearSpatialDisplacement; a {vector(SHIFT)}; b {vector(GRADIENT)};"
    patches = {side: fixed if side in held else traction(hooke(GRADIENT) @ normal)
               for side, normal in NORMALS.items()}
    case = new_case(meshes.unit_cube(kind, 4), patches, model, properties="tolerance 1e-12;").run()
    assert_close(case.field("pointD"), SHIFT + case.points() @ GRADIENT.T, 1e-9)
    assert_close(case.field("sigma"), six(hooke(GRADIENT)), 1e-9)
    assert_close(case.field("sigma", patch="top"), six(hooke(GRADIENT)), 1e-9)
    assert_close(case.field("epsilon"), six(GRADIENT + GRADIENT.T) / 2, 1e-9)


def manufactured(new_case, mesh):
    """u = a sin(k₁x) sin(k₂y) sin(k₃z) with a = (2, 4, 6) µm and k = (4, 2, 1)π, in a 0.2 m cube.

    Returns the number of cells and the root mean square error.
    """
    a, k = 1e-6 * np.array([2, 4, 6]), np.pi * np.array([4, 2, 1])

    def wave(*cosines):
        return "*".join(f"{'cos' if i in cosines else 'sin'}({k[i]}*{'xyz'[i]})" for i in range(3))

    def body_force(i):
        crossed = "".join(f" - {(LAMBDA + MU) * a[j] * k[i] * k[j]}*{wave(i, j)}"
                          for j in range(3) if j != i)
        return f"{a[i] * (MU * k @ k + (LAMBDA + MU) * k[i] ** 2)}*{wave()}{crossed}"

    exact = expressions(*(f"{amplitude}*{wave()}" for amplitude in a))
    case = new_case(meshes.moved(mesh, lambda points: 0.2 * points),
                    {'".*"': f"type fixedDisplacement; displacement {exact};"},
                    properties=f"bodyForce {expressions(*map(body_force, range(3)))};",
                    functions=f"error {{ type errorNorms; D {exact}; }}").run()
    return len(case.field("sigmaEq")), case.history("errorNorms_error")[0, 1]


@pytest.mark.parametrize("kind", KINDS[:4])
@pytest.mark.parametrize("sizes", [(10, 20), pytest.param((18, 36), marks=pytest.mark.full)])
def test_manufactured_solution_converges_at_second_order(new_case, kind, sizes):
    coarse, fine = (manufactured(new_case, meshes.unit_cube(kind, n)) for n in sizes)
    order = 3 * np.log(coarse[1] / fine[1]) / np.log(fine[0] / coarse[0])
    print(f"order {order:.2f}")
    assert order >= 1.9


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
