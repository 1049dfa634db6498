"""The explicit models in finite strain, and with every law."""
import re

import numpy as np
import pytest

from harness import files, meshes, tools
from harness.case import CLAMPED, ROLLER
from harness.exact import assert_close
from harness.explicit import GODUNOV, RUBBER, SIDES, energies, until
from harness.files import expressions

SPIN = 105  # rad/s


def spun(new_case, mesh, model, writes=1):
    """Ten turns about a tilted axis, while it flies off. It swells, and so slows by under 20%."""
    case = new_case(mesh, {}, model, RUBBER, controls=until(1.25 * 20 * np.pi / SPIN, writes))
    return case.start_moving(expressions(f"3 - {SPIN}*(y - 0.5)", f"{SPIN}*(x - 0.5) - 9*z", "9*y"))


@pytest.mark.sampled
@pytest.mark.parametrize("kind", ["sheet", "distorted", "tetrahedra"])
def test_spinning_body_keeps_its_momenta(new_case, explicit_model, kind):
    mesh = meshes.sheet((8, 8)) if kind == "sheet" else meshes.unit_cube(kind, 4 - (kind[0] == "t"))
    case = spun(new_case, mesh, explicit_model, writes=40).run()
    centres, volumes = case.geometry()
    x, y, z = centres.T
    start = np.c_[3 - SPIN * (y - 0.5), SPIN * (x - 0.5) - 9 * z, 9 * y * (kind != "sheet")]
    middle = (volumes * centres).sum(0)

    def momenta(positions, velocities):
        return (volumes * velocities).sum(0), (volumes * np.cross(positions, velocities)).sum(0)
    for found, expected in zip(momenta(centres + case.field("D"), case.field("U")),
                               momenta(centres, start)):
        print(f"{np.abs(found - expected).max() / np.abs(expected).max():.1e}")
        assert_close(found, expected, 1e-10)
    arms = [(centres + case.field("D", time))[0] - middle - float(time) * (volumes * start).sum(0)
            for time in case.times()]
    assert np.ptp(np.unwrap([np.arctan2(arm[1], arm[0]) for arm in arms])) > 20 * np.pi


@pytest.mark.serial
def test_curl_of_the_deformation_gradient_does_not_grow(new_case):
    """Round each inner point of a grid of squares, F's circulation is a sum over four cells."""
    case = spun(new_case, meshes.sheet((12, 12)), GODUNOV).run()
    blocks = files.read_checkpoint(case.folder / case.times()[-1] / "uniform/solidFoamCheckpoint")
    gradient = blocks["gradient in cells"].reshape(12, 12, 3, 3)
    along_y, along_x = np.diff(gradient[..., 0], axis=0), np.diff(gradient[..., 1], axis=1)
    curl = along_y[:, 1:] + along_y[:, :-1] - along_x[1:] - along_x[:-1]
    print(f"circulation {np.abs(curl).max():.1e}, beside changes of {np.abs(along_y).max():.1e}")
    assert np.abs(curl).max() < 1e-11 and np.abs(along_y).max() > 1e-3


def twisted(new_case, mesh, model, end):
    spin = f"{SPIN}*sin(pi*y/12)"
    case = new_case(mesh, {"bottom": CLAMPED}, model, RUBBER, controls=until(end))
    return case.start_moving(expressions(f"{spin}*(z - 0.5)", 0, f"{spin}*(0.5 - x)")).run()


def test_twisting_column_has_a_smooth_pressure(new_case, explicit_model):
    """A chequerboard across any pair of directions is what a mixed difference leaves."""
    losses = []
    for n in 4, 8:
        case = twisted(new_case, meshes.box((n, 6 * n, n), (1, 6, 1)), explicit_model, 0.1)
        losses.append(energies(case).numerical / energies(case).initial)
    pressure = case.field("sigma")[:, [0, 3, 5]].mean(1).reshape(8, 48, 8)
    rough = max(np.sqrt(np.mean(np.diff(np.diff(pressure, 2, a), 2, b) ** 2)) / 16
                for a, b in ((0, 1), (0, 2), (1, 2))) / pressure.std()
    print(f"chequerboard {rough:.2%}, energy lost {losses[0]:.1%} and {losses[1]:.1%}")
    assert rough < 0.02 and 0 < losses[1] < 0.5 * losses[0]


def test_twisted_tetrahedra_do_not_buckle(new_case, explicit_model):
    found = energies(twisted(new_case, meshes.tetrahedra(0.35, (1, 6, 1)), explicit_model, 0.12))
    assert abs(found.numerical) < 0.1 * found.initial


@pytest.mark.full
@pytest.mark.parametrize("cells", [(6, 36), (12, 60)])
def test_taylor_bar(new_case, explicit_model, cells):
    """The tutorial is this with explicitGodunov. A scheme that locks gives 5.55 mm."""
    case = new_case(meshes.wedge(cells, 0, 3.2e-3, 32.4e-3),
                    {'"bottom|right"': "type rigidWall; point (0 0 0); normal (0 1 0);"},
                    explicit_model, "type neoHookeanElasticMisesPlastic; E 117e9; nu 0.35;"
                    "rho 8930; values ((0 400e6) (1 500e6));", controls=until(80e-6))
    radius, length, _ = 1e3 * (case.start_moving("uniform (0 -227 0)").run().points()
                               + case.field("pointD")).max(0)
    print(f"foot {radius:.3f} mm, length {length:.2f} mm")
    assert (6.9 if cells[0] == 12 else 6.5) < radius < 7.2


