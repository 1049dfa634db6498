"""What every variant of the method shares, and what is claimed of each."""
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import BAR, CLAMPED, ROLLER, STEEL, patch_history, traction
from harness.exact import LAMBDA, MU, RHO, assert_close
from harness.files import expressions, read_checkpoint, vector
from harness.variants import CELL_CENTRED, FAMILIES, VARIANTS, on_meshes

FOUNDATION = "type solidSpringDashpot; kNormal 3e11; kTangential 1e11; cNormal 2e11;"
RUBBER = "type neoHookeanElastic; E 200e9; nu 0.3; rho 8000;"
PLASTIC = "type linearElasticMisesPlastic; E 200e9; nu 0.3; rho 8e9; values ((0 2e8) (0.1 2e9));"
SMALL_STRAIN = ["staggered", "faceAveraged"]
ALL = {"damped": CELL_CENTRED, **VARIANTS}


def rough(variant, cells):
    """Staggered volumes get an uneven, turned grid instead."""
    mesh = (meshes.sheet if len(cells) == 2 else meshes.box)(cells)
    if variant == "staggered":
        return meshes.moved(mesh, lambda x: (x + 0.3 * x * x) @ meshes.rotation((0, 0, 1), 25).T)
    return meshes.rough_sheet(cells) if len(cells) == 2 else meshes.distorted(mesh, 1 / max(cells))


