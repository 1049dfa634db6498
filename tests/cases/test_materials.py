"""Several materials, and properties that vary."""
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import BAR, CLAMPED, ROLLER, STEEL, elastic, patch_history, probes, traction
from harness.exact import assert_close
from harness.variants import CELL_CENTRED, HYBRID, VARIANTS

ROLLERS = dict.fromkeys(["bottom", "top", "back", "front"], ROLLER)
RUBBER = "type neoHookeanElastic; E 1e7; nu 0.499; rho 1000;"
PLASTIC = "type linearElasticMisesPlastic; E 200e9; nu 0.3; rho 8e9; values ((0 2e8) (0.1 2e9));"
TAKERS = ["interpolated", "compact", "cubic", "vertexCentred", "faceAveraged"]


def wave_modulus(young, nu):
    return young * (1 - nu) / ((1 + nu) * (1 - 2 * nu))


def check_series(new_case, model, kind, soft, variant=""):
    """The sides hold each layer in uniaxial strain."""
    hard, pull = (2e11, 0.3), 1e2
    case = new_case(meshes.halved_cube(kind, 4),
                    {"left": CLAMPED, "right": traction((pull, 0, 0)), **ROLLERS},
                    model, properties="tolerance 1e-10;" + variant)
    case.fill({"hard": elastic(*hard), "soft": elastic(*soft)}).run()
    x = case.points()[:, 0]
    expected = pull * (np.minimum(x, 0.5) / wave_modulus(*hard)
                       + np.maximum(x - 0.5, 0) / wave_modulus(*soft))
    assert_close(case.field("pointD")[:, 0], expected, 1e-8)
    assert_close(case.field("pointD")[x < 0.49, 0], expected[x < 0.49], 1e-6)
    assert_close(case.field("sigma")[:, 0], pull, 1e-7)
    assert_close(case.field("sigma", patch="left")[:, 3], pull * 0.3 / 0.7, 1e-6)
    assert_close(case.field("sigma", patch="right")[:, 3], pull * soft[1] / (1 - soft[1]), 1e-6)


@pytest.mark.parametrize("soft", [(2e5, 0.1), (2e5, 0.49)], ids=["foam", "rubber"])
@pytest.mark.parametrize("kind", ["hexahedra", "distorted", "tetrahedra", "hanging"])
def test_layers_in_series_are_exact_at_a_ratio_of_a_million(new_case, model, kind, soft):
    check_series(new_case, model, kind, soft)


@pytest.mark.parametrize("variant", TAKERS)
def test_variants_take_layers_too(new_case, variant):
    check_series(new_case, "blockCoupled", "distorted", (2e5, 0.1), VARIANTS[variant])


@pytest.mark.small
@pytest.mark.parametrize("laws", [
    (STEEL, PLASTIC), (RUBBER, "type StVenantKirchhoffElastic; E 1e8; nu 0.3; rho 1;"),
    (RUBBER, RUBBER.replace("1e7", 'expression "1e8*(1 + y)"'))],
    ids=["plastic", "finite", "varying"])
@pytest.mark.parametrize("ranks", [1, 3])
def test_jacobian_matches_finite_differences(new_case, laws, ranks):
    case = new_case(meshes.halved_cube("distorted", 4),
                    {"bottom": CLAMPED, "left": "type solidTraction; pressure 1e6;"})
    case.fill(dict(zip("ab", laws)))
    assert float(case.run(program="checkJacobian", ranks=ranks,
                          folders=False).log.split()[-1]) < 1e-5


@pytest.mark.parametrize("ratio", [1, 1e3, 1e-3])
@pytest.mark.parametrize("volumes, cells", [(CELL_CENTRED, (24, 8, 8)), (HYBRID, (12, 4, 4))])
def test_multigrid_crosses_an_interface(new_case, ratio, volumes, cells):
    direct, cycled = (
        new_case(meshes.box(cells, (3, 1, 1)),
                 {"left": CLAMPED, "right": traction((0, 1e3, 0))},
                 properties=f"linearSolver {solver};" + volumes)
        .fill({"a": STEEL, "b": elastic(2e11 * ratio, 0.3)}, {"a": (0, 0.5), "b": (0.5, 1)},
              axis=1).run()
        for solver in ("direct", "multigrid"))
    assert int(re.search(r"(\d+) multigrid", cycled.log)[1]) < 100
    assert_close(cycled.field("D"), direct.field("D"), 1e-5)


