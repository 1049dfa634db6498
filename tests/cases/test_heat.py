"""Conduction and thermal strain."""
import math
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, STEEL, elastic, fixed, heated, probes, traction
from harness.exact import E, NU, assert_close
from harness.variants import CELL_CENTRED, HYBRID, VARIANTS

CORNER = dict.fromkeys(["left", "bottom", "back"], ROLLER)
LAWS = {"elastic": STEEL, "rubber": elastic(E, 0.5),
        "plastic": "type linearElasticMisesPlastic; E 200e9; nu 0.3; values ((0 2e8));",
        "orthotropic": "type anisotropicBiotElastic; Ex 1e11; Ey 2e11; Ez 5e10; nuxy 0.2;"
                       " nuyz 0.3; nuzx 0.1; Gxy 4e10; Gyz 3e10; Gzx 2e10;",
        "neoHookean": "type neoHookeanElastic; E 200e9; nu 0.3;",
        "finite rubber": "type MooneyRivlinElastic; c10 3e10; c01 1e10; c11 0; nu 0.4999;",
        "finite plastic": "type neoHookeanElasticMisesPlastic; E 200e9; nu 0.3; values ((0 2e8));"}
SIGMA = 5.670374419e-8


def conducting(new_case, mesh, patches, thermal="k 50; C 500;", start=300, scheme="steadyState",
               **options):
    case = new_case(mesh, {"left": CLAMPED}, **{"law": heated(STEEL), **options})
    case.write("constant/thermalProperties", f"thermal {{ {thermal} }}")
    return case.diffuse("T", start, patches, scheme)


def line_centres(n):
    return (np.arange(n) + 0.5) / n


@pytest.mark.sampled
@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("space", ["3-D", "plane stress", "wedge"])
def test_free_expansion_leaves_no_stress(new_case, model, space, law):
    mesh, patches = {"3-D": (meshes.unit_cube("distorted", 3), CORNER),
                     "plane stress": (meshes.rough_sheet((4, 4)),
                                      {"left": ROLLER, "bottom": ROLLER}),
                     "wedge": (meshes.wedge((4, 4), 0, 1, 1), {"bottom": ROLLER})}[space]
    case = new_case(mesh, patches, model, heated(LAWS[law], 1e-4), space == "plane stress",
                    properties="temperature 800;").run()
    assert np.abs(case.field("sigma")).max() < 1e-8 * E * 0.05
    assert np.abs(case.field("sigma", patch="top")).max() < 1e-8 * E * 0.05
    assert_close(case.field("pointD")[:, :2], 0.05 * case.points()[:, :2], 1e-7)


@pytest.mark.parametrize("variant", VARIANTS)
def test_every_variant_conducts_and_expands(new_case, variant):
    """Plane strain leaves σzz = −E α ΔT, and a linear T leaves nothing else."""
    case = conducting(new_case, meshes.sheet((12, 12)), {"left": fixed(300), "right": fixed(400)},
                      properties=VARIANTS[variant])
    case.write_displacement({})
    x = np.tile(line_centres(12), 12)
    assert_close(case.run().field("T")[:, 0], 300 + 100 * x, 1e-9)
    assert_close(case.field("sigma"), np.outer(-E * 1e-3 * x, [0, 0, 0, 0, 0, 1]), 0.04)


@pytest.mark.parametrize("cells", [10, pytest.param(40, marks=pytest.mark.full)])
def test_a_thin_heated_plate_curls_as_it_should(new_case, cells):
    """A quarter of a free plate, 200 times as wide as it is thick: w = −α ΔT r²/(2h)."""
    case = conducting(new_case, meshes.box((cells, cells, 4), (1, 1, 0.01)),
                      {"back": fixed(300), "front": fixed(310)})
    case.write_displacement({"left": ROLLER, "bottom": ROLLER})
    w, points = case.run().field("pointD")[:, 2], case.points()
    assert_close(w - w[0], -1e-4 * (points[:, :2] ** 2).sum(1) / 0.02, 0.01)


