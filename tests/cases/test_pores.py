"""Biot's poroelasticity."""
import numpy as np
import pytest

from harness import meshes
from harness.case import (CLAMPED, ROLLER, STEEL, elastic, fixed, heated, patch_history, porous,
                          traction)
from harness.exact import assert_close
from harness.files import vector
from harness.variants import CELL_CENTRED, HYBRID, SOLVERS

LOAD = 1e5
SIDES = dict.fromkeys(["bottom", "top", "back", "front"], ROLLER)
FLOW = "hydraulicConductivity 1e-3; waterSpecificWeight 1e4;"
CLAY = "type linearElasticMisesPlastic; E 1e7; nu 0.3; rho 2000; values ((0 2e4) (1 1e6));"


def soil(nu=0.3):
    """Its modulus in uniaxial strain is 1e7, so with FLOW it consolidates at 1 m²/s."""
    return elastic(1e7 * (1 + nu) * (1 - 2 * nu) / (1 - nu), nu)


def column(new_case, mesh, law, model="blockCoupled", steps=1, end=1, scheme="backward", **options):
    """Loaded and drained at x = 1."""
    sides = SIDES if "empty" not in (mesh / "boundary").read_text() else {}
    case = new_case(mesh, {"left": CLAMPED, "right": traction((-LOAD, 0, 0)), **sides}, model, law,
                    controls=f"deltaT {end / steps}; endTime {end}; writeInterval {steps};",
                    functions=patch_history("right"), **options)
    return case.diffuse("p", 0, {"right": fixed(0)}, scheme)


def pressed(formula):
    return {"bottom": CLAMPED, "top": f'type solidTraction; pressure expression "{formula}";'}


def terzaghi(x, time):
    """The share of the first pressure that is left, and the degree of consolidation."""
    m = np.pi * (np.arange(2000) + 0.5)
    decay = np.exp(-m * m * time)
    return np.sin(np.outer(1 - x, m)) @ (2 / m * decay), 1 - (2 / m ** 2 * decay).sum()


@pytest.mark.sampled
@pytest.mark.parametrize("biot, storage", [(1, 0), (0.7, 5e-8)])
@pytest.mark.parametrize("kind", ["line", "distorted", "tetrahedra"])
def test_terzaghi(new_case, model, kind, biot, storage):
    mesh = meshes.line(20) if kind == "line" else meshes.unit_cube(kind, 8)
    law = porous(soil(), FLOW + f"biotCoeff {biot};"
                 + (f"biotModulus {1 / storage};" if storage else ""))
    case = column(new_case, mesh, law, model, 20, 0.2)
    x, capacity = case.geometry()[0][:, 0], storage + biot ** 2 / 1e7
    first = biot * LOAD / 1e7 / capacity
    left, degree = terzaghi(x, 0.2 * 1e-7 / capacity)
    assert_close(case.run().field("p")[:, 0], first * left, 0.01)
    assert_close(case.displacement_of("right")[0], (biot * first * (1 - degree) - LOAD) / 1e7, 0.01)
    assert_close(case.field("sigma")[:, 0].mean(), -LOAD, 0.01)


@pytest.mark.parametrize("nu", [0, 0.3, 0.45])
@pytest.mark.parametrize("step", [1e-12, 1e-5, 1e-3])
@pytest.mark.parametrize("model, volumes, overshoot", [
    ("blockCoupled", CELL_CENTRED, 1e-6), ("segregated", CELL_CENTRED, 1e-6),
    ("blockCoupled", HYBRID, 0.01)])
def test_a_tiny_first_step_does_not_oscillate(new_case, model, volumes, overshoot, step, nu):
    """Flow of a higher order cannot quite keep to the maximum principle."""
    case = column(new_case, meshes.box((12, 2, 2)), porous(soil(nu), FLOW), model, end=step)
    p = case.append("constant/solidProperties", volumes).run().field("p")[:12, 0] / LOAD
    assert np.diff(p).max() < overshoot and abs(p[0] - 1) < 1e-4


@pytest.mark.parametrize("kind", ["distorted", "tetrahedra", "polyhedra"])
@pytest.mark.parametrize("volumes, cells, limit", [(CELL_CENTRED, 8, 1.02), (HYBRID, 4, 1.05)])
def test_nor_much_on_an_irregular_mesh(new_case, kind, volumes, cells, limit):
    p = column(new_case, meshes.unit_cube(kind, cells), porous(soil(), FLOW), end=1e-12,
               properties=volumes).run().field("p") / LOAD
    assert p.max() < limit