@pytest.mark.small
@pytest.mark.parametrize("is_flat", [False, True], ids=["3-D", "plane stress"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_jacobian_matches_finite_differences(new_case, variant, is_flat):
    mesh = rough(variant, (5, 4) if is_flat else (3, 3, 3))
    patches = {"bottom": CLAMPED, "right": ROLLER, "top": FOUNDATION,
               "left": "type solidTraction; pressure uniform 2e10;"}
    case = new_case(mesh, patches, law=STEEL if variant in SMALL_STRAIN else RUBBER,
                    plane_stress=is_flat, properties=VARIANTS[variant], scheme="Euler",
                    controls="deltaT 1e-4;")
    assert float(case.run(program="checkJacobian").log.split()[-1]) < 1e-6


@pytest.mark.small
@pytest.mark.parametrize("variant", list(VARIANTS)[:-4])
def test_jacobian_with_pressure_in_a_wedge(new_case, variant):
    case = new_case(meshes.wedge((4, 5), 0, 1, 1), {"bottom": CLAMPED, "top": FOUNDATION},
                    law=RUBBER.replace("0.3", "0.49"), properties=VARIANTS[variant])
    assert float(case.run(program="checkJacobian").log.split()[-1]) < 1e-6


@pytest.mark.parametrize("variant", VARIANTS)
def test_reactions_equal_loads_and_tractions_are_met(new_case, variant):
    load, gravity = np.array([1e5, -2e5, 3e5]), np.array([1, -9, 2])
    mesh = meshes.unit_cube("hexahedra" if variant == "staggered" else "distorted", 4)
    case = new_case(mesh, {"left": CLAMPED, "right": traction(load)}, properties=VARIANTS[variant],
                    functions=patch_history("left") + patch_history("right"))
    case.write("constant/g", f"dimensions [0 1 -2 0 0 0 0]; value {vector(gravity)};").run()
    assert_close(case.force_on("right"), load, 1e-6)
    assert_close(case.force_on("left"), -load - RHO * gravity, 1e-6)
    assert_close(case.field("sigma", patch="right")[:, :3], load, 1e-6)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_load_may_end_at_the_edge_of_a_face(new_case, variant):
    half = 'type solidTraction; pressure expression "y >= 0.5 ? 1e6 : 0";'
    case = new_case(meshes.sheet((4, 4)), {"left": CLAMPED, "right": half},
                    properties=VARIANTS[variant], functions=patch_history("left")).run()
    assert_close(case.force_on("left"), [5e5, 0, 0], 1e-6)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_free_body_under_balanced_loads(new_case, variant):
    case = new_case(meshes.box((4, 3, 3)),
                    {"left": traction((-1e6, 0, 0)), "right": traction((1e6, 0, 0))},
                    properties=VARIANTS[variant]).run()
    assert_close(case.field("pointD"), 5e-6 * (case.points() - 0.5) * [1, -0.3, -0.3], 1e-6)


@pytest.mark.sampled
@pytest.mark.parametrize("variant", VARIANTS)
def test_multigrid_finds_the_direct_answer(new_case, variant):
    direct, cycled = (
        new_case(meshes.box((12, 6, 6), (2, 1, 1)),
                 {"left": CLAMPED, "right": traction((0, 1e6, 0))},
                 properties=f"{VARIANTS[variant]} linearSolver {solver};").run()
        for solver in ("direct", "multigrid"))
    print(re.findall(r"(\d+) multigrid", cycled.log))
    assert_close(cycled.field("D"), direct.field("D"), 1e-5)


@pytest.mark.sampled
@pytest.mark.serial
@pytest.mark.parametrize("variant", [
    pytest.param(name, marks=[pytest.mark.full] * (name not in FAMILIES)) for name in VARIANTS])
def test_a_split_run_on_several_ranks_equals_the_serial_one(new_case, variant):
    """A plastic solid with inertia, so that all of the past must come through."""
    whole, split = (
        new_case(rough(variant, (4, 4, 3)),
                 {"left": CLAMPED, "bottom": ROLLER, "right": traction((2e8, 3e7, 0))}, law=PLASTIC,
                 properties=VARIANTS[variant] + "tolerance 1e-10;", scheme="Newmark",
                 functions=patch_history("left"), controls=f"deltaT 0.25; endTime {end};")
        for end in (1, 0.5))
    split.run(ranks=3).append("system/controlDict", "startFrom latestTime; endTime 1;").run(ranks=2)
    assert whole.run().field("epsilonPEq").max() > 1e-4
    for name in "D", "U", "sigma", "pointD":
        assert_close(split.field(name), whole.field(name), 1e-6)
    assert_close(split.history("solidForcesDisplacementsleft", "0.5")[-1, 3:],
                 whole.force_on("left"), 1e-6)


@pytest.mark.serial
@pytest.mark.parametrize("variant",
                         ["faceGauss", "cubic", "vertexCentred", "vertexCentredOverlapping"])
def test_tetrahedra_in_processor_folders(new_case, variant):
    one, three = (new_case(meshes.unit_cube("tetrahedra", 4),
                           {"left": CLAMPED, "right": traction((0, 1e6, 0))},
                           properties=VARIANTS[variant]).run(ranks=ranks, folders=True)
                  for ranks in (1, 3))
    assert_close(three.field("D"), one.field("D"), 1e-6)


def ringing_bar(new_case, variant, model="blockCoupled", law=BAR, controls="deltaT 0.02;"):
    """Its first mode, u = A sin(πx/2) sin(πt/2), from a velocity."""
    case = new_case(meshes.sheet((20, 3), (1, 0.15)), {"left": CLAMPED, "bottom": ROLLER}, model,
                    law,
                    properties=ALL[variant], scheme="Newmark", functions=patch_history("right"),
                    controls="endTime 3; writeControl adjustableRunTime; writeInterval 1.5;"
                    + controls)
    return case.start_moving(expressions("1e-4*pi/2*sin(pi*x/2)", "0", "0"))


def assert_rings(case):
    rows = case.table("0/solidForcesDisplacementsright.dat")
    assert_close(rows[:, 1], 1e-4 * np.sin(np.pi / 2 * rows[:, 0]), 0.01)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_bar_rings_at_its_frequency(new_case, variant):
    assert_rings(ringing_bar(new_case, variant).run(folders=False))


@pytest.mark.small
@pytest.mark.parametrize("law", [BAR, BAR.replace("linearElastic", "neoHookeanElastic")])
def test_vertices_step_explicitly(new_case, law):
    whole, split = (ringing_bar(new_case, "vertexCentred", "explicitDisplacement", law, "")
                    for _ in range(2))
    assert_rings(whole.run(folders=False))
    split.append("system/controlDict", "endTime 1.5;").run(ranks=2, folders=False)
    split.append("system/controlDict", "startFrom latestTime; endTime 3;").run(folders=False)
    assert_close(split.field("pointD"), whole.field("pointD"), 1e-9)


@pytest.mark.parametrize("kind", ["distorted", "tetrahedra", "polyhedra"])
def test_explicit_vertices_are_stable_and_balance_their_energy(new_case, kind):
    shaken = 'type fixedDisplacement; displacement expression ("0" "1e-3*(1 - cos(t))" "0");'
    case = new_case(meshes.unit_cube(kind, 4), {"left": shaken, "right": traction((1e-4, 0, 0))},
                    "explicitDisplacement", "type linearElastic; E 1; nu 0.45; rho 1;",
                    properties=VARIANTS["vertexCentred"], functions="e { type energyBalance; }",
                    controls="endTime 20; maxCo 1; writeControl runTime; writeInterval 20;").run()
    energies = case.history("energyBalance_e")
    assert "Warning" not in case.log
    assert energies[:, 3].min() > -0.02 * energies[:, 5].max() < 0


@pytest.mark.parametrize("variant", [name for name in VARIANTS if name not in SMALL_STRAIN])
def test_finite_strain_is_exact_for_a_turned_stretch(new_case, variant):
    """With ν = 0, a St Venant-Kirchhoff solid stretched by 1.5 bears σ = 1.5 E (1.5² − 1)/2."""
    turn = meshes.rotation((0, 0, 1), 50)
    gradient = turn @ np.diag([1.5, 1, 1]) - np.eye(3)
    moved = f"type linearSpatialDisplacement; a (0 0 0); b {vector(gradient)};"
    case = new_case(meshes.rough_sheet((5, 4)), {"left": moved, "right": moved},
                    law="type StVenantKirchhoffElastic; E 1; nu 0;",
                    properties=VARIANTS[variant]).run()
    assert_close(case.field("sigmaEq"), 1.5 * 1.25 / 2, 1e-6)


def matrices(new_case, mesh, entries, patches=None, law=STEEL):
    """The stiffness over the nodes that are not tied, and their positions and volumes."""
    case = new_case(mesh, patches or {}, law=law, properties=entries)
    log = case.run(program="printMatrices", ranks=1).log
    nodes, entries = (np.array([line.split()[1:] for line in log.splitlines()
                                if line.startswith(word)], float)
                      for word in ("node", "entry"))
    size = int(entries[:, 0].max()) + 1
    matrix = np.zeros((size, size))
    matrix[entries[:, 0].astype(int), entries[:, 1].astype(int)] = entries[:, 2]
    is_kept = nodes[:, 4] == 0
    rows = np.repeat(is_kept, size // len(nodes))
    return matrix[rows][:, rows], nodes[is_kept, :3], nodes[is_kept, 3]


def zero_count(matrix):
    values = np.linalg.svd(matrix, compute_uv=False)
    return int((values < 1e-9 * values[0]).sum())


def periodic_sheet(n):
    return meshes.sheet((n, n), **meshes.periodic("left", "right"),
                        **meshes.periodic("bottom", "top"))


@pytest.mark.parametrize("variant", ["Jameson", "upwind", "interpolated",
                                     "vertexCentredOverlapping", "faceAveraged"])
def test_stabilisation_vanishes_for_a_linear_field(new_case, variant):
    mesh = meshes.rough_sheet((5, 4))
    (weak, x, _), (strong, _, _) = (
        matrices(new_case, mesh, VARIANTS[variant] + f"stabilisation {{ scaleFactor {factor}; }}")
        for factor in (0.1, 1))
    linear = (x[:, :2] @ [[2, 3], [-1, 5]] + [7, 1]).ravel()
    assert np.abs(strong - weak).max() > 1e-3 * np.abs(weak).max()
    assert np.abs((strong - weak) @ linear).max() < 1e-10 * np.abs(weak).max()


def test_upwinding_is_rhie_chow_with_half_the_factor(new_case):
    upwind, rhie_chow = (
        matrices(new_case, meshes.box((4, 3, 3), (1, 2, 3)),
                 f"faceGradient interpolated; stabilisation {{ {entries} }}")[0]
        for entries in ("type upwind; scaleFactor 0.6;", "type RhieChow; scaleFactor 0.3;"))
    assert_close(upwind, rhie_chow, 1e-12)


def test_the_stencils_on_a_square_grid(new_case):
    """The middle cell of 7 x 7. Navier's equation by central differences has λ + 2μ and μ on the
    neighbours, and (λ + μ)/4 on the corners."""
    def row(entries):
        return matrices(new_case, meshes.sheet((7, 7)), entries)[0][48, :98].reshape(7, 7, 2)

    expected = np.zeros((7, 7, 2))
    expected[3, 2:5, 0] -= (LAMBDA + 2 * MU) * np.array([1, -2, 1])
    expected[2:5, 3, 0] -= MU * np.array([1, -2, 1])
    expected[2:5, 2:5, 1] = -(LAMBDA + MU) / 4 * np.outer([-1, 0, 1], [-1, 0, 1])
    assert_close(row(VARIANTS["compact"]), expected, 1e-12)
    assert_close(row(VARIANTS["faceGauss"]), expected, 1e-12)
    wide = row("faceGradient interpolated; stabilisation { scaleFactor 1e-14; }")
    assert_close(wide[3, 1:6, 0], np.array([-1, 0, 2 + 2 * MU / (LAMBDA + 2 * MU), 0,
                                            -1]) * (LAMBDA + 2 * MU) / 4, 1e-12)


@pytest.mark.parametrize("n", [3, 4])
@pytest.mark.parametrize("variant",
                         [name for name in ALL if "vertex" not in name and name != "faceGauss"])
def test_a_periodic_patch_has_two_zero_eigenvalues(new_case, variant, n):
    assert zero_count(matrices(new_case, periodic_sheet(n), ALL[variant])[0]) == 2


def test_without_stabilisation_chequerboards_are_free(new_case):
    entries = "faceGradient interpolated; stabilisation { scaleFactor 1e-14; }"
    assert zero_count(matrices(new_case, periodic_sheet(4), entries)[0]) == 8


@pytest.mark.sampled
@pytest.mark.parametrize("variant, kind", [("damped", "hexahedra"), ("damped", "tetrahedra"),
                                           *on_meshes(["hexahedra", "tetrahedra"])])
def test_a_free_body_has_only_its_rigid_motions(new_case, variant, kind):
    """No other eigenvalue may be negative either, or the body would be unstable."""
    flat = meshes.sheet((4, 4)) if kind == "hexahedra" else meshes.prisms(0.3)
    for mesh, count in (flat, 3), (meshes.unit_cube(kind, 4 if kind == "hexahedra" else 3), 6):
        matrix = matrices(new_case, mesh, ALL[variant])[0]
        assert zero_count(matrix) == count
        assert np.linalg.eigvals(matrix).real.min() > -1e-7 * np.abs(matrix).max()


def test_the_mass_on_equilateral_triangles_is_the_lumped_one(new_case):
    mesh = meshes.extruded("""
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0.5, Sqrt(3)/2, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1, 2, 3};
        Plane Surface(1) = {1}; Transfinite Curve{1:3} = 5;""")
    _, x, volumes = matrices(new_case, mesh, VARIANTS["vertexCentred"])
    heights = np.array([x[:, 1], np.sqrt(3) * x[:, 0] - x[:, 1], np.sqrt(3) * (1 - x[:, 0])
                        - x[:, 1]])
    triangles = np.choose((np.abs(heights) < 1e-6).sum(0), [6, 3, 1])
    assert_close(volumes, triangles * np.sqrt(3) / 64 / 3, 1e-9)


@pytest.mark.small
@pytest.mark.parametrize("entries, options, message", [
    ("controlVolumes staggered;", dict(kind="distorted"), "staggered needs a structured mesh"),
    ("controlVolumes staggered;", dict(kind="prisms"), "staggered needs a structured mesh"),
    ("controlVolumes faceAveraged;", dict(kind="tetrahedra"), "quadrilaterals or hexahedra"),
    ("cellGradient Gauss;", dict(kind="tetrahedra"), "more than four faces"),
    ("controlVolumes staggered;", dict(law=RUBBER), "finite strain"),
    ("controlVolumes faceAveraged;", dict(law=RUBBER), "finite strain"),
    ("controlVolumes vertexCentred; pointConstraints { a { point (9 0 0); } }", {}, "far away"),
    ("controlVolumes vertexCentred; pointConstraints { a { patch left; displacement (1 0 0); } }",
     {}, "otherwise than a patch"),
    ("controlVolumes vertexCentred; faceGradient cubic;", {}, "a gradient of its own"),
    ("controlVolumes vertexCentred; pressureUnknown yes;", {}, "only cellCentred"),
    ("controlVolumes vertexCentred; stabilisation { type upwind; }", {}, "must be none"),
    ("faceGradient interpolated; stabilisation { type none; }", {}, "needs stabilisation"),
    ("faceGradient cubic; cellGradient Gauss;", {}, "does not build on"),
    ("faceGradient cubic;", dict(model="explicitDisplacement"), "stable step"),
    ("controlVolumes vertexCentred;", dict(model="explicitGodunov"), "of its own"),
    ("limiter BarthJespersen;", {}, "only explicitGodunov"),
    ("pointConstraints { a { point (0 0 0); } }", dict(model="segregated"), "only under"),
    ('controlVolumes vertexCentred; pointConstraints { a { where "x > 2"; } }', {}, "no point"),
    ("controlVolumes vertexCentred; pointConstraints { a { pointZone b; } }", {}, "no point zone"),
    ("homogenisation yes;", {}, "needs 'controlVolumes faceAveraged'")])
def test_what_cannot_work_is_refused(new_case, entries, options, message):
    options = dict(options)
    mesh = meshes.unit_cube(options.pop("kind", "hexahedra"), 3)
    new_case(mesh, {"left": CLAMPED}, properties=entries, **options).is_refused(
        r"solidProperties:\d+: .*" + message)


@pytest.mark.small
def test_meshes_that_a_variant_cannot_join_are_refused(new_case):
    new_case(periodic_sheet(3), {}, properties=VARIANTS["vertexCentred"]).is_refused("cyclic")
    new_case(meshes.distorted(meshes.sheet((3, 3)), 0.3), {},
             properties=VARIANTS["vertexCentred"]).is_refused("straight behind")
    new_case(meshes.wedge((3, 3), 0, 1, 1), {"bottom": CLAMPED},
             properties=VARIANTS["faceAveraged"]).is_refused("wedge")


@pytest.mark.serial
def test_a_history_is_not_handed_to_other_flux_points(new_case):
    case = new_case(meshes.box((3, 3, 3)), {"left": CLAMPED, "right": traction((3e8, 0, 0))},
                    law=PLASTIC,
                    properties=VARIANTS["cubic"]).run()
    assert any("in cubic" in name
               for name in read_checkpoint(case.folder / "1/uniform/solidFoamCheckpoint"))
    case.append("system/controlDict", "startFrom latestTime; endTime 2;")
    case.append("constant/solidProperties", "faceGradient damped;").is_refused("another method")
    case.append("constant/solidProperties",
                "controlVolumes staggered;").is_refused("other control volumes")


def test_points_and_lines_can_hold_a_body(new_case):
    """A beam on two knife edges, which share its load, and a point that pushes it along."""
    supports = """controlVolumes vertexCentred; pointConstraints {
        edges { patch bottom; where "x < 1e-9 || x > 10 - 1e-9"; directions ((0 1 0)); }
        push { point (0 0.5 0); directions ((1 0 0)); displacement (1e-3 0 0); } }"""
    case = new_case(meshes.sheet((80, 8), (10, 1)), {"top": traction((0, -1e4, 0))},
                    plane_stress=True, properties=supports).run()
    middle = np.argmin(np.linalg.norm(case.points() - [5, 0.5, 0], axis=1))
    # 5 q L⁴/(384 E I), and 2.2% more for shear.
    assert_close(case.field("pointD")[middle, 1], -1.022 * 5e8 / (384 * 200e9 / 12), 0.03)
    assert_close(case.field("pointD")[middle, 0], 1e-3, 1e-3)
    assert_close(float(re.search(r"pointConstraints +\(\S+ (\S+)", case.log)[1]), 1e5, 1e-5)


def test_a_face_that_constraints_hold_shows_its_stress(new_case):
    case = new_case(meshes.unit_cube("distorted", 3), {"left": ROLLER}, properties="""
        controlVolumes vertexCentred; pointConstraints {
            pull { patch right; directions ((1 0 0)); displacement (1e-3 0 0); } }""").run()
    assert_close(case.field("sigma", patch="right"), [2e8, 0, 0, 0, 0, 0], 1e-6)


@pytest.mark.parametrize("variant", ["vertexCentred", "cubic", "faceGauss"])
@pytest.mark.parametrize("cells", [(20, 4), (20, 4, 4)])
def test_long_cells_bend_or_draw_a_warning(new_case, variant, cells):
    mesh = meshes.sheet(cells, (50, 1)) if len(cells) == 2 else meshes.box(cells, (50, 1, 1))
    case = new_case(mesh, {"left": CLAMPED, "right": traction((0, 1, 0))}, law=BAR,
                    properties=VARIANTS[variant], functions=patch_history("right")).run()
    assert ("too stiff in bending" in case.log) == (variant == "faceGauss")
    if variant != "faceGauss":
        assert_close(case.displacement_of("right")[1], 4 * 50 ** 3, 0.05)


def test_planes_at_a_small_angle_both_hold_their_point(new_case):
    pull = "type solidTraction; pressure uniform -1e6;"
    mesh = meshes.hexahedron([(x, y, z) for z in (0, 1) for x, y in
                              ((0, 0), (1, 0), (1, 1), (-1, 0.2))], (4, 4, 1), back="empty",
                             front="empty", left="symmetryPlane", bottom="symmetryPlane")
    case = new_case(mesh, {"right": pull, "top": pull}, plane_stress=True,
                    properties=VARIANTS["vertexCentred"]).run()
    assert_close(case.field("sigmaEq"), 1e6, 1e-6)


def test_a_curved_roller_on_vertices_draws_a_warning(new_case):
    case = new_case(meshes.quarter_ring((3, 8)), {"left": ROLLER, "bottom": CLAMPED},
                    properties=VARIANTS["vertexCentred"]).run()
    assert "curved roller 'left'" in case.log


@pytest.mark.serial
def test_a_dashpot_on_vertices_keeps_its_force_in_post_processing(new_case):
    """The run takes the velocity by a backward difference, and the checkpoint has Newmark's."""
    case = ringing_bar(new_case, "vertexCentred")
    case.write_displacement({"left": CLAMPED, "right": "type solidNonReflecting;"})
    case.append("system/controlDict", "endTime 1.5;").run().run("-postProcess")
    assert_close(case.history("solidForcesDisplacementsright_postProcess")[-1, 3],
                 case.force_on("right")[0], 0.01)