@pytest.mark.sampled
@pytest.mark.serial
@pytest.mark.parametrize("variant, first, second, folders", [
    ("", 3, 2, False), ("", 2, 2, True), ("cubic", 3, 1, False), ("vertexCentred", 2, 3, False)])
def test_a_split_run_on_several_ranks_equals_the_serial_one(new_case, variant, first, second,
                                                            folders):
    """With processor folders, the ranks meet at the interface."""
    whole, split = (
        new_case(meshes.halved_cube("distorted", 4),
                 {"left": CLAMPED, "right": traction((2e8, 3e7, 0))},
                 properties=VARIANTS.get(variant, "") + "tolerance 1e-10;", scheme="Newmark",
                 controls=f"deltaT 0.25; endTime {end};")
        .fill({"a": PLASTIC, "b": "type viscousHookeanElastic; EInfinity 1e10; nu 0.2; rho 1e9;"
               " E (2e10); relaxationTimes (0.5);"}) for end in (1, 0.5))
    split.run(ranks=first, folders=folders).append("system/controlDict",
                                                   "startFrom latestTime; endTime 1;")
    split.run(ranks=second, folders=folders)
    assert whole.run().field("epsilonPEq").max() > 1e-4
    for name in "D", "U", "sigma", "pointD", "epsilonPEq":
        assert_close(split.field(name), whole.field(name), 1e-6)


@pytest.mark.serial
def test_the_order_of_the_materials_may_change_at_a_restart(new_case):
    laws, ends = {"a": PLASTIC, "b": PLASTIC.replace("2e8", "1e8")}, {"a": (0, 0.5), "b": (0.5, 1)}
    case = new_case(meshes.sheet((4, 4)), {"bottom": CLAMPED, "top": traction((0, 2.5e8, 0))})
    case.fill(laws, ends).run().append("system/controlDict", "startFrom latestTime; endTime 2;")
    case.fill(dict(reversed(laws.items())), ends).run()
    assert_close(case.field("sigma", "2"), case.field("sigma", "1"), 1e-6)


def test_layers_meet_across_a_cyclic_patch(new_case):
    """Stretched along the layers, which are free across them."""
    mesh = meshes.sheet((4, 3), **meshes.periodic("left", "right"))
    case = new_case(mesh, {"bottom": ROLLER,
                           "top": "type fixedDisplacementZeroShear; displacement (0 1e-3 0);"})
    case.fill({"a": elastic(1e9, 0), "b": elastic(3e9, 0)}).run()
    assert_close(case.field("sigma")[:, 3], np.tile([1e6, 1e6, 3e6, 3e6], 3), 1e-7)


def test_each_material_has_its_own_weight_and_its_own_side(new_case):
    case = new_case(meshes.sheet((4, 4)), {"left": CLAMPED, "bottom": ROLLER, "top": ROLLER},
                    functions=patch_history("left") + probes((0.499, 0.5, 0.5), (0.501, 0.5, 0.5)))
    case.fill({"a": elastic(1e9, 0.4, 1000), "b": elastic(1e10, 0.2, 3000)})
    case.write("constant/g", "value (10 0 0);").run()
    assert_close(case.force_on("left"), [-2e4, 0, 0], 1e-7)
    assert_close(case.probed("sigma")[0, :, 3], 1.5e4 * np.array([0.4 / 0.6, 0.2 / 0.8]), 0.01)


@pytest.mark.parametrize("model", ["blockCoupled", "explicitGodunov"])
def test_a_wave_is_split_by_impedance(new_case, model):
    """From an impedance of 1 into one of 3, 2·3/(1 + 3) of the stress goes on."""
    case = new_case(meshes.line(400),
                    {"left": 'type solidTraction; pressure expression "sin(pi*min(t/0.2, 0.5))^2";',
                     "right": "type solidNonReflecting;"},
                    model, scheme="Newmark",
                    controls="deltaT 0.005; endTime 1; writeControl runTime;")
    case.fill({"a": BAR, "b": elastic(4.5, 0, 2)}).run()
    assert_close(case.field("sigma")[150:, 0], -1.5, 0.02)


