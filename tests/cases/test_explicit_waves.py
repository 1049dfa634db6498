"""The explicit models in small strain: order, fronts, boundaries and stability."""
import itertools

import numpy as np
import pytest

from harness import meshes
from harness.case import BAR, CLAMPED, ROLLER, patch_history, probes, traction
from harness.exact import assert_close, hooke, six
from harness.explicit import CENTRAL, DISPLACEMENT, GODUNOV, SIDES, SMOOTH, energies, until
from harness.files import expressions, vector
from harness.variants import CELL_CENTRED

MESHES = {
    **{kind: lambda kind=kind: meshes.unit_cube(kind, 4) for kind in (
        "hexahedra", "distorted", "tetrahedra", "polyhedra", "prisms", "hanging")},
    "long": lambda: meshes.box((4, 4, 4), (8, 1, 1)),
    "triangles": lambda: meshes.prisms(0.15),
    "wedge": lambda: meshes.wedge((8, 8), 0, 1, 1),
}
POISSON = "type linearElastic; E 2.5; nu 0.25; rho 1;"  # λ = μ = 1


def swinging_cube_errors(new_case, mesh, model, properties):
    """The cell count, and the errors in velocity and stress an eighth of a period in."""
    k, rate = np.pi / 2, 1.5 * np.pi

    def shape(kinds):
        return "*".join(f"{dict(s='sin', c='cos')[f]}({k}*{x})" for f, x in zip(kinds, "xyz"))
    mode = [shape(kinds) for kinds in ("scc", "csc", "ccs")]
    normal, xy, xz, yz = (f"{factor * k}*cos({rate}*t)*{shape(kinds)}" for factor, kinds in (
        (5, "ccc"), (-2, "ssc"), (-2, "scs"), (-2, "css")))
    exact = (f"U {expressions(*(f'-{rate}*sin({rate}*t)*{u}' for u in mode))};"
             f"sigma {expressions(normal, xy, xz, normal, yz, normal)};")
    case = new_case(mesh, {'"left|bottom|back"': ROLLER,
                           '"right|top|front"': "type solidAntisymmetry;"},
                    model, POISSON, properties=properties, controls=until(np.pi / 4 / rate),
                    functions=f"e {{ type errorNorms; writeControl writeTime; {exact} }}")
    norms = case.start_displaced(expressions(*mode)).run().history("errorNorms_e")[-1]
    return len(case.field("D")), np.array([norms[5] / norms[7], norms[1] / norms[3]])


@pytest.mark.sampled
@pytest.mark.parametrize("kind, cells, properties", [
    ("hexahedra", 12, "limiter none;"), ("tetrahedra", 10, "limiter none;"),
    ("hexahedra", 12, CENTRAL),
    pytest.param("tetrahedra", 16, "limiter none;", marks=pytest.mark.full)])
def test_swinging_cube_is_of_second_order(new_case, kind, cells, properties):
    (few, coarse), (many, fine) = (
        swinging_cube_errors(new_case, meshes.unit_cube(kind, n), GODUNOV, properties)
        for n in (cells, 2 * cells))
    orders = 3 * np.log(coarse / fine) / np.log(many / few)
    print(f"{few} and {many} cells: velocity {orders[0]:.2f}, stress {orders[1]:.2f}; {fine}")
    assert orders.min() >= 1.9


@pytest.mark.parametrize("kind", ["hexahedra", "distorted", "tetrahedra", "polyhedra", "prisms"])
def test_swinging_cube_with_default_settings(new_case, explicit_model, kind):
    errors = swinging_cube_errors(new_case, meshes.unit_cube(kind, 12), explicit_model, "")[1]
    print(errors)
    assert errors.max() < 0.03


def front(new_case, model, properties, end):
    """The stress in a clamped bar that is suddenly pulled, and the exact one."""
    case = new_case(meshes.line(200), {"left": CLAMPED, "right": traction((1, 0, 0))}, model, BAR,
                    properties=properties, controls=until(end)).run()
    x = (np.arange(200) + 0.5) / 200
    return case.field("sigma")[:, 0], 1.0 * (x > 1 - end) + (x < end - 1)


@pytest.mark.small
@pytest.mark.parametrize("end", [0.02, 0.5, 0.9])
def test_step_front_is_sharp_and_does_not_overshoot(new_case, end):
    stress, exact = front(new_case, GODUNOV, "", end)
    overshoot, error = max(stress.max() - 1, -stress.min()), np.abs(stress - exact).mean()
    print(f"overshoot {overshoot:.3%}, mean error {error:.2%}")
    assert overshoot < 0.01 and error < 0.015


