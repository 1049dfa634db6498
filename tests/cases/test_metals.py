"""Kinematic hardening, rate and heat, the smooth cone, and an initial stress in laws that flow."""
import numpy as np
import pytest
from pytest import approx

from harness import meshes
from harness.case import CLAMPED, ROLLER, heated, patch_history
from harness.exact import E, assert_close

YIELD = 250e6
STEEL = f"E {E}; nu 0.3;"
C, GAMMA = np.array([60e9, 2e9]), np.array([400, 10])
CHABOCHE = f"type ChabochePlastic; {STEEL} values ((0 {YIELD})); C (60e9 2e9); gamma (400 10);"
JOHNSON_COOK = f"type JohnsonCookPlastic; {STEEL} A {YIELD}; B 5e8; n 0.3;"
SOIL = "type DruckerPragerPlastic; E 2e7; nu 0.3; cohesion 1e4; frictionAngle 30;"
MISES = f"{STEEL} values ((0 {YIELD}));"


def pulled(new_case, law, moves, mesh=None, step=1, **options):
    """A unit cube in uniaxial stress, whose top is at each of `moves` in turn."""
    rows = " ".join(f"({i * step} (0 {move} 0))" for i, move in enumerate([0, *moves]))
    return new_case(mesh or meshes.box((2, 2, 2)),
                    {'"left|bottom|back"': ROLLER,
                     "top": f"type fixedDisplacementZeroShear; displacement table ({rows});"},
                    law=law, controls=f"deltaT {step}; endTime {len(moves) * step};",
                    functions=patch_history("top"), **options)


def forces(case):
    return case.history("solidForcesDisplacementstop")[:, 4]


def bauschinger_loop(plastic_strains):
    """Each back stress tends to ±C/γ, as exp(−γ |Δεp|)."""
    back, stresses = np.zeros(2), []
    for change in np.diff([0, *plastic_strains]):
        limit = np.sign(change) * C / GAMMA
        back = limit + (back - limit) * np.exp(-GAMMA * abs(change))
        stresses.append(back.sum() + np.sign(change) * YIELD)
    return np.array(stresses)


LOOP = np.array([0.002, 0.01, 0.009, 0.004, -0.01, -0.008, 0.01])


@pytest.mark.small
@pytest.mark.parametrize("solid_model", ["blockCoupled", "segregated"])
def test_bauschinger_loop_on_tetrahedra(new_case, solid_model):
    stress = bauschinger_loop(LOOP)
    case = pulled(new_case, CHABOCHE, LOOP + stress / E, meshes.unit_cube("tetrahedra", 2),
                  model=solid_model).run()
    assert_close(forces(case), stress, 1e-4)
    assert_close(case.field("epsilonPEq"), 0.05, 1e-4)


def test_bauschinger_loop_in_finite_strain(new_case):
    """The force on a unit area is τ/λ. The volume changes by a thousandth, as Hencky's would."""
    stress = bauschinger_loop(2 * LOOP)
    stretch = np.exp(2 * LOOP + stress / E)
    case = pulled(new_case, CHABOCHE + "finiteStrain yes;", stretch - 1).run()
    assert_close(forces(case), stress / stretch, 1e-3)


@pytest.mark.small
def test_johnson_cook_hardens_with_rate_and_softens_with_heat(new_case):
    plastic, step = np.array([0.01, 0.011, 0.1]), 1e-4
    stress = ((YIELD + 5e8 * plastic ** 0.3) * (1 + 0.02 * np.log(np.diff([0, *plastic]) / step))
              * (1 - 0.4 ** 1.2))
    law = heated(JOHNSON_COOK + "C 0.02; referenceStrainRate 1; m 1.2; Tref 300; Tmelt 1800;", 0)
    case = pulled(new_case, law, plastic + stress / E, step=step,
                  properties="temperature 900;").run()
    assert_close(forces(case), stress, 1e-5)


@pytest.mark.parametrize("fit, move, strength", [("compression", -0.02, -2e4 * np.sqrt(3)),
                                                 ("extension", 0.02, 2e4 / np.sqrt(3))])
def test_the_cone_meets_mohr_coulomb_where_it_is_fitted(new_case, fit, move, strength):
    case = pulled(new_case, f"{SOIL} dilationAngle 10; fit {fit};", [move / 2, move]).run()
    assert_close(forces(case), strength, 1e-5)