@pytest.mark.parametrize("volumes", [CELL_CENTRED, HYBRID])
@pytest.mark.parametrize("kind", ["distorted", "tetrahedra"])
def test_walls_in_series_pass_the_exact_heat(new_case, kind, volumes):
    case = conducting(new_case, meshes.halved_cube(kind, 4),
                      {"left": "type heatFlux; flux 100;",
                       "right": "type thermalConvection; alpha 10; Tinf 290;"},
                      "a { k 400; } b { k 0.5; }", properties=volumes + "tolerance 1e-11;")
    x = case.fill({"a": heated(STEEL), "b": STEEL}).geometry()[0][:, 0]
    expected = 300 + 100 * (np.minimum(1 - x, 0.5) / 0.5 + np.maximum(0.5 - x, 0) / 400)
    assert_close(case.run().field("T")[:, 0], expected, 1e-9)
    assert_close(float(re.search(r"Heat flows in, W:(?s:.*?)right +(\S+)", case.log)[1]), -100,
                 1e-6)


def test_radiation_carries_off_a_source(new_case):
    case = conducting(new_case, meshes.line(50),
                      {"right": "type thermalRadiation; emissivity 0.8; Tinf 3;"},
                      "k 50; heatSource 1e5;", start=20).run()
    surface = (1e5 / (0.8 * SIGMA) + 3 ** 4) ** 0.25
    assert_close(case.field("T", patch="right"), surface, 1e-6)
    assert_close(case.field("T")[:, 0], surface + 1e3 * (1 - line_centres(50) ** 2), 1e-4)


def test_conductivity_may_vary_with_temperature(new_case):
    """Kirchhoff's transform makes ∫ k dT linear."""
    case = conducting(new_case, meshes.line(40),
                      {"left": fixed(100), "right": "type fixedTemperature; temperature 500;"},
                      'k expression "0.1*T";').run()
    assert_close(case.field("T")[:, 0] ** 2, 100 ** 2 + (500 ** 2 - 100 ** 2) * line_centres(40),
                 3e-3)


@pytest.mark.parametrize("kind", ["distorted", "tetrahedra", "polyhedra"])
@pytest.mark.parametrize("volumes", [CELL_CENTRED, pytest.param(HYBRID, marks=pytest.mark.full)])
def test_conduction_is_of_second_order(new_case, kind, volumes):
    exact = 'expression "300 + sin(2*x)*exp(2*y)"'

    def solve(n):
        case = conducting(new_case, meshes.unit_cube(kind, n),
                          {'".*"': f"type fixedTemperature; temperature {exact};"},
                          law=heated(STEEL, 0), properties=volumes,
                          functions=f"e {{ type errorNorms; T {exact}; }}").run()
        return np.log([len(case.field("T")), case.history("errorNorms_e")[0, 1]])
    change = solve(20) - solve(10)
    assert -3 * change[1] / change[0] > 1.7


@pytest.mark.parametrize("scheme, order", [("Euler", 1), ("backward", 2)])
def test_order_in_time(new_case, scheme, order):
    """T = 300 + sin(πx) exp(−π² t), with a diffusivity of 1."""
    def error(steps):
        case = conducting(new_case, meshes.line(1000), {"left": fixed(300), "right": fixed(300)},
                          "k 8000; C 1;",
                          scheme=scheme,
                          controls=f"endTime 0.1; deltaT {0.1 / steps}; writeInterval {steps};")
        case.edit("0/T", "internalField uniform 300", 'internalField expression "300 + sin(pi*x)"')
        return abs(case.run(folders=False).field("T").max() - 300 - math.exp(-0.1 * np.pi ** 2))
    assert abs(np.log2(error(20) / error(40)) - order) < 0.15


def test_a_latent_heat_is_not_leapt_over(new_case):
    """1 MJ/kg goes in, of which the peak in C takes 0.5."""
    case = conducting(new_case, meshes.line(3), {}, "k 1; heatSource 8e9;"
                      " C table ((499 1000) (500 501000) (501 1000));", scheme="Euler").run()
    assert_close(case.field("T"), 800, 1e-6)