@pytest.mark.parametrize("model, properties, overshoot", [
    (GODUNOV, "", 0.01), (GODUNOV, "timeScheme Euler;", 0.01), (DISPLACEMENT, "", 0.1),
    (DISPLACEMENT, "linearBulkViscosityCoeff 0.5;", 0.01)])
def test_front_doubles_at_a_clamp(new_case, model, properties, overshoot):
    stress, exact = front(new_case, model, properties, 1.5)
    print(f"{max(stress.max() - 2, 1 - stress.min()):.2%}, {np.abs(stress - exact).mean():.2%}")
    assert 1 - overshoot < stress.min() and stress.max() < 2 + overshoot
    assert_close(stress[np.r_[:50, 150:200]], exact[np.r_[:50, 150:200]], 0.001)


@pytest.mark.small
@pytest.mark.parametrize("kind", ["distorted", "tetrahedra", "polyhedra", "prisms", "hanging"])
def test_uniform_strain_rate_is_exact(new_case, explicit_model, kind):
    rate = np.array([[1, 2, -1], [0.5, -2, 1], [3, 0, 1.5]])
    rows = [" + ".join(f"({a})*{x}" for a, x in zip(row, "xyz")) for row in rate]
    moving = f"type fixedDisplacement; displacement {expressions(*(f't*({r})' for r in rows))};"
    case = new_case(MESHES[kind](), {SIDES: moving}, explicit_model, controls=until(2e-4),
                    properties="linearBulkViscosityCoeff 0;" * (explicit_model == DISPLACEMENT))
    case.start_moving(expressions(*rows)).run()
    assert_close(case.field("sigma"), six(hooke(2e-4 * rate)), 1e-9)


@pytest.mark.parametrize("direction", [(1, 0, 0), (0, 1, 0)], ids=["pressure", "shear"])
def test_plane_wave_leaves_by_a_non_reflecting_side(new_case, explicit_model, direction):
    """The sides are cyclic, so that a shear wave is plane too."""
    pulse = expressions(*(f"{part}*sin(pi*min(t/0.5, 1))^2" for part in direction))
    mesh = meshes.sheet((100, 2), (1, 0.02), **meshes.periodic("bottom", "top"))
    case = new_case(mesh, {"left": "type solidNonReflecting;",
                           "right": f"type solidTraction; traction {pulse};"},
                    explicit_model, POISSON, properties=SMOOTH[explicit_model],
                    controls=until(1.7)).run(folders=False)
    impedance = np.sqrt(3) if direction[0] else 1
    assert_close(case.field("D"), 0.25 / impedance * np.array(direction), 0.002)
    assert energies(case).kinetic + energies(case).strain < 1e-4 * 0.02 * 0.1875 / impedance


@pytest.mark.small
def test_bar_bounces_off_a_wall(new_case, explicit_model):
    """It falls for 0.5, presses with ρcv while a wave goes there and back, and leaves as fast."""
    wall = "type rigidWall; point (-0.005 0 0); normal (1 0 0);"
    case = new_case(meshes.sheet((100, 2), (1, 0.02)), {"left": wall}, explicit_model, BAR,
                    controls=until(3), functions=patch_history("left"))
    case.start_moving("uniform (-0.01 0 0)").run()
    rows = case.table("0/solidForcesDisplacementsleft.dat")
    t, position, force = rows[:, [0, 1, 4]].T
    assert position.min() > -0.005 - 1e-12 and force.min() > -1e-15
    assert_close(force[(t > 0.8) & (t < 2.2)], 0.01 * 0.02, 0.01)
    assert np.abs(force[(t < 0.49) | (t > 2.7)]).max() < 1e-15
    assert_close(case.field("U").mean(0), (0.01, 0, 0), 0.025)


@pytest.mark.sampled
@pytest.mark.parametrize("kind", MESHES)
@pytest.mark.parametrize("model, properties", [
    (GODUNOV, "limiter none;"), (GODUNOV, "timeScheme Euler;"), (GODUNOV, CENTRAL),
    (DISPLACEMENT, "linearBulkViscosityCoeff 0;"), (DISPLACEMENT, "")])