def test_the_cone_collapses_as_mohr_coulomb_in_plane_strain(new_case):
    case = new_case(meshes.sheet((2, 2)),
                    {'"left|bottom"': ROLLER, "top": "type fixedDisplacementZeroShear;"
                     "displacement table ((0 (0 0 0)) (8 (0 -0.2 0)));"},
                    law=f"{SOIL} dilationAngle 30; fit planeStrain;", controls="endTime 8;").run()
    assert_close(case.field("sigma")[:, 3], -2e4 * np.sqrt(3), 1e-3)


@pytest.mark.parametrize("law, tolerance", [
    ("type linearElasticMisesPlastic;" + MISES, 1e-5),
    ("type neoHookeanElasticMisesPlastic;" + MISES, 3e-3),
    ("type ChabochePlastic; C (0); gamma (0); finiteStrain yes;" + MISES, 3e-3),
    (JOHNSON_COOK.replace("5e8", "0"), 1e-5)])
def test_an_initial_stress_counts_towards_yield(new_case, law, tolerance):
    case = pulled(new_case, law + "sigma0 (0 0 0 2e8 0 0);", [1e7 / E, 1e8 / E]).run()
    assert_close(forces(case), [2.1e8, YIELD], tolerance)
    assert_close(case.field("epsilonPEq"), 5e7 / E, 3 * tolerance)


@pytest.mark.parametrize("law, left", [
    # One step of implicit Euler: σ (1 + E A Δt) = σ0.
    (f"type linearElasticNortonCreep; {STEEL} A {1 / E}; n 1;", 0.5),
    (f"type viscousHookeanElastic; EInfinity {E}; nu 0.3; E ({E}); relaxationTimes (1);", 1)])
def test_an_initial_stress_creeps_away_but_outlasts_viscosity(new_case, law, left):
    case = pulled(new_case, law + "sigma0 (0 0 0 2e8 0 0);", [0]).run()
    assert_close(forces(case), 2e8 * left, 1e-5)


def test_a_beam_with_linear_kinematic_hardening_reverses_by_masing(new_case):
    """On the way back, force and deflection change by twice those of the first loading."""
    path = "((0 (0 0 0)) (4 (0 0.05 0)) (8 (0 -0.05 0)))"
    case = new_case(meshes.sheet((12, 4), (4, 1)),
                    {"left": CLAMPED,
                     "right": f"type fixedDisplacement; displacement table {path};"},
                    law="type ChabochePlastic; C (2e10); gamma (0);" + MISES,
                    controls="endTime 8; writeInterval 8;", functions=patch_history("right")).run()
    force = case.history("solidForcesDisplacementsright")[:, 4]
    assert force[3] < 3 * force[0]
    assert force[3] - force[4:] == approx(2 * force[:4], rel=0.01)


@pytest.mark.parametrize("law, message", [
    (CHABOCHE.replace("(400 10)", "(400)"), "'C' has 2 values and 'gamma' 1"),
    (CHABOCHE.replace("(400 10)", "(400 -1)"), "no value in 'gamma' may be negative"),
    (JOHNSON_COOK + "C 0.02;", "'C' needs 'referenceStrainRate'"),
    (JOHNSON_COOK + "Tmelt 1800;", "'Tmelt' has no effect"),
    (JOHNSON_COOK + "m 1; Tref 300; Tmelt 200;", "'Tmelt' must be above 'Tref'"),
    (SOIL + "dilationAngle 0;", "'fit'")])
def test_wrong_constants_are_named(new_case, law, message):
    assert message in pulled(new_case, law, [0.01]).run(status=1).log


@pytest.mark.parametrize("solid_model", ["explicitDisplacement", "explicitGodunov"])
@pytest.mark.parametrize("law, strength", [
    (f"type ChabochePlastic; {MISES} C (2e11); gamma (2000); finiteStrain yes;", 3.5e8),
    (JOHNSON_COOK.replace("5e8", "0") + "C 0.02; referenceStrainRate 0.01;",
     YIELD * (1 + 0.02 * np.log(100))),
    (f"type DruckerPragerPlastic; {STEEL} cohesion 1e8; frictionAngle 30; dilationAngle 30;"
     "fit extension;", 2e8 / np.sqrt(3))])
def test_a_slow_explicit_pull_reaches_the_strength(new_case, solid_model, law, strength):
    """At a strain rate of 1/s, and with so little mass that waves do not count."""
    case = pulled(new_case, law + "rho 80;", [0.005], step=0.005, model=solid_model,
                  properties="dampingCoeff 1e4;").run()
    assert_close(case.field("sigma")[:, 3], strength, 0.01)