@pytest.mark.parametrize("steps", [10, 40])
@pytest.mark.parametrize("peak", ["table ((399 1) (400 101) (401 1))",
                                  'expression "1 + 100*exp(-(T - 400)^2/4)/sqrt(4*pi)"'])
def test_a_melting_front_follows_neumann(new_case, peak, steps):
    """With Stefan numbers of 1 on both sides, it lies at 2λ√t, where λ = 0.3777."""
    case = conducting(new_case, meshes.line(200), {"left": fixed(500)}, f"k 8000; C {peak};",
                      scheme="Euler",
                      controls=f"endTime 0.04; deltaT {0.04 / steps}; writeInterval {steps};").run()
    balance = [math.exp(-x * x) * (1 / math.erf(x) - 1 / math.erfc(x)) - x * math.sqrt(math.pi)
               for x in (0.377, 0.378)]
    assert balance[0] > 0 > balance[1]
    assert_close(np.interp(-400, -case.field("T")[:, 0], line_centres(200)), 0.4 * 0.3777, 0.05)


def test_a_steep_conductivity_is_exact_on_a_coarse_mesh(new_case):
    """∫ k dT = 0.04 (T² − 16) grows as the flux times x."""
    case = conducting(new_case, meshes.line(5),
                      {"left": fixed(4), "right": "type heatFlux; flux 1e3;"},
                      "k table ((1 0.08) (300 24));").run()
    assert_close(case.field("T")[:, 0] ** 2, 16 + 25e3 * line_centres(5), 1e-5)


def test_a_solid_that_turns_to_rubber_does_not_lock(new_case):
    case = new_case(meshes.box((20, 4, 4), (10, 1, 1)),
                    {"left": CLAMPED, "right": traction((0, 1, 0))},
                    law=heated(elastic(1e6, "table ((300 0.3) (400 0.5))"), 0),
                    properties="temperature 400;").run()
    assert_close(case.field("D", patch="right")[:, 1], 4e-3, 0.05)


def test_a_failed_part_does_not_spoil_the_next(new_case):
    """The whole step starts beyond yield, where this bar has no stiffness."""
    pull = "type solidTraction; traction table ((1 (1.9e8 0 0)) (2 (1e6 0 0)));"
    case = new_case(meshes.box((2, 2, 2)), {**CORNER, "right": pull}, controls="endTime 2;",
                    law=heated(LAWS["plastic"] + "yieldScale table ((300 1) (900 0.1));"),
                    properties="temperature table ((1 300) (2 600));").run()
    assert_close(case.field("sigma")[:, 0], 1e6, 1e-5)


def test_heating_past_yield_leaves_a_residual_stress(new_case, model):
    """Held at both ends, a bar yields hot at 0.25 of its strength, and cools elastically."""
    law = heated(LAWS["plastic"].replace("2e8", "2e9") + "yieldScale table ((300 1) (700 0.25));")
    case = new_case(meshes.box((2, 2, 2)), {**CORNER, "right": ROLLER}, model, law,
                    controls="endTime 2;",
                    properties="temperature table ((0 300) (1 700) (2 300));").run()
    assert_close(case.field("sigma", "1")[:, 0], -5e8, 1e-6)
    assert_close(case.field("sigma", "2")[:, 0], E * 4e-3 - 5e8, 1e-6)


@pytest.mark.small
@pytest.mark.parametrize("law", ["plastic", "neoHookean", "finite rubber"])
def test_jacobian_matches_finite_differences(new_case, law):
    case = new_case(meshes.unit_cube("distorted", 3), {"left": CLAMPED},
                    law=heated(LAWS[law].replace("(0 2e8)", "(0 2e8) (1 2e10)"), 1e-4),
                    properties='temperature expression "300 + 400*x*y";')
    assert float(case.run(program="checkJacobian").log.split()[-1]) < 1e-4


