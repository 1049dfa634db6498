"""Hybrid volumes: their matrices, and what they solve exactly."""
import numpy as np
import pytest

from harness import meshes, parts
from harness.case import (CLAMPED, ROLLER, STEEL, elastic, heated, patch_history, pressed,
                          probes, traction)
from harness.exact import E, LAMBDA, MU, NU, RHO, assert_close, beam_deflection, hooke, six
from harness.files import expressions, vector
from harness.variants import HYBRID, KINDS

X, Y, Z = np.eye(3)
GRADIENT = 1e-4 * np.array([[2, 3, -1], [5, -6, 2], [1, 4, 3]])
TIGHT = HYBRID + "tolerance 1e-12;"
FOUNDATION = "type solidSpringDashpot; kNormal 3e11; kTangential 1e11; cNormal 2e11;"


def arrowhead():
    """Four cells, of which one is so concave that its centre lies beyond two of its faces."""
    return meshes.moved(meshes.box((2, 2, 1)), lambda points: np.where(
        np.all(np.abs(points[:, :2] - 0.5) < 1e-9, axis=1)[:, None] * [1, 1, 0], 0.06, points))


def shaken(mesh):
    """Its surface is warped too."""
    return meshes.moved(mesh, lambda points: points + 0.07 * np.random.default_rng(2).uniform(
        -1, 1, points.shape))


def small_mesh(kind):
    return {"concave": arrowhead, "warped": lambda: shaken(meshes.box((3, 2, 2))),
            "single": lambda: meshes.box((1, 1, 1)),
            "thin": lambda: meshes.box((2, 2, 1), (1, 1, 0.02)),
            "sheet": lambda: meshes.rough_sheet((3, 3)), "triangles": lambda: meshes.prisms(0.5),
            "wedge": lambda: meshes.wedge((3, 2), 0, 1, 1),
            "cyclic": lambda: meshes.box((2, 2, 1), **meshes.periodic("back", "front")),
            "turned": lambda: meshes.moved(meshes.sheet((3, 2)), lambda points: (
                points @ meshes.rotation((1, 2, 3), 40).T))}.get(
        kind, lambda: meshes.unit_cube(kind, 2))()


class Matrices:
    def __init__(self, case):
        lines = [line.split() for line in case.run(program="printCellMatrices", ranks=1)
                 .log.splitlines()]

        def rows(word):
            return [np.array(line[1:], float) for line in lines if line[:1] == [word]]
        self.nodes, self.u, self.forces = (np.array(rows(word))
                                           for word in ("node", "displacement", "force"))
        size = self.u.shape[1]
        self.cells = [((size * nodes.astype(int)[:, None] + np.arange(size)).ravel(),
                       matrix.reshape(size * len(nodes), -1))
                      for nodes, matrix in zip(rows("cell"), rows("matrix"))]
        self.whole = np.zeros((self.u.size, self.u.size))
        for unknowns, matrix in self.cells:
            np.add.at(self.whole, np.ix_(unknowns, unknowns), matrix)


@pytest.mark.sampled
@pytest.mark.small
@pytest.mark.parametrize("kind, motions", [
    *((kind, 6) for kind in [*KINDS[:5], "concave", "warped", "single", "thin"]),
    ("sheet", 3), ("triangles", 3), ("turned", 3), ("wedge", 1), ("cyclic", 4)])
def test_free_body_is_symmetric_with_only_rigid_zero_modes(new_case, kind, motions):
    matrix = Matrices(new_case(small_mesh(kind), {}, properties=HYBRID)).whole
    assert_close(matrix.T, matrix, 1e-13)
    scales = np.sqrt(matrix.diagonal())
    values = np.linalg.eigvalsh(matrix / np.outer(scales, scales))
    assert np.abs(values[:motions]).max() < 1e-13 and values[motions] > 1e-9