@pytest.mark.parametrize("model, volumes", SOLVERS)
@pytest.mark.parametrize("kind", ["distorted", "tetrahedra"])
def test_steady_seepage_through_layers_is_exact(new_case, model, volumes, kind):
    case = column(new_case, meshes.halved_cube(kind, 4), STEEL, model, scheme="steadyState",
                  properties=volumes + "tolerance 1e-10;")
    case.fill({"sand": porous(soil(), FLOW),
               "clay": porous(soil(0.1), FLOW.replace("1e-3", "1e-7"))})
    case.write_scalar("p", "uniform 0", {"left": "type seepageFlux; flux 1e-7;", "right": fixed(0)})
    x = case.geometry()[0][:, 0]
    assert_close(case.run().field("p")[:, 0], 1e4 * np.minimum(1 - x, 0.5) + np.maximum(0.5 - x, 0),
                 1e-7)


def test_a_dry_material_seals_the_soil(new_case, model):
    """The water cannot leave through the rubber, and so carries the load for good."""
    case = column(new_case, meshes.box((8, 2, 2)), STEEL, model, end=100)
    case.fill({"soil": porous(soil(), FLOW), "rubber": elastic(1e6, 0.499)}).run()
    assert_close(case.field("p")[:8, 0], LOAD * (np.arange(8) < 4), 1e-6)


def test_finite_strain_keeps_an_undrained_volume(new_case, model):
    law = porous("type neoHookeanElastic; mu 1e6; K 2e6;", FLOW)
    patches = {**dict.fromkeys(["left", "bottom", "back"], ROLLER),
               "right": "type fixedDisplacementZeroShear; displacement (-0.36 0 0);"}
    case = new_case(meshes.box((3, 3, 3)), patches, model, law)
    case.diffuse("p", 0, {}, "Euler").run()
    assert_close(case.field("pointD"), case.points() * [-0.36, 0.25, 0.25], 1e-6)
    assert_close(case.field("p"), 1e6 * (1.25 ** 2 - 0.64 ** 2) / 3, 1e-6)


def test_heat_raises_a_sealed_pore_pressure(new_case):
    """Held all round, b·3αΔT of fluid must be stored."""
    case = new_case(meshes.box((2, 2, 2)), dict.fromkeys(meshes.SIDES, ROLLER),
                    law=heated(porous(soil(), FLOW + "biotModulus 1e9;")),
                    properties="temperature table ((0 300) (1 310));")
    assert_close(case.diffuse("p", 0, {}, "Euler").run().field("p"), 1e9 * 3e-4, 1e-7)


@pytest.mark.small
@pytest.mark.parametrize("law", [soil(), "type neoHookeanElastic; E 1e7; nu 0.3;"],
                         ids=["small", "finite"])
@pytest.mark.parametrize("kind, ranks", [("box", 1), ("box", 3), ("wedge", 1)])
def test_jacobian_matches_finite_differences(new_case, law, kind, ranks):
    mesh = meshes.halved_cube("distorted", 4) if kind == "box" else meshes.wedge((4, 4), 0, 1, 1)
    case = new_case(mesh, {"bottom": CLAMPED}, controls="deltaT 0.01;")
    case.fill({"a": porous(law, FLOW),
               "b": porous(law, FLOW.replace("1e-3", "2e-4") + "biotCoeff 0.6; biotModulus 1e8;")})
    case.diffuse("p", 1e5, {"top": fixed(0)}, "Euler")
    assert float(case.run(program="checkJacobian", ranks=ranks,
                          folders=False).log.split()[-1]) < 1e-5


@pytest.mark.parametrize("step", [1e-6, 1e-2, 1e2])
def test_multigrid_finds_the_direct_answer(new_case, step):
    def solve(solver):
        case = new_case(meshes.box((12, 12, 12)), pressed("1e5*(x < 0.5)"),
                        law=porous(soil(), FLOW), properties=f"linearSolver {solver};",
                        controls=f"deltaT {step}; endTime {step};")
        return case.diffuse("p", 0, {"top": fixed(0)}, "Euler").run()
    direct, cycled = solve("direct"), solve("multigrid")
    assert_close(cycled.field("D"), direct.field("D"), 1e-5)
    assert_close(cycled.field("p"), direct.field("p"), 1e-4)