@pytest.mark.serial
@pytest.mark.parametrize("first, second, folders", [(3, 2, False), (2, 2, True)])
def test_a_split_run_on_several_ranks_equals_the_serial_one(new_case, first, second, folders):
    def make(end):
        case = conducting(new_case, meshes.halved_cube("distorted", 4),
                          {"top": "type thermalConvection; alpha 1e4; emissivity 0.5; Tinf 900;",
                           "left": fixed(350)},
                          'a { k 1e4; C 1; } b { k expression "10*T"; C 2; }', scheme="backward",
                          properties="tolerance 1e-10;", controls=f"deltaT 0.25; endTime {end};")
        return case.fill({"a": heated(LAWS["plastic"] + "rho 8000;"), "b": heated(STEEL, 2e-5)})
    whole, split = make(1).run(), make(0.5).run(ranks=first, folders=folders)
    split.append("system/controlDict", "startFrom latestTime; endTime 1;").run(ranks=second,
                                                                               folders=folders)
    assert whole.field("epsilonPEq").max() > 1e-4
    for name in "D", "sigma", "T":
        assert_close(split.field(name), whole.field(name), 1e-6)


@pytest.mark.serial
def test_temperature_is_read_from_another_case(new_case):
    controls = "deltaT 0.1; endTime 0.3;"
    source = conducting(new_case, meshes.sheet((6, 4)), {"top": fixed(500)}, "k 1e4; C 1;",
                        scheme="Euler",
                        controls=controls, properties=CELL_CENTRED,
                        functions=probes((0.3, 0.9, 0.5), fields="T")).run()
    reader = new_case(meshes.sheet((6, 4)), {"left": CLAMPED}, controls=controls,
                      properties=CELL_CENTRED, law=heated(STEEL)
                      + f'TcaseDirectory "../{source.folder.name}";').run(ranks=2, folders=False)
    assert_close(reader.field("sigma"), source.field("sigma"), 1e-6)
    source.run("-postProcess")
    assert 400 < source.probed("T")[-1, 0, 0] < 500
    solved = source.field("T", "0.2")
    source.append("constant/solidProperties", "temperature read;").run()
    assert_close(source.field("T", "0.2"), solved, 1e-15)


@pytest.mark.serial
def test_temperature_in_the_cases_own_folders_is_kept(new_case):
    case = new_case(meshes.box((2, 2, 2)), dict.fromkeys(meshes.SIDES, ROLLER), law=heated(STEEL),
                    controls="endTime 3;")
    for time, value in ("0", 300), ("2", 400):
        case.write_scalar("T", f"uniform {value}", {"top": fixed(value)}, time)
    typed = (case.folder / "2/T").read_text()
    stresses = [case.run().field("sigma", time)[0, 0] for time in "123"]
    assert_close(stresses, -E / (1 - 2 * NU) * np.array([0, 1e-3, 1e-3]), 1e-7)
    assert (case.folder / "2/T").read_text() == typed


@pytest.mark.small
@pytest.mark.parametrize("patches, thermal, options, message", [
    ({}, "k 1;", {}, "nothing decides its steady temperature"),
    ({"left": fixed(1)}, "k -1;", {}, "'k' must be positive"),
    ({}, "k 1;", dict(scheme="Euler"), "needs an entry 'C'"),
    ({}, "k 1;", dict(scheme="CrankNicolson 0.9"), "fvSchemes"),
    ({}, "other { k 1; }", {}, "nothing for the material"),
    ({"left": "type thermalRadiation; emissivity 80; Tinf 300;"}, "k 1;", {}, "between 0 and 1"),
    ({"left": "type thermalConvectoin;"}, "k 1;", {}, "thermalConvection"),
    ({}, "k 1;", dict(model="explicitGodunov"), "explicit model"),
    ({}, "k 1;", dict(law=heated(STEEL) + "TcaseDirectory nowhere;"), "no folder")])
def test_what_cannot_work_is_refused(new_case, patches, thermal, options, message):
    conducting(new_case, meshes.sheet((3, 3)), patches, thermal, **options).is_refused(message)