@pytest.mark.parametrize("kind", [*KINDS, "concave", "warped"])
def test_each_cell_balances_force_and_moment(new_case, kind):
    """Whatever its displacement. A slope's force is a couple, with that node's arm."""
    m = Matrices(new_case(small_mesh(kind), {}, properties=HYBRID))
    for unknowns, matrix in m.cells:
        forces, nodes = (matrix @ m.u.ravel()[unknowns]).reshape(-1, 3), m.nodes[unknowns[::3] // 3]
        assert_close(nodes[:, 0] @ forces, 0, 1e-12, np.abs(forces).max())
        assert_close(np.cross(nodes[:, 1:], forces).sum(0), 0, 1e-12, np.abs(forces).max())


@pytest.mark.small
@pytest.mark.parametrize("kind", ["warped", "polyhedra", "sheet", "wedge", "cyclic", "turned"])
def test_matrix_is_the_derivative_of_the_forces(new_case, kind):
    m = Matrices(new_case(small_mesh(kind), {"bottom": CLAMPED, "right": ROLLER, "top": FOUNDATION},
                          plane_stress=kind == "sheet", properties=HYBRID))
    assert_close(m.whole @ m.u.ravel(), -m.forces.ravel(), 1e-11)


@pytest.mark.parametrize("mesh", [
    arrowhead, lambda: shaken(meshes.box((3, 3, 3))),
    lambda: parts.split_dual(meshes.tetrahedra(0.4))], ids=["concave", "warped", "split"])
@pytest.mark.parametrize("load", ["displacement", "pressure"])
def test_patch_test_on_concave_cells_and_warped_faces(new_case, mesh, load):
    """A pressure is the one uniform stress that a single condition gives on a warped surface."""
    gradient = GRADIENT if load == "displacement" else -1e8 / (3 * LAMBDA + 2 * MU) * np.eye(3)
    held = f"type linearSpatialDisplacement; a (0 0 0); b {vector(gradient)};"
    case = new_case(mesh(),
                    {'".*"': held if load == "displacement" else pressed(1e8), "left": held},
                    properties="tolerance 1e-12;").run()
    assert case.method() == "hybrid" and "Warning" not in case.log
    assert_close(case.field("pointD"), case.points() @ gradient.T, 1e-10)
    assert_close(case.field("sigma"), six(hooke(gradient)), 1e-10)


def test_inside_out_cell_is_refused(new_case):
    mesh = meshes.moved(meshes.box((3, 1, 1)), lambda points: np.where(
        np.all(np.abs(points - [1 / 3, 1, 1]) < 1e-6, axis=1)[:, None], [1.3, 1, 1], points))
    new_case(mesh, {"left": CLAMPED}).is_refused("inside out")


def bent(x, y, z, nu, curvature=1e-3):
    """Pure bending about z, of a bar along x. It takes numbers or text."""
    return [f"{curvature}*{x}*{y}", f"-{curvature}/2*({x}**2 + {nu}*({y}**2 - {z}**2))",
            f"-{curvature * nu}*{y}*{z}"]


@pytest.mark.parametrize("nu", [0.3, 0.49999])
@pytest.mark.parametrize("kind", ["single", "tetrahedra", "prisms", "hanging"])
def test_pure_bending_is_exact(new_case, kind, nu):
    """In cells, on the surface, at points and at probes."""
    formulas = bent("x", "y", "z", nu)
    held = expressions(*(text.replace("**", "^") for text in formulas))
    place = np.array([0.31, 0.77, 0.58])
    case = new_case(small_mesh(kind), {
        "left": f"type fixedDisplacement; displacement {held};",
        "right": f"type solidTraction; traction {expressions(f'{E * 1e-3}*y', '0', '0')};"},
        law=elastic(E, nu), properties=TIGHT,
        functions=probes(place) + "energies { type solidEnergies; }").run()

    def exact(points):
        return np.column_stack([eval(text, dict(zip("xyz", points.T))) for text in formulas])
    centres = case.geometry()[0].reshape(-1, 3)
    assert_close(case.field("D", "1"), exact(centres), 1e-7)
    assert_close(case.probed("D")[0], exact(place[None]), 1e-7)
    assert_close(case.field("pointD", "1"), exact(case.points()), 1e-7)
    assert_close(case.field("sigma", "1"), np.outer(centres[:, 1], [E * 1e-3, 0, 0, 0, 0, 0]), 1e-6)
    assert_close(case.field("sigma", "1", "top"), [E * 1e-3, 0, 0, 0, 0, 0], 1e-6)
    assert_close(case.probed("sigma")[0, 0, 0], E * 1e-3 * place[1], 1e-6)
    assert_close(case.history("solidEnergies_energies")[0, [0, 2]],
                 E * 1e-6 / np.array([6, 3]), 1e-6)


@pytest.mark.parametrize("nu", [0.49, 0.4999, 0.499999])
@pytest.mark.parametrize("space", ["plane", "wedge"])
def test_thick_cylinder_does_not_lock(new_case, space, nu):
    """Lamé, in plane strain."""
    mesh = meshes.quarter_ring((4, 24)) if space == "plane" else meshes.wedge((4, 1), 1, 2, 1, 1)
    case = new_case(mesh, {"left": pressed(1e6), '"bottom|top"': ROLLER}, law=elastic(E, nu),
                    properties=HYBRID).run()
    assert_close(np.linalg.norm(case.field("D", patch="left").reshape(-1, 3), axis=1),
                 1e6 * (1 + nu) / (3 * E) * (1 - 2 * nu + 4), 0.005)


def test_spinning_shaft_on_the_axis(new_case):
    """In plane strain, under a body force of b r: σ_r = (3 − 2ν) b (1 − r²)/(8 (1 − ν))."""
    case = new_case(meshes.wedge((8, 1), 0, 1, 1, 1), {'"bottom|top"': ROLLER},
                    properties=HYBRID + f"bodyForce {expressions('1e6*x', '0', '0')};",
                    functions=probes((0.3, 0.5, 0), (0.7, 0.5, 0))).run()
    assert_close(case.probed("sigma")[0, :, 0],
                 (3 - 2 * NU) * 1e6 * (1 - np.array([0.3, 0.7]) ** 2) / (8 * (1 - NU)), 0.005)


@pytest.mark.parametrize("kind", ["single", "tetrahedra", "hanging", "concave"])
def test_temperature_gradient_bends_a_free_body_without_stress(new_case, kind):
    """The displacement is quadratic, and so exact where the faces are flat."""
    case = new_case(small_mesh(kind), {}, law=heated(STEEL),
                    properties=TIGHT + 'temperature expression "300 + 100*y";').run()
    assert_close(case.field("sigma"), 0, 1e-9, E * 1e-3)
    assert_close(case.field("epsilon", patch="top"), 1e-3 * six(np.eye(3)), 1e-9)


def test_bimetal_strip_with_one_cell_in_each_layer(new_case):
    """Timoshenko: layers of equal thickness and stiffness curl by 3 Δα ΔT/(2 h)."""
    case = new_case(meshes.sheet((10, 2), (1, 0.02)), {"left": ROLLER},
                    properties="temperature 400;",
                    functions=probes((0, 0.01, 0.5), (0.5, 0.01, 0.5)))
    case.fill({"lower": heated(STEEL, 2e-5), "upper": heated(STEEL, 1e-5)},
              {"lower": (0, 0.01), "upper": (0.01, 1)}, 1, plane_stress=True).run()
    assert_close(np.diff(case.probed("D")[0, :, 1]), 1.5 * 1e-3 / 0.02 * 0.5 ** 2 / 2, 0.005)


def test_one_row_of_cells_is_a_free_body(new_case):
    """Its turning about its own axis moves no cell's centre."""
    case = new_case(meshes.box((5, 1, 1)), {"left": traction(-1e6 * X), "right": traction(1e6 * X)})
    assert case.run().log.count("is free to") == 6
    assert_close(case.field("pointD"), (case.points() - 0.5) * [1, -NU, -NU] * 1e6 / E, 1e-9)


@pytest.mark.parametrize("support", [ROLLER, "type solidSpringDashpot; kNormal 1e13;"],
                         ids=["roller", "foundation"])
def test_ring_slides_round_a_curved_support(new_case, support):
    turned = f"type fixedDisplacement; displacement {expressions('-1e-3*y', '1e-3*x', '0')};"
    case = new_case(meshes.quarter_ring((2, 8)), {"left": support, "bottom": turned}).run()
    assert case.method() == "hybrid"
    assert_close(case.field("sigma"), 0, 1e-6, E * 1e-3)


@pytest.mark.parametrize("cells, outer", [((1, 36), 1.02), ((8, 24), 2)])
def test_normal_displacement_stretches_a_curved_patch(new_case, cells, outer):
    """Lamé: a bore that grows by δ needs p = 2μ δ (b² − 1)/(1 − 2ν + b²), in plane strain."""
    case = new_case(meshes.quarter_ring(cells, outer), {
        "left": "type normalDisplacement; normalDisplacement uniform -1e-4;",
        '"bottom|top"': ROLLER},
        properties=HYBRID, functions=patch_history("bottom")).run()
    assert_close(-case.force_on("bottom")[1],
                 2 * MU * 1e-4 * (outer ** 2 - 1) / (1 - 2 * NU + outer ** 2), 0.01)


@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra"])
def test_constraint_on_a_whole_patch_is_a_roller(new_case, kind):
    case = new_case(meshes.unit_cube(kind, 3), {"top": pressed(1e6)}, properties="""pointConstraints
        { floor { patch bottom; directions ((0 1 0)); } }""").run()
    assert_close(case.field("sigma"), [0, 0, 0, -1e6, 0, 0], 1e-7)


def test_one_face_of_a_roller_carries_a_moment(new_case):
    """The half of a beam in pure bending."""
    couple = f"type solidTraction; traction {expressions('1e9*(y - 0.05)', '0', '0')};"
    case = new_case(meshes.box((4, 1, 1), (1, 0.1, 0.1)), {"left": ROLLER, "right": couple}).run()
    assert_close(case.field("sigma", patch="top"), [5e7, 0, 0, 0, 0, 0], 1e-6)


def test_listed_displacements_tilt_their_faces(new_case):
    mesh = meshes.unit_cube("tetrahedra", 3)
    values = parts.patch_faces(mesh, "left")[0] @ GRADIENT.T
    listed = f"nonuniform List<vector> {len(values)}({' '.join(map(vector, values))})"
    case = new_case(mesh, {'".*"': "type linearSpatialDisplacement; a (0 0 0);"
                                   f"b {vector(GRADIENT)};",
                           "left": f"type fixedDisplacement; value {listed};"}, properties=TIGHT)
    assert_close(case.run().field("sigma"), six(hooke(GRADIENT)), 1e-9)


def test_beam_on_an_elastic_foundation(new_case):
    """Hetényi: the end of a long beam sinks by 2 P λ/k, with λ⁴ = k/(4 E I)."""
    stiffness, rigidity = 1e7, E * 0.01 ** 3 / 12
    case = new_case(meshes.sheet((12, 1), (2, 0.01)), {
        "left": traction(-1e5 * Y), "bottom": f"type solidSpringDashpot; kNormal {stiffness};"},
        plane_stress=True, functions=patch_history("left")).run()
    assert_close(-case.displacement_of("left")[1],
                 2 * 1e3 * (stiffness / (4 * rigidity)) ** 0.25 / stiffness, 0.01)


def simply_supported(new_case, mesh):
    constraints = """pointConstraints {
        pin { where "x < 1e-9 && y < 1e-9"; }
        slide { where "x > 2 - 1e-9 && y < 1e-9"; directions ((0 1 0)); } }"""
    case = new_case(mesh, {}, law=elastic(E, 0, RHO), properties=constraints,
                    functions=probes((1, 0.02, 0.05)))
    return case.write("constant/g", "dimensions [0 1 -2 0 0 0 0]; value (0 -10 0);")


@pytest.mark.parametrize("mesh", [lambda: meshes.box((10, 1, 2), (2, 0.04, 0.1)),
                                  lambda: meshes.tetrahedra(0.05, (2, 0.04, 0.1))],
                         ids=["hexahedra", "tetrahedra"])
def test_beam_on_lines_of_points(new_case, mesh):
    case = simply_supported(new_case, mesh()).run()
    assert case.method() == "hybrid" and "is free to" not in case.log
    assert_close(-case.probed("D")[0, 0, 1],
                 5 * RHO * 10 * 2 ** 4 * 12 / (384 * E * 0.04 ** 2), 0.01)
    reaction = case.log.split("pointConstraints")[-1].split()[1]
    assert_close(float(reaction), RHO * 10 * 2 * 0.04 * 0.1, 1e-5)
    assert not case.field("pointD")[np.abs(case.points()[:, :2]).max(1) < 1e-9].any()


def test_constraint_against_a_patch_is_refused(new_case):
    new_case(meshes.box((2, 2, 2)), {"left": CLAMPED}, properties="""pointConstraints {
        lift { point (0 0 0); displacement (0 1e-3 0); } }""").is_refused("otherwise than a patch")


def busy_case(new_case, kind, properties):
    """Two materials, heat, weight, a foundation, a constraint and, in hexahedra, cyclic patches."""
    mesh = (meshes.halved_cube(kind, 4) if kind == "tetrahedra" else
            meshes.distorted(meshes.box((6, 4, 2)), 0.1) if kind == "distorted" else
            meshes.box((6, 4, 2), **meshes.periodic("back", "front")))
    case = new_case(mesh, {"left": ROLLER, "bottom": FOUNDATION, "right": traction((1e6, 2e6, 0))},
                    properties=TIGHT + properties + 'temperature expression "300 + x*y";'
                    "bodyForce (0 1e6 0); pointConstraints { corner { point (0.5 1 0.5); } }",
                    functions=patch_history("left"))
    return case.fill({"stiff": heated(STEEL), "soft": heated(elastic(2e10, 0.4), 3e-5)})


@pytest.mark.sampled
@pytest.mark.small
@pytest.mark.parametrize("ranks, folders", [(1, False), (3, False), (4, True)])
@pytest.mark.parametrize("solver", ["direct", "multigrid"])
@pytest.mark.parametrize("kind", ["tetrahedra", "distorted", "cyclic"])
def test_solvers_and_ranks_agree(new_case, kind, solver, ranks, folders):
    one = busy_case(new_case, kind, "").run(ranks=1)
    many = busy_case(new_case, kind, f"linearSolver {solver};").run(ranks=ranks, folders=folders)
    assert f"{solver} iterations" in many.log
    for name in "D", "sigma", "pointD":
        assert_close(many.field(name), one.field(name), 1e-8)
    assert_close(many.force_on("left"), one.force_on("left"), 1e-8)


@pytest.mark.parametrize("ranks", [1, 3])
def test_restart_is_exact(new_case, ranks):
    """The dashpot gives it a past."""
    whole, halves = (busy_case(new_case, "tetrahedra", "") for _ in range(2))
    whole.append("system/controlDict", "endTime 2;").run(ranks=1)
    halves.run(ranks=ranks).append("system/controlDict", "startFrom latestTime; endTime 2;")
    assert "Restart:" in halves.run(ranks=4 - ranks if ranks > 1 else 1, folders=False).log
    assert np.abs(whole.field("D", "2") - whole.field("D", "1")).max() > 1e-7
    assert_close(halves.field("D", "2"), whole.field("D", "2"), 1e-9)


@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra"])
def test_multigrid_takes_few_iterations_on_any_mesh_size(new_case, kind):
    def iterations(n):
        case = new_case(meshes.unit_cube(kind, n), {"left": CLAMPED, "right": traction(Y)},
                        properties=HYBRID + "linearSolver multigrid;").run()
        return int(case.log.split(" multigrid iterations")[0].split()[-1])
    assert iterations(12) <= 1.5 * iterations(6) < 150


@pytest.mark.parametrize("cells", [(10, 1, 1), (40, 3, 3)])
def test_orthotropic_beam(new_case, cells):
    """Its fibres lie along it, but the whole is turned."""
    turn = meshes.rotation((1, 2, 3), 50)
    law = f"""type orthotropicLinearElastic; E1 {E}; E2 1e10; E3 1e10; nu12 0; nu23 0; nu31 0;
        G12 5e9; G23 5e9; G31 5e9; materialDirectionX {vector(turn @ X)};
        materialDirectionY {vector(turn @ Y)};"""
    mesh = meshes.moved(meshes.box(cells, (4, 0.1, 0.1)), lambda points: points @ turn.T)
    case = new_case(mesh, {"left": CLAMPED, "right": traction(1e5 * turn @ Y)}, law=law).run()
    assert_close(parts.mean_displacement(case, "right") @ turn @ Y,
                 1e3 * 4 * (4 * 40 ** 2 / E + 1.2 / 5e9) / 0.01, 0.02)


@pytest.mark.parametrize("nu", [0.4999, 0.499999])
def test_nearly_incompressible_cantilever(new_case, nu):
    case = new_case(meshes.box((20, 1, 1), (2, 0.1, 0.1)),
                    {"left": CLAMPED, "right": traction(1e5 * Y)}, law=elastic(E, nu)).run()
    assert case.method() == "hybrid" and "Warning" not in case.log
    assert_close(case.field("D", patch="right").ravel()[1],
                 beam_deflection(1e3, 2, 0.1, 0.1, nu), 0.02)


BEYOND = {
    "the segregated model": dict(model="segregated"),
    "an explicit model": dict(model="explicitDisplacement")}


@pytest.mark.parametrize("feature", BEYOND)
def test_other_features_are_refused_by_name(new_case, feature):
    options = {"patches": {}, "properties": "", **BEYOND[feature]}
    options["properties"] += HYBRID
    new_case(meshes.box((2, 2, 2)), **options).is_refused(f"do not serve {feature}")


@pytest.mark.parametrize("volumes", ["hybrid", "vertexCentred"])
def test_points_of_a_sheet_move_in_time(new_case, volumes):
    pull = "patch right; directions ((1 0 0)); displacement table ((0 (0 0 0)) (2 (2e-3 0 0)));"
    case = new_case(meshes.sheet((3, 3)), {'"left|bottom"': ROLLER}, plane_stress=True,
                    properties=f"controlVolumes {volumes}; pointConstraints {{ a {{ {pull} }} }}")
    assert_close(case.run().field("sigma")[:, 0], 1e-3 * E, 1e-6)