@pytest.mark.serial
@pytest.mark.parametrize("first, second, folders", [(3, 2, False), (2, 2, True)])
def test_a_split_run_on_several_ranks_equals_the_serial_one(new_case, model, first, second,
                                                            folders):
    def make(end):
        case = new_case(meshes.halved_cube("distorted", 4), pressed("6e5*t"),
                        model, scheme="backward", properties="tolerance 1e-10;",
                        controls=f"deltaT 0.025; endTime {end};")
        case.fill({"a": porous(CLAY, FLOW), "b": porous(soil(), FLOW.replace("1e-3", "1e-4"))})
        return case.diffuse("p", 0, {"left": fixed(0)}, "backward")
    whole, split = make(0.1).run(), make(0.05).run(ranks=first, folders=folders)
    split.append("system/controlDict", "startFrom latestTime; endTime 0.1;").run(ranks=second,
                                                                                 folders=folders)
    assert whole.field("epsilonPEq").max() > 1e-4
    for name in "D", "sigma", "p":
        assert_close(split.field(name), whole.field(name), 1e-6)


@pytest.mark.small
def test_values_are_mapped_from_scattered_points(new_case):
    case = column(new_case, meshes.box((2, 4, 4)), porous(soil(), FLOW), end=0.25)
    points = np.random.default_rng(0).uniform(-0.1, 1.1, (60, 3)) * [0, 1, 1] + [1, 0, 0]
    folder = case.folder / "constant/boundaryData/right"
    for name, values in {"points": map(vector, points), "0/p": ["0"] * 60,
                         "1/p": map(str, points @ [0, 4, 8])}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"60 ({' '.join(values)})")
    case.write_scalar("p", "uniform 0",
                      {"right": "type timeVaryingMappedFixedValue;"}).run(folders=False)
    centres = (np.arange(4) + 0.5) / 4
    assert_close(np.sort(case.field("p", patch="right")[:, 0]),
                 np.sort(np.add.outer(centres, 2 * centres).ravel()), 1e-7)


@pytest.mark.small
@pytest.mark.parametrize("entries, options, message", [
    ("", {}, "needs an entry 'hydraulicConductivity'"),
    (FLOW + "waterBulkModulus 2e9;", {}, "needs an entry 'porosity'"),
    (FLOW + "biotCoeff 2;", {}, "above 1"),
    (FLOW, dict(plane_stress=True), "no plane stress"),
    (FLOW, dict(model="explicitDisplacement"), "explicit model"),
    (FLOW, dict(properties="controlVolumes vertexCentred;"), "no pore pressure")])
def test_what_cannot_work_is_refused(new_case, entries, options, message):
    column(new_case, meshes.sheet((3, 3)), porous(soil(), entries), **options).is_refused(message)


@pytest.mark.small
def test_a_pressure_that_nothing_decides_is_refused(new_case):
    held = new_case(meshes.box((2, 2, 2)), dict.fromkeys(meshes.SIDES, ROLLER),
                    law=porous(soil(), FLOW))
    held.diffuse("p", 0, {}, "Euler").is_refused("nothing decides the pore pressure")
    lens = column(new_case, meshes.box((6, 2, 2)), STEEL, scheme="steadyState")
    lens.fill({"a": porous(soil(), FLOW), "b": STEEL, "c": porous(soil(), FLOW)},
              {"a": (0, 0.33), "b": (0.33, 0.66),
               "c": (0.66, 1)}).is_refused(r"pore pressure round \(0.08")


def test_conductivity_follows_the_temperature_at_once(new_case):
    law = porous(soil(), "hydraulicConductivity table ((300 1e-3) (400 1e-2));")
    case = column(new_case, meshes.line(4), law, scheme="steadyState",
                  properties="temperature table ((0 300) (1 400));")
    case.write_scalar("p", "uniform 0", {"left": "type seepageFlux; flux 1e-2;", "right": fixed(0)})
    assert_close(case.run().field("p", patch="left"), 9810, 1e-7)
    assert "Warning" not in case.log
