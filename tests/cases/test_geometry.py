"""Plane, axisymmetric and periodic cases, and bodies that are free to move."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, patch_history, probes, traction
from harness.exact import E, LAMBDA, MU, NU, RHO, assert_close
from harness.files import expressions
from harness.variants import SOLVERS

pytestmark = pytest.mark.small


@pytest.mark.parametrize("turn", [np.eye(3), meshes.rotation((1, 0, 0), 90),
                                  meshes.rotation((1, 2, 3), 50)], ids=["xy", "xz", "oblique"])
@pytest.mark.parametrize("plane_stress", [False, True])
def test_plane_tension(new_case, model, plane_stress, turn):
    flat = meshes.distorted(meshes.sheet((4, 4)), 0.25)
    case = new_case(meshes.moved(flat, lambda points: points @ turn.T),
                    {'"left|bottom"': ROLLER, "right": "type solidTraction; pressure -1e6;"},
                    model, plane_stress=plane_stress).run()
    across = 0 if plane_stress else NU
    stress = 1e6 * np.array([1, 0, across])
    strain = ((1 + NU) * stress - NU * stress.sum()) / E
    upper = np.triu_indices(3)
    assert_close(case.field("sigma"), (turn @ np.diag(stress) @ turn.T)[upper], 1e-6)
    assert_close(case.field("epsilon"), (turn @ np.diag(strain) @ turn.T)[upper], 1e-6)


@pytest.mark.parametrize("plane_stress, modulus", [(False, LAMBDA + 2 * MU), (True, E)])
def test_one_dimension(new_case, model, plane_stress, modulus):
    mesh = meshes.box((8, 1, 1), **dict.fromkeys(["bottom", "top", "back", "front"], "empty"))
    case = new_case(mesh, {"left": CLAMPED, "right": traction((1e6, 0, 0))}, model,
                    plane_stress=plane_stress).run()
    assert_close(case.field("pointD")[:, 0], 1e6 / modulus * case.points()[:, 0], 1e-6)


def test_axisymmetric_tube_meets_lame(new_case, model):
    a, b, p = 1, 2, 1e6
    radii = np.array([1, 1.3, 2])
    patches = {"left": f"type solidTraction; pressure {p};", '"bottom|top"': ROLLER}
    case = new_case(meshes.wedge((40, 2), a, b, 0.05), patches, model,
                    functions=probes(*[(r, 0.02, 0) for r in radii])).run()
    mean = p * a * a / (b * b - a * a)
    hoop = mean * (1 + b * b / radii ** 2)
    assert_close(case.probed("sigma")[0, :, 5], hoop, 0.002)
    assert_close(case.probed("D")[0, :, 0],
                 mean * (1 + NU) / E * ((1 - 2 * NU) * radii + b * b / radii), 0.001)


def test_axisymmetric_rod_is_exact_up_to_its_axis(new_case, model):
    patches = {"bottom": ROLLER, "top": traction((0, 1e6, 0)),
               "right": "type solidTraction; pressure 3e6;"}
    case = new_case(meshes.wedge((4, 3), 0, 1, 1), patches, model).run()
    stress = np.array([-3e6, 1e6, -3e6])
    assert_close(case.field("pointD"),
                 case.points() * ((1 + NU) * stress - NU * stress.sum()) / E, 1e-6)


def test_spinning_cylinder(new_case):
    """In plane strain the stress on the axis is ρω²R² (3 − 2ν)/(8 (1 − ν))."""
    case = new_case(meshes.wedge((30, 2), 0, 1, 0.06), {'"bottom|top"': ROLLER},
                    properties=f"bodyForce {expressions('1e6*x', '0', '0')};",
                    functions=probes((0, 0.03, 0))).run()
    assert_close(case.probed("sigma")[0, 0, [0, 5]], 1e6 * (3 - 2 * NU) / (8 - 8 * NU), 0.003)


def test_periodic_wave(new_case, model):
    """A body force b sin(kx + 1) in y, in a strip periodic both ways: u = b sin(kx + 1)/(μk²)."""
    mesh = meshes.sheet((48, 3), (1, 3 / 48), **meshes.periodic("left", "right"),
                        **meshes.periodic("bottom", "top"))
    case = new_case(mesh, {}, model,
                    properties=f"bodyForce {expressions('0', '1e9*sin(2*pi*x + 1)', '0')};").run()
    wave = np.sin(2 * np.pi * case.points()[:, 0] + 1)
    assert_close(case.field("pointD")[:, 1], 1e9 * wave / (MU * 4 * np.pi ** 2), 0.003)
    assert case.log.count("is free to slide") == 2 and "rotate" not in case.log


def test_periodic_layer_shears_exactly(new_case, model):
    mesh = meshes.box((1, 4, 3), **meshes.periodic("left", "right"),
                      **meshes.periodic("back", "front"))
    case = new_case(mesh, {"bottom": CLAMPED, "top": traction((1e6, 0, 2e6))}, model).run()
    assert_close(case.field("pointD"), case.points()[:, [1]] * [1e6, 0, 2e6] / MU, 1e-6)


@pytest.mark.parametrize("solver", ["direct", "multigrid"])
@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra"])
@pytest.mark.parametrize("model, volumes", SOLVERS)
def test_free_body_under_balanced_load(new_case, model, volumes, kind, solver):
    case = new_case(meshes.unit_cube(kind, 5),
                    {'"left|right"': "type solidTraction; pressure -1e6;"},
                    model, properties=f"linearSolver {solver};" + volumes).run()
    assert case.log.count("is free to") == 6
    assert_close(case.field("sigma"), (1e6, 0, 0, 0, 0, 0), 1e-6)
    # The mean rotation is zero over the cell centres, which is close to zero over the volume.
    assert_close(case.field("pointD"), (case.points() - 0.5) * [1, -NU, -NU] * 1e6 / E, 1e-3)


def test_free_beam_in_pure_bending(new_case, model):
    ends = 'type solidTraction; pressure expression "1e9*(y - 0.05)";'
    case = new_case(meshes.sheet((80, 16), (1, 0.1)), {'"left|right"': ends}, model,
                    plane_stress=True, functions=probes((0, 0.05, 0), (0.5, 0.05, 0), (1, 0.05, 0)))
    rise = case.run().probed("D")[0, :, 1]
    moment_share = 1 - 1 / 16 ** 2  # of a linear pressure that is sampled at 16 face centres
    assert_close(rise[[0, 2]] - rise[1], moment_share * 1e9 / E / 8, 0.005)


@pytest.mark.parametrize("patches, motion", [
    ({"right": traction((1e6, 0, 0))}, r"free to slide along \(1 0 0\)"),
    ({"bottom": ROLLER, "top": traction((0, -1e6, 1e5))}, r"free to slide along \(0 0 1\)"),
    ({"left": traction((0, -1e6, 0)), "right": traction((0, 1e6, 0))},
     r"free to rotate about the axis \(0 0 1\) through \(0.5 0.5 0.5\)"),
])
def test_free_body_under_unbalanced_load_is_named(new_case, patches, motion):
    new_case(meshes.box((3, 3, 3)), patches).is_refused(motion)


TWO_BODIES = """
vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1)
          (2 0 0) (3 0 0) (3 1 0) (2 1 0) (2 0 1) (3 0 1) (3 1 1) (2 1 1));
