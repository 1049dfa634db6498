"""Time schemes."""
import numpy as np
import pytest

from harness import meshes
from harness.case import BAR, CLAMPED, ROLLER, patch_history, probes, traction
from harness.exact import assert_close
from harness.files import expressions
from harness.variants import CELL_CENTRED

ENERGIES = "e { type solidEnergies; }"


@pytest.mark.sampled
@pytest.mark.parametrize("varying", [False, True], ids=["even", "varying"])
@pytest.mark.parametrize("scheme, order", [("Euler", 1), ("backward", 2), ("Newmark", 2),
                                           ("NewmarkBeta 0.3 0.5", 2)])
def test_order_in_time(new_case, scheme, order, varying):
    """A sudden body force sin(πx/2) on a damped bar: q″ + 0.4 q′ + (π/2)² q = 1, from rest."""
    def error(steps):
        dt = 3 / steps
        pace = f's {{ type setTimeStep; deltaT expression "{dt}*(1 + 0.5*sin(3*t))"; }}' * varying
        case = new_case(meshes.line(400), {"left": CLAMPED}, law=BAR, scheme=scheme,
                        controls=f"deltaT {dt}; endTime 3; writeInterval 1000; timePrecision 12;",
                        properties="dampingCoeff 0.4;"
                                   f"bodyForce {expressions('sin(pi*x/2)', 0, 0)};",
                        functions=patch_history("right") + pace).run()
        t, tip = case.table("0/solidForcesDisplacementsright.dat")[:, :2].T
        w = np.sqrt(np.pi ** 2 / 4 - 0.04)
        exact = 4 / np.pi ** 2 * (1 - np.exp(-0.2 * t) * (np.cos(w * t) + 0.2 / w * np.sin(w * t)))
        assert_close(t[-1], 3, 1e-9)
        return np.abs(tip - exact).max()
    found = np.log2(error(60) / error(120))
    print(f"order {found:.2f}")
    assert abs(found - order) < 0.1


@pytest.mark.small
@pytest.mark.parametrize("scheme", ["Euler", "backward", "Newmark"])
def test_free_flight(new_case, model, scheme):
    case = new_case(meshes.unit_cube("distorted", 3), {}, model, scheme=scheme,
                    controls="deltaT 0.25;")
    case.start_moving("uniform (3 4 0)").write("constant/g", "value (0 -10 0);").run()
    lag = 0.25 if scheme == "Euler" else 0
    assert_close(case.field("D"), (3, 4 - 5 * (1 + lag), 0), 1e-6)
    assert_close(case.field("U"), (3, -6, 0), 1e-5)


def test_velocity_from_an_old_time_field(new_case):
    case = new_case(meshes.box((2, 2, 2)), {}, scheme="Euler", controls="deltaT 0.5;")
    text = (case.folder / "0/D").read_text()
    (case.folder / "0/D_0").write_text(text.replace("Field uniform (0 0 0)",
                                                    "Field uniform (-1 0 0)"))
    assert_close(case.run().field("D"), (2, 0, 0), 1e-6)


def test_flap_keeps_its_period_and_its_energy(new_case, model):
    """A cantilever's first frequency is 3.516 √(EI/ρA)/L², to 0.2% for this one."""
    period = 2 * np.pi / 3.516 / np.sqrt(4e6 * 0.05 ** 2 / 12 / 3000)
    case = new_case(meshes.sheet((20, 4), (1, 0.05)), {"left": CLAMPED}, model,
                    "type linearElastic; E 4e6; nu 0.3; rho 3000;", True, scheme="Newmark",
                    controls=f"deltaT {period / 100}; endTime {1.1 * period}; writeInterval 999;",
                    functions=patch_history("right") + ENERGIES)
    shape = "cosh(1.875*x) - cos(1.875*x) - 0.7341*(sinh(1.875*x) - sin(1.875*x))"
    case.start_moving(expressions(0, f"1e-3*({shape})", 0)).run(folders=False)
    t, tip = case.table("0/solidForcesDisplacementsright.dat")[-25:, [0, 2]].T
    assert_close(np.interp(0, tip, t), period, 0.015)
    assert_close(case.history("solidEnergies_e")[[49, 99], 1], 0.5 * 150 * 1e-6, 0.015)


@pytest.mark.parametrize("far_end", ["solidSpringDashpot; kNormal 0; cNormal 1",
                                     "solidNonReflecting"])
def test_dashpot_absorbs_a_wave(new_case, far_end):
    """With c = ρ times the wave speed, the bar ends by moving steadily at σ/c."""
    patches = {'"bottom|top"': ROLLER, "left": f"type {far_end};",
               "right": 'type solidTraction; pressure expression "-1e-3*sin(pi/2*min(t, 1))^2";'}
    case = new_case(meshes.sheet((50, 1), (1, 0.02)), patches, law=BAR, scheme="Newmark",
                    controls="deltaT 0.02; endTime 2.6; writeInterval 999;").run()
    assert_close(case.field("U"), (1e-3, 0, 0), 0.005)


def test_spinning_rubber_keeps_its_angular_momentum(new_case, model):
    case = new_case(meshes.sheet((6, 6)), {}, model,
                    "type neoHookeanElastic; mu 1e5; nu 0.5; rho 1e3;",
                    scheme="backward", controls="deltaT 0.02; endTime 2; writeInterval 999;",
                    functions=probes((0.5, 0.5, 0)))
    case.start_moving(expressions("0.5 - y", "x - 0.5", 0)).run(folders=False)
    centres = (np.mgrid[:6, :6, :1].reshape(3, -1).T[:, [1, 0, 2]] + 0.5) / [6, 6, 1] - 0.5
    spin = np.cross(centres + case.field("D"), case.field("U"))[:, 2].sum()
    assert_close(spin, np.sum(centres ** 2), 0.005)
    assert_close(case.probed("D")[-1], 0, 1e-6, scale=1)


def test_inertia_needs_a_density(new_case):
    case = new_case(meshes.box((2, 2, 2)), {"right": traction((1, 0, 0))},
                    law="type linearElastic; E 1; nu 0;", scheme="Euler")
    case.is_refused("need a density")


def test_undamped_waves_that_grow_end_the_run(new_case):
    def make(scheme):
        mesh = meshes.moved(meshes.sheet((20, 3), (1, 0.1)), lambda x: x ** [2, 1, 1])
        return new_case(mesh, {"left": CLAMPED, '".*"': "type solidTraction; pressure 100;"},
                        law="type linearElastic; E 1e6; nu 0.3; rho 1000;", scheme=scheme,
                        controls="endTime 3; deltaT 1e-3; writeInterval 3000;",
                        properties=CELL_CENTRED)
    assert "shortest waves have grown" in make("Newmark").run(status=2).log
    damped = make("Newmark 0.3025 0.6").run()
    # Twice the static shortening, p L (1 + ν)(1 − 2ν)/E, bounds it.
    assert abs(damped.field("D")).max() < 1.04e-4 and "Warning" not in damped.log
