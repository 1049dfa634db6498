"""Every boundary condition and form of load, under every model."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, patch_history, probes, traction
from harness.exact import E, LAMBDA, MU, NU, RHO, assert_close
from harness.files import expressions, vector

pytestmark = pytest.mark.small
OCTANT = {'"left|bottom|back"': ROLLER}
STRESS = 2e6
STRETCH = STRESS / E * np.array([1, -NU, -NU])
NINE = " ".join([f"({STRESS} 0 0)"] * 9)


@pytest.mark.parametrize("condition", [
    traction((STRESS, 0, 0)),
    f"type blockSolidTraction; traction uniform (0 0 0); pressure uniform {-STRESS};",
    f"type tractionDisplacement; traction uniform ({STRESS / 2} 0 0); pressure {-STRESS / 2};",
    f"type solidTraction; traction nonuniform List<vector> 9({NINE});",
    f"type solidTraction; pressure table ((0 0) (4 {-4 * STRESS}));",
    f'type solidTraction; pressure expression "-{STRESS}*x*t";',
    'type solidTraction; tractionSeries { "fileName|file" "$FOAM_CASE/constant/ramp"; }',
    'type solidTraction; traction tableFile; tractionCoeffs { file "<constant>/ramp"; }',
    f"type solidForce; force uniform ({STRESS / 9} 0 0);",
    f"type fixedDisplacementZeroShear; value uniform ({STRETCH[0]} 5 7);",
    "type blockFixedDisplacementZeroShear;"
    f" displacement table ((0 (0 0 0)) (1 ({STRETCH[0]} 0 0)));",
    "type fixedDisplacement; displacement "
    + expressions(*(f"{strain}*{axis}" for strain, axis in zip(STRETCH, "xyz"))) + ";",
    f"type solidSpringDashpot; kNormal {E}; pressure {-2 * STRESS};",
], ids=lambda text: text[5:50])
def test_uniaxial_tension(new_case, model, condition):
    case = new_case(meshes.box((3, 3, 3)), {**OCTANT, "right": condition}, model)
    (case.folder / "constant/ramp").write_text(f"(\n(0 (0 0 0))\n(2 ({2 * STRESS} 0 0))\n)\n")
    case.run()
    assert "Warning" not in case.log
    assert_close(case.field("pointD"), case.points() * STRETCH, 1e-6)


@pytest.mark.parametrize("condition", [
    "type normalDisplacement; normalDisplacement uniform 1e-3;",
    "type normalDisplacement; displacementSeries { values ((0 0) (2 2e-3)); }",
    "type fixedValue; value uniform (1e-3 0 0);",
    "type blockFixedDisplacement; value nonuniform 9{(1e-3 0 0)};",
    "type uniformFixedValue; uniformValue table ((0 (0 0 0)) (2 (2e-3 0 0)));",
], ids=lambda text: text[5:50])
def test_uniaxial_strain(new_case, model, condition):
    case = new_case(meshes.box((3, 3, 3)), {'".*"': "type slip;", "right": condition}, model).run()
    assert_close(case.field("sigma"), 1e-3 * np.array([LAMBDA + 2 * MU, 0, 0, LAMBDA, 0, LAMBDA]),
                 1e-6)


def test_a_list_keeps_its_order(new_case):
    values = 1e-3 * np.arange(12.0)[:, None] * [1, 2, 0]
    listed = f"type fixedDisplacement; value nonuniform 12({' '.join(map(vector, values))});"
    listed = listed.replace("nonuniform", "nonuniform List<vector>")
    case = new_case(meshes.sheet((12, 3)), {"top": listed}, functions=probes(
        *[((i + 0.5) / 12, 1, 0.5) for i in range(12)])).run()
    assert_close(case.probed("D")[0], values, 1e-9)


def test_equilibrium_solver_pressure_pulls(new_case):
    pull = f"type tractionDisplacement; pressure uniform {STRESS};"
    case = new_case(meshes.box((2, 2, 2)), {**OCTANT, "right": pull},
                    controls="application solidEquilibriumDisplacementFoam;").run()
    assert_close(case.field("sigma")[:, 0], STRESS, 1e-6)


def test_dashpot_creeps(new_case, model):
    """A bar with a dashpot at its loaded end: c du/dt + E u = σ, by implicit Euler."""
    end = f"type solidSpringDashpot; kNormal 0; cNormal {2 * E}; pressure {-STRESS};"
    case = new_case(meshes.box((2, 2, 2)), {**OCTANT, "right": end}, model, controls="endTime 4;",
                    functions=patch_history("right")).run()
    assert_close(case.history("solidForcesDisplacementsright")[:, 0],
                 STRETCH[0] * (1 - (2 / 3) ** np.arange(1, 5)), 1e-6)


def test_springs_alone_hold_a_body(new_case, model):
    bed = "type solidSpringDashpot; kNormal 1e9; kTangential 1e9;"
    case = new_case(meshes.box((3, 3, 3)), {"bottom": bed}, model,
                    functions=patch_history("bottom"))
    case.write("constant/g", "value (0 -10 0);").run()
    assert_close(case.displacement_of("bottom"), (0, -10 * RHO / 1e9, 0), 1e-6)


@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra"])
def test_block_on_rollers_under_its_own_weight(new_case, model, kind):
    case = new_case(meshes.unit_cube(kind, 12), {'"left|right|bottom|back|front"': ROLLER}, model)
    case.write("constant/g", "value (0 -10 0);").run()
    y = case.points()[:, 1]
    assert_close(case.field("pointD")[:, 1], -10 * RHO * (y - y * y / 2) / (LAMBDA + 2 * MU), 0.01)


def test_initial_stress_relaxes_where_free(new_case, model):
    law = f"type linearElastic; E {E}; nu {NU}; sigma0 ({-STRESS} 0 0 0 0 0);"
    case = new_case(meshes.box((2, 2, 2)), OCTANT, model, law).run()
    assert_close(case.field("pointD"), case.points() * STRETCH, 1e-6)


def test_rigid_translation_and_unloading_converge(new_case, model):
    moved = "type fixedDisplacement; displacement table ((1 (1 2 3)) (2 (0 0 0)));"
    case = new_case(meshes.box((3, 3, 3)), {"left": moved}, model, controls="endTime 2;").run()
    assert_close(case.field("D", "1"), (1, 2, 3), 1e-9)
    assert_close(case.field("D", "2"), 0, 1e-9, scale=1)


def test_clamped_points_do_not_move(new_case):
    case = new_case(meshes.unit_cube("tetrahedra", 4),
                    {"left": CLAMPED, "top": traction((1e6, 0, 0))})
    moved = case.run().field("pointD")
    assert_close(moved[case.points()[:, 0] == 0], 0, 1e-12, scale=np.abs(moved).max())