def test_noise_dies_at_the_stated_limit(new_case, model, properties, kind):
    noise = expressions(*(f"sin({a}*x*y + {b}*y + {a + b}*z*x + {3 * a}*x + 777*z)"
                          for a, b in ((1234, 4321), (2345, 9876), (7654, 1357))))
    case = new_case(MESHES[kind](), {"top": CLAMPED, '"bottom|right"': ROLLER}, model, POISSON,
                    properties=properties,
                    controls="endTime 1e4; maxCo 1; stopAt nextWrite; writeInterval 1500;")
    found = energies(case.start_moving(noise).run())
    assert found.kinetic + found.strain < 0.2 * found.initial


@pytest.mark.parametrize("model, geometry", [
    *itertools.product([GODUNOV, DISPLACEMENT], ["3-D", "plane stress", "wedge"]),
    (GODUNOV, "triangles")])  # on which the implicit models' stress scatters by 1%
def test_damping_finds_the_static_state(new_case, model, geometry):
    """A block on a foundation, under its weight and a pressure: σ = −p − ρg (1 − y) if ν = 0."""
    mesh = {"3-D": lambda: meshes.box((2, 12, 2)), "plane stress": lambda: meshes.sheet((2, 12)),
            "wedge": lambda: meshes.wedge((3, 12), 0, 1, 1),
            "triangles": lambda: meshes.prisms(0.12)}[geometry]()
    case = new_case(mesh, {"bottom": "type solidSpringDashpot; kNormal 4; cNormal 0.5;",
                           "top": "type solidTraction; pressure 1;"},
                    model, BAR, geometry == "plane stress", "dampingCoeff 2.5;", until(14),
                    probes((0.5, 0.5, 0.5 * (geometry != "wedge"))) + patch_history("top"))
    case.write("constant/g", "value (0 -2 0);").run()
    assert_close(case.probed("sigma")[-1], (0, 0, 0, -2, 0, 0), 0.005)
    assert_close(case.displacement_of("top")[1], -3 / 4 - 2, 0.005)
    found = energies(case)
    assert abs(found.numerical) < 0.03 * found.external and found.damped > 0.3 * found.external


def test_cylinder_breathes_at_its_own_frequency(new_case, explicit_model):
    """In plane strain with ν = 0, u = J₁(kr) with J₁′(k) = 0."""
    k = 1.8411838
    bessel = f"{k}*x/2*(1 - ({k}*x)^2/8 + ({k}*x)^4/192 - ({k}*x)^6/9216 + ({k}*x)^8/737280)"
    case = new_case(meshes.wedge((24, 2), 0, 1, 0.1), {'"bottom|top"': ROLLER}, explicit_model, BAR,
                    properties=SMOOTH[explicit_model], controls=until(2.25 * 2 * np.pi / k),
                    functions=patch_history("right"))
    t, u = case.start_moving(expressions(bessel, 0, 0)).run().table(
        "0/solidForcesDisplacementsright.dat")[:, :2].T
    assert_close(u, 0.581865 / k * np.sin(k * t), 0.01)


@pytest.mark.parametrize("model, tolerance", [(DISPLACEMENT, 0.015), (GODUNOV, 0.03)])
def test_flap_keeps_its_period(new_case, model, tolerance):
    """A cantilever's first frequency is 3.516 √(EI/ρA)/L², to 0.2% for this one."""
    period = 2 * np.pi / 3.516 / np.sqrt(4e6 * 0.05 ** 2 / 12 / 3000)
    case = new_case(meshes.sheet((80, 4), (1, 0.05)), {"left": CLAMPED}, model,
                    "type linearElastic; E 4e6; nu 0.3; rho 3000;", True,
                    controls=until(0.55 * period), functions=patch_history("right"))
    shape = "cosh(1.875*x) - cos(1.875*x) - 0.7341*(sinh(1.875*x) - sin(1.875*x))"
    case.start_moving(expressions(0, f"1e-3*({shape})", 0)).run()
    t, tip = case.table("0/solidForcesDisplacementsright.dat")[:, [0, 2]].T
    found = 2 * t[np.argmax(tip < 0)]
    print(f"period {found / period:.4f}")
    assert_close(found, period, tolerance)


def test_agrees_with_the_implicit_model(new_case):
    def run(model, **options):
        load = expressions(0, "0.01*sin(t)^2", "0.02*y*sin(t)^2")
        return new_case(meshes.box((8, 4, 4), (2, 1, 1)),
                        {"left": CLAMPED, "right": f"type solidTraction; traction {load};"},
                        model, POISSON, controls="deltaT 0.02; maxDeltaT 0.02;" + until(4),
                        **options).run()
    implicit = run("blockCoupled", scheme="Newmark", properties=CELL_CENTRED)
    explicit = run(DISPLACEMENT, properties="linearBulkViscosityCoeff 0; jumpViscosityCoeff 0.02;")
    assert_close(explicit.field("D"), implicit.field("D"), 0.003)
    assert_close(explicit.field("sigma"), implicit.field("sigma"), 0.01)