@pytest.mark.small
def test_plastic_work_is_yield_stress_times_strain(new_case, explicit_model):
    """A bar is pulled slowly to five times its yield strain."""
    pull = "type fixedDisplacementZeroShear; displacement " + expressions("sin(pi*t/80)^2/20", 0, 0)
    case = new_case(meshes.box((3, 2, 2)), {'"left|bottom|back"': ROLLER, "right": pull + ";"},
                    explicit_model, "type linearElasticMisesPlastic; E 1; nu 0.3; rho 0.1;"
                    "values ((0 0.01));", controls=until(40),
                    functions="e { type energyBalance; writeControl writeTime; }").run()
    assert_close(case.history("energyBalance_e")[-1], (0, 5e-5, 4e-4, 0, 0, 4.5e-4, 0), 0.005)
    assert_close(case.field("epsilonPEq"), 0.04, 0.02)


@pytest.mark.parametrize("wedge", [False, True], ids=["sheet", "wedge"])
def test_pressure_follows_an_inflating_tube(new_case, explicit_model, wedge):
    """Rivlin's solution, for a bore that grows from 1 to 1.4 in a tube of radius 1.5."""
    inner, outer = 1.4 ** 2, 1 + 0.96 / 1.5 ** 2
    pressure = 0.5 * (np.log(inner / outer) + 1 / outer - 1 / inner)
    mesh = meshes.wedge((8, 1), 1, 1.5, 0.2) if wedge else meshes.quarter_ring((8, 16), 1.5)
    case = new_case(mesh, {'"bottom|top"': ROLLER, "left": "type solidTraction; pressure "
                           f"table ((0 0) (10 {pressure}));"}, explicit_model,
                    "type neoHookeanElastic; mu 1; nu 0.497; rho 1;",
                    properties="dampingCoeff 1.2;", controls=until(35)).run()
    assert_close(np.linalg.norm(case.field("pointD"), axis=1).max(), 0.4, 0.02)


def sheared_laws():
    """The examples of the unit tests, each with its stress in closed form; but not their UMAT."""
    text = (tools.ROOT / "tests/unit/lawsTest.c").read_text()
    for name, value in re.findall(r'#define (\w+) (".*")', text):
        text = text.replace(name, value)
    rows = re.findall(r'{"(\w+)",\s*"([^"]*)",\s*([\d.]+),\s*[\de.-]+,\s*"([^"]*)"',
                      re.sub(r'"\s+"', "", text))
    assert len(rows) > 20
    return [pytest.param(*row, id=row[0]) for row in rows if row[0] != "abaqusUmat"]


@pytest.mark.sampled
@pytest.mark.parametrize("name, constants, gamma, formula", sheared_laws())
def test_every_law_in_simple_shear(new_case, explicit_model, name, constants, gamma, formula):
    fibres = "f0 (0 1 0);" * name.startswith(("Guccione", "Holzapfel"))
    moving = f"type fixedDisplacement; displacement {expressions(f'{gamma}*t*y', 0, 0)};"
    case = new_case(meshes.box((2, 2, 2)), {SIDES: moving}, explicit_model,
                    f"type {name}; rho 0.01; {constants} {fibres}", controls=until(1))
    case.start_moving(expressions(f"{gamma}*y", 0, 0)).run()
    expected = eval(formula.replace("^", "**"), {**vars(np), "x": float(gamma)})
    assert_close(case.field("sigma")[:, 1], expected, 0.003)


def test_uniform_pressure_does_not_drive_a_free_body(new_case):
    case = new_case(meshes.unit_cube("distorted", 4),
                    {SIDES: "type solidTraction; pressure table ((0 0) (5 0.1));"}, GODUNOV,
                    "type neoHookeanElastic; E 1; nu 0.3; rho 1;", controls=until(30)).run()
    assert_close((case.geometry()[1] * case.field("U")).sum(0), 0, 1e-12, scale=1)
    assert "a pressure above a tenth" in case.log


@pytest.mark.parametrize("plane_stress", [False, True])
def test_stiff_fibres_engage(new_case, explicit_model, plane_stress):
    case = new_case(meshes.sheet((6, 6)), {'"left|bottom"': ROLLER, "right": "type solidTraction;"
                                           "pressure table ((0 0) (1 -0.3));"}, explicit_model,
                    "type HolzapfelGasserOgdenElastic; mu 1; k1 100; k2 1; K 20; f0 (1 0 0);"
                    "rho 1;",
                    plane_stress, "dampingCoeff 6;", until(6)).run()
    assert_close(case.field("sigma")[:, 0], 0.3, 0.002)
