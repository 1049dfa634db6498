"""Options of the laws, and the scales that the solvers take from them."""
import numpy as np
import pytest
from pytest import approx

from harness import meshes
from harness.case import CLAMPED, ROLLER, heated, moving, patch_history, traction
from harness.explicit import SIDES, until

CORNER = {"left": ROLLER, "bottom": ROLLER, "back": ROLLER}
GUCCIONE = "type GuccioneElastic; k 3e3; cf 6; ct 2.5; cfs 3.5; bulkModulus 2e6;"


def muscle(passive, tension, ramp=0):
    return (f"type electroMechanicalLaw; rho 1000; activeTension {tension}; rampTime {ramp};"
            f" passiveMechanicalLaw {{ {passive} }}")


def test_yield_stress_that_is_never_reached_changes_nothing(new_case):
    """The bar's stress stays below 7 MPa. Beam theory gives 0.20 mm."""
    def deflection(table):
        return new_case(meshes.box((10, 4, 4), (1, 0.1, 0.1)),
                        {"left": CLAMPED, "right": traction((0, 1e5, 0))},
                        law="type neoHookeanElasticMisesPlastic; E 2e11; nu 0.3;"
                        f" values ({table});",
                        functions=patch_history("right")).run().displacement_of("right")[1]
    assert deflection("(0 1e15)") == approx(2e-4, rel=0.02)
    assert deflection("(0 2.5e8) (1 1e15)") == approx(deflection("(0 2.5e8)"), rel=1e-6)


def test_spring_that_relaxes_at_once_sets_no_scale(new_case):
    """A dashpot of 1 Pa s, written as a Maxwell branch with an all but rigid spring."""
    pulled = moving((1, (1e-3, 0, 0)), kind="fixedDisplacementZeroShear")
    case = new_case(meshes.box((4, 2, 2)), {**CORNER, "right": pulled},
                    law="type viscousHookeanElastic; EInfinity 1e9; nu 0.3; E (1e25);"
                    " relaxationTimes (1e-25);", controls="deltaT 0.25;").run()
    assert case.field("sigma")[:, [0, 3, 5]] == approx(np.tile([1e6, 0, 0], (16, 1)), abs=10)


@pytest.mark.parametrize("law, mu", [("type neoHookeanElastic; mu 1e6; K 2e6;", 1e6),
                                     ("type YeohElastic; c1 5e4; c2 0; c3 0; K 2e6;", 1e5)])
def test_other_definition_of_pressure(new_case, law, mu):
    """The second law has pressure as an unknown."""
    volume = 0.7
    case = new_case(meshes.box((2, 2, 2)),
                    {SIDES: ROLLER, "right": moving((1, (volume - 1, 0, 0)))},
                    law=f"{law} alternatePressureDefinition true;",
                    functions=patch_history("right")).run()
    exact = (2e6 * (volume - 1) + 2 / 3 * mu * volume ** (-2 / 3) * (volume ** 2 - 1)) / volume
    assert case.force_on("right")[0] == approx(exact, rel=1e-6)
    assert "Warning" not in case.log


def test_held_muscle_pulls_with_its_ramped_tension(new_case):
    case = new_case(meshes.box((2, 2, 2)), {SIDES: CLAMPED},
                    law=muscle(f"{GUCCIONE} uniformFibreField yes; f0 (0 0 1);", 25e3, ramp=2),
                    controls="endTime 3;", functions=patch_history("front")).run()
    assert case.history("solidForcesDisplacementsfront")[-3:, 5] == approx([12.5e3, 25e3, 25e3])
    assert case.field("sigma") - [0, 0, 0, 0, 0, 25e3] == approx(0, abs=1e-3)
    assert np.abs(case.field("D")).max() < 1e-12


@pytest.mark.parametrize("model", ["blockCoupled", "explicitGodunov", "explicitDisplacement"])
def test_free_muscle_shortens_until_it_has_no_stress(new_case, model):
    """With nu = 0, S = E (λ² − 1)/2 + T along the fibre."""
    explicit = {"properties": "dampingCoeff 100;", "controls": until(0.4)}
    case = new_case(meshes.line(4), {"left": CLAMPED}, model=model,
                    law=muscle("type StVenantKirchhoffElastic; E 1e6; nu 0; f0 (1 0 0);", 1e5),
                    functions=patch_history("right"), **explicit if "expl" in model else {}).run()
    assert case.displacement_of("right")[0] == approx(np.sqrt(0.8) - 1, rel=1e-4)
    assert "Warning" not in case.log


@pytest.mark.parametrize("law, message", [
    ("type StVenantKirchhoffElastic; E 1; nu 0; alternatePressureDefinition yes;", "no bulk mod"),
    (muscle("type linearElastic; E 1; nu 0; f0 (1 0 0);", 1), "passive law for finite strain"),
    (muscle("type neoHookeanElastic; E 1; nu 0;", 1), "needs 'f0'"),
    (f"{GUCCIONE} f0 (1 0 0); activeTension 1;", "Wrap the law in electroMechanicalLaw"),
    ("type linearElastic; E 1; nu 0; alpha 1e-5; T0 300;", "Wrap the law in thermoMechanicalLaw"),
    (heated("type linearElastic; E 1; nu 0;") + "sigma0 (1 0 0 0 0 0);", "'sigma0' has no effect"),
    ("type viscoNeoHookeanElastic; EInfinity 1; nu 0.3; E (1); relaxationTimes (1); mu0 5;",
     "'mu0' has no effect"),
    ("type orthotropicLinearElastic; E1 3; E2 2; E3 1; nu12 0; nu23 0; nu31 0; G12 1; G23 1; G31 1;"
     " materialDirectionZ (1 0 0);", "axis 3 must be normal")])
def test_physics_that_would_be_dropped_is_refused(new_case, law, message):
    new_case(meshes.box((2, 2, 2)), {"left": CLAMPED}, law=law).is_refused(message)