@pytest.mark.sampled
@pytest.mark.parametrize("kind", ["distorted", "tetrahedra"])
def test_godunov_settles_to_the_layers_in_series(new_case, kind):
    case = new_case(meshes.halved_cube(kind, 4),
                    {"left": CLAMPED, "right": traction((1e-3, 0, 0)), **ROLLERS},
                    "explicitGodunov", properties="dampingCoeff 5;",
                    controls="endTime 20; writeControl runTime; writeInterval 20;")
    x = case.fill({"a": elastic(100, 0.3, 10), "b": elastic(1, 0.1, 1)}).geometry()[0][:, 0]
    assert_close(case.run().field("sigma")[:, 3], 1e-3 * np.where(x < 0.5, 0.3 / 0.7, 0.1 / 0.9),
                 0.01)
    assert "Warning" not in case.log


@pytest.mark.serial
@pytest.mark.parametrize("kind", ["distorted", "tetrahedra"])
def test_godunov_splits_a_plastic_impact_on_several_ranks(new_case, kind):
    def make(end):
        case = new_case(meshes.halved_cube(kind, 4), {"left": CLAMPED}, "explicitGodunov",
                        controls=f"endTime {end}; writeControl adjustableRunTime; writeInterval 1;")
        case.fill({"a": "type neoHookeanElasticMisesPlastic; E 10; nu 0.3; rho 5;"
                        " values ((0 0.1) (1 1));",
                   "b": "type neoHookeanElastic; E 1; nu 0.4; rho 1;"})
        return case.start_moving("uniform (-0.05 0.02 0)")
    whole, split = make(2).run(), make(1).run(ranks=3, folders=False)
    split.append("system/controlDict", "startFrom latestTime; endTime 2;").run(ranks=2,
                                                                               folders=False)
    assert whole.field("epsilonPEq").max() > 1e-3 and "Warning" not in whole.log
    for name in "D", "sigma":
        assert_close(split.field(name), whole.field(name), 1e-7)


@pytest.mark.parametrize("young", ['expression "1e9*(1 + x)"', "{ type field; }",
                                   "table ((0 1e9) (100 2e9))"])
def test_a_modulus_may_vary(new_case, model, young):
    """u = ∫ σ/E dx = (σ/1e9) ln(1 + x)."""
    law = elastic(young, 0).replace("};", "}")
    case = new_case(meshes.sheet((40, 2)), {"left": CLAMPED, "right": traction((1e6, 0, 0))}, model,
                    law,
                    properties='temperature expression "100*x";' if "table" in young else "")
    values = 1e9 * (1 + np.tile(np.arange(40) + 0.5, 2) / 40)
    case.write_scalar("E", f"nonuniform List<scalar> 80 ({' '.join(map(str, values))})").run()
    assert "Warning" not in case.log
    assert_close(case.field("pointD")[:, 0], 1e-3 * np.log(1 + case.points()[:, 0]), 1e-3)
    # A field is flat in the last half cell.
    assert_close(case.field("sigma")[:, 0], 1e6, 0.01 if "field" in young else 3e-3)


@pytest.mark.small
@pytest.mark.parametrize("ends, message", [
    ({"hard": (0, 0.5), "sofr": (0.5, 1)}, "no cell zone 'soft'.*'sofr'"),
    ({"hard": (0, 0.25), "soft": (0.5, 1)}, r"cell at \(0.375 0.125 0.5\) is in no material"),
    ({"hard": (0, 1), "soft": (2, 3)}, "'soft' is empty"),
    ({"hard": (0, 0.75), "soft": (0.5, 1)}, r"cell at \(0.625 .* both 'hard' and 'soft'")])
def test_each_cell_needs_one_material(new_case, ends, message):
    new_case(meshes.sheet((4, 4)), {"left": CLAMPED}).fill({"hard": STEEL, "soft": BAR},
                                                           ends).is_refused(
        r"mechanicalProperties:\d+: .*" + message)


@pytest.mark.small
@pytest.mark.parametrize("law, options, message", [
    (RUBBER, {}, "small strain and the other"),
    (elastic('expression "1e9*(0.9 - x)"', 0.3), {}, "'E' must be positive"),
    (elastic("{ type field; }", 0.3).replace("};", "}"), {}, "no file of that name"),
    (elastic("table ((0 1) (1 2))", 0.3), {}, "has a field T"),
    (STEEL, dict(model="explicitDisplacement"), "Use explicitGodunov"),
    (STEEL, dict(properties="faceGradient faceGauss;"), "one material only")])
def test_what_cannot_work_is_refused(new_case, law, options, message):
    new_case(meshes.sheet((4, 4)), {"left": CLAMPED},
             **options).fill({"a": STEEL, "b": law}).is_refused(message)