def test_free_flight(new_case, explicit_model):
    case = new_case(MESHES["distorted"](), {}, explicit_model, POISSON, controls=until(1))
    case.start_moving(f"uniform {vector((3, 4, 0))}").write("constant/g", "value (0 -10 0);").run()
    assert_close(case.field("D"), (3, -1, 0), 1e-9)
    assert_close(case.field("U"), (3, -6, 0), 1e-9)
    assert_close(energies(case).external, 10, 1e-5)


ORTHOTROPIC = ("type orthotropicLinearElastic; E1 15; E2 1; E3 1; nu12 0; nu23 0; nu31 0; G12 0.4;"
               "G23 0.4; G31 0.4; rho 1; materialDirectionX (1 %d 0); materialDirectionY (0 0 1);")


def test_non_reflecting_side_knows_the_material_s_axes(new_case, explicit_model):
    pulse = expressions("sin(pi*min(t/0.1, 1))^2", 0, 0)
    case = new_case(meshes.line(100), {"left": "type solidNonReflecting;",
                                       "right": f"type solidTraction; traction {pulse};"},
                    explicit_model, ORTHOTROPIC % 0, controls=until(0.42)).run(folders=False)
    assert_close(case.field("D")[:, 0], 0.05 / np.sqrt(15), 0.005)


def test_slanted_fibres_are_stable(new_case, explicit_model):
    case = new_case(meshes.sheet((12, 12)), {"left": CLAMPED, "right": traction((1, 0, 0))},
                    explicit_model, ORTHOTROPIC % 1, controls=until(60)).run()
    assert energies(case).numerical > 0


def test_stiff_spring_holds_like_a_clamp_and_costs_no_steps(new_case, explicit_model):
    case = new_case(meshes.line(200), {"left": "type solidSpringDashpot; kNormal 1e9;",
                                       "right": traction((1, 0, 0))},
                    explicit_model, BAR, controls=until(1.5)).run()
    assert_close(case.field("sigma")[:50, 0], 2, 0.002)
    assert energies(case).step < 700


def test_narrow_sector_keeps_its_axis(new_case):
    """Its two rollers are 15 degrees apart, and are no curved one."""
    x, y = np.cos(np.radians(15)), np.sin(np.radians(15))
    mesh = meshes.block_mesh(
        f"vertices ((0 0 0) (1 0 0) ({x} {y} 0) (0 0 1) (1 0 1) ({x} {y} 1));"
        "blocks (hex (0 1 2 0 3 4 5 3) (6 1 2) simpleGrading (1 1 1));"
        "boundary (near { type patch; faces ((0 1 4 3)); } far { type patch; faces ((0 3 5 2)); }"
        "rim { type patch; faces ((1 2 5 4)); }"
        "ends { type patch; faces ((0 2 1 0) (3 4 5 3)); });")
    case = new_case(mesh, {'"near|far|ends"': ROLLER, "rim": "type solidTraction; pressure 1;"},
                    GODUNOV, BAR, properties="dampingCoeff 3.5;", controls=until(20)).run()
    assert_close(case.field("sigma"), (-1, 0, 0, -1, 0, 0), 1e-4)


def test_damped_body_rests_on_its_support(new_case, explicit_model):
    case = new_case(meshes.sheet((10, 10)), {"left": CLAMPED}, explicit_model, POISSON,
                    properties="dampingCoeff 1.5; bodyForce (0 -1 0);", controls=until(200),
                    functions=patch_history("left")).run()
    assert_close(case.force_on("left"), (0, 1, 0), 1e-8)
    assert "Warning" not in case.log


def test_initial_stress_in_balance_stays_at_rest(new_case, explicit_model):
    weight = expressions("50*(y - 1)", 0, 0, "100*(y - 1)", 0, 0)
    case = new_case(meshes.sheet((4, 10)), {'"left|right|bottom"': ROLLER}, explicit_model,
                    f"type linearElastic; E 1e5; nu 0.3; rho 10; sigma0 {weight};",
                    controls=until(1)).write("constant/g", "value (0 -10 0);").run()
    assert_close(case.field("D"), 0, 0.01, scale=1e-3)
    assert "Warning" not in case.log