blocks (hex (0 1 2 3 4 5 6 7) (3 3 3) simpleGrading (1 1 1)
        hex (8 9 10 11 12 13 14 15) (4 3 2) simpleGrading (1 1 1));
defaultPatch { name rest; type patch; }
boundary (foot { type patch; faces ((0 1 5 4)); }
          ends { type patch; faces ((8 12 15 11) (9 10 14 13)); });
"""


def test_each_body_is_judged_alone(new_case, model):
    patches = {"foot": CLAMPED, "ends": "type solidTraction; pressure 1e6;"}
    case = new_case(meshes.block_mesh(TWO_BODIES), patches, model).run()
    points = case.points()
    squeezed = (points[:, [0]] > 1.5) * (points - [2.5, 0.5, 0.5]) * [-1, NU, NU] * 1e6 / E
    assert_close(case.field("pointD"), squeezed, 1e-6)
    falling = new_case(meshes.block_mesh(TWO_BODIES), patches, model,
                       functions=patch_history("foot"))
    falling.write("constant/g", f"value (0 {-1e6 / RHO} 0);")
    falling.is_refused(r"body centred at \(2.5 0.5 0.5\) is free to slide along \(0 1 0\)")


def test_stress_beside_a_symmetry_plane_is_second_order(new_case):
    def error(n):
        case = new_case(meshes.quarter_ring((n, n)),
                        {'"bottom|top"': ROLLER, "left": "type solidTraction; pressure 3;"},
                        functions="bore { type solidPointStress; point (1 0 0); }").run()
        return abs(case.history("solidPointStress_bore")[0, 3] / 5 - 1)  # Lamé's hoop stress
    assert error(32) < min(0.003, error(16) / 3)
