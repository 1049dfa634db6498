"""Natural frequencies and modes."""
import numpy as np
import pytest

from harness import meshes
from harness.case import (CLAMPED, ROLLER, STEEL, elastic, heated, patch_history, porous, pressed,
                          probes, touching, traction)
from harness.exact import E, NU, assert_close

RHO = 8000
ROD = elastic(E, 0, RHO)
SPEED = np.sqrt(E / RHO)
HINGED = "type solidAntisymmetry;"


def modal(new_case, mesh, patches, count=6, entries="", **options):
    return new_case(mesh, patches, properties=f"analysis frequencies; nModes {count}; {entries}",
                    **options)


def table_of(case, **options):
    return case.run(**options).history("frequencies")


def hertz(case, **options):
    return table_of(case, **options)[:, 0]


def bending(root, depth):
    """Of a beam of length 1."""
    return np.square(root) * SPEED * depth / np.sqrt(12) / (2 * np.pi)


def test_nafems_tapered_membrane(new_case):
    corners = [(x, y, z) for z in (0, 0.05) for x,
               y in ((0, -2.5), (10, -0.5), (10, 0.5), (0, 2.5))]
    mesh = meshes.hexahedron(corners, (16, 8, 1), back="empty", front="empty")
    case = modal(new_case, mesh, {"left": CLAMPED}, plane_stress=True)
    assert_close(hertz(case) / [44.623, 130.03, 162.70, 246.05, 379.90, 391.44], 1, 0.015)
    assert case.times() == list("0123456") and "Warning" not in case.log


def test_nafems_solid_plate(new_case):
    """A support on a line is singular, so the published values hold only for their own mesh. With
    four times as many bricks along each side, CalculiX's fall by up to 6%."""
    edges = 'where "z < 1e-6 && max(abs(x - 5), abs(y - 5)) > 4.999"; directions ((0 0 1));'
    found = hertz(modal(new_case, meshes.box((4, 4, 1), (10, 10, 1)), {}, 10,
                        f"pointConstraints {{ edges {{ {edges} }} }}"))
    assert list(found[:3]) == [0, 0, 0]
    assert_close(found[3:] / [44.762, 110.52, 110.52, 169.08, 193.93, 206.64, 206.64], 1, 0.025)


def test_a_thick_plate_meets_mindlin(new_case):
    """The same plate, with its edge faces held along themselves."""
    case = modal(new_case, meshes.box((8, 8, 2), (10, 10, 1)), {'"left|right|bottom|top"': HINGED})
    assert_close(hertz(case)[[0, 1, 2, 5]] / [45.897, 109.44, 109.44, 167.89], 1, 0.015)


@pytest.mark.parametrize("kind, ranks", [("hexahedra", 1), ("tetrahedra", 1), ("hexahedra", 3)])
def test_a_thin_plate_of_one_layer_has_its_repeated_values(new_case, kind, ranks):
    mesh = (meshes.box((14, 14, 1), (10, 10, 0.05)) if kind == "hexahedra"
            else meshes.tetrahedra(0.7, (10, 10, 0.05)))
    case = modal(new_case, mesh, {'"left|right|bottom|top"': HINGED})
    assert_close(hertz(case, ranks=ranks) / [2.377, 5.942, 5.942, 9.507, 11.884, 11.884], 1, 0.015)


@pytest.mark.small
@pytest.mark.parametrize("law", [ROD, f"type neoHookeanElastic; E {E}; nu 0; rho {RHO};"])
def test_a_free_beam_has_six_rigid_modes(new_case, law):
    table = table_of(modal(new_case, meshes.tetrahedra(0.05, (1, 0.01, 0.02)), {}, 8, law=law))
    assert not table[:6, 0].any()
    assert_close(table[6:, 0] / bending(4.7300, np.array([0.01, 0.02])), 1, 0.01)
    assert_close(table[:6, 1:4].sum(0), RHO * 2e-4, 1e-6)


@pytest.mark.small
def test_a_cantilever_s_shape_stress_and_masses(new_case):
    """With a tip of 1, its curvature at x is 1.8751² φ(1 − x), and its modal mass a quarter."""
    case = modal(new_case, meshes.box((20, 1, 1), (1, 0.01, 0.05)), {"left": CLAMPED}, 2, law=ROD,
                 functions=probes((0.5, 0.005, 0.025), (0.475, 0.01, 0.025)))
    table, mass = table_of(case), RHO * 5e-4
    assert_close(table[0, 0], bending(1.8751, 0.01), 0.005)
    assert_close(table[0, 1:5], mass * np.array([0, 0.6131, 0, 0.25]), 0.005)
    assert_close(case.probed("D")[0, 0], (0, 0.3395, 0), 0.005)
    assert_close(case.probed("sigma")[0, 1, 0], -E * 0.005 * 1.8751 ** 2 * 0.3690, 0.01)
    assert_close(np.linalg.norm(case.field("pointD", "1"), axis=1).max(), 1, 1e-9)
    assert "sigmaEq" in case.tool("foamToVTK", "-time", "2")


def test_modes_near_a_frequency(new_case):
    exact = SPEED / 4 * np.array([9, 11, 13])
    case = modal(new_case, meshes.line(60), {"left": CLAMPED}, 3, f"nearFrequency {exact[1]};",
                 law=ROD)
    assert_close(hertz(case) / exact, 1, 0.001)


def test_an_incompressible_disc_in_a_wedge(new_case):
    """A long rod that is held at its wall shears along itself, at the first zero of J0."""
    case = modal(new_case, meshes.wedge((8, 2), 0, 1, 0.1),
                 {"right": CLAMPED, '"top|bottom"': HINGED},
                 1, law="type linearElastic; mu 1e6; nu 0.5; rho 1000;")
    assert_close(hertz(case), 2.40483 * np.sqrt(1e3) / (2 * np.pi), 0.002)


@pytest.mark.parametrize("law", [ROD, f"type StVenantKirchhoffElastic; E {E}; nu 0; rho {RHO};"])
@pytest.mark.parametrize("share", [3, -0.75, -0.99, -1.2])
def test_a_strip_s_frequency_follows_its_tension(new_case, law, share):
    """Its square is in proportion to 1 + P/Pe. This is half of a pinned strip."""
    euler = np.pi ** 2 * E * 0.005 ** 2 / 12
    end = f"type solidTraction; traction ({-share * euler} 0 0); useUndeformedArea yes;"
    pin = "pointConstraints { a { patch left; directions ((0 1 0)); } }"
    case = modal(new_case, meshes.sheet((16, 1), (0.5, 0.005)), {"left": end, "right": ROLLER}, 1,
                 pin, law=law)
    found = hertz(case)[0] / bending(np.pi, 0.005)
    assert_close(found * abs(found), 1 + share, 0.005, 1)
    assert ("beyond the critical" in case.log) == (share < -1)


def test_heat_in_a_held_strip_lowers_its_frequency(new_case):
    """Clamped at both ends, it buckles at a strain of 4π²h²/12, and ω² falls almost in a line."""
    case = modal(new_case, meshes.sheet((40, 1), (1, 0.005)), {'"left|right"': CLAMPED}, 1,
                 f"temperature {300 + 0.98 * np.pi ** 2 * 0.005 ** 2 / 3e-5};", law=heated(ROD),
                 plane_stress=True)
    assert_close((hertz(case)[0] / bending(4.73, 0.005)) ** 2, 0.02, 0.005, 1)


@pytest.mark.parametrize("law", [ROD, f"type StVenantKirchhoffElastic; E {E}; nu 0; rho {RHO};"])
def test_a_spinning_blade(new_case, law):
    """At three times √(EI/ρAL⁴) it flaps at 4.7973 times that (Wright and others, 1982). In its
    plane of rotation the square is less by the speed's."""
    unit = 2 * np.pi * bending(1, 0.004)
    case = modal(new_case, meshes.box((20, 1, 1), (1, 0.004, 0.004)), {"left": CLAMPED}, 2,
                 f"rotation {{ axis (0 0 1); origin (0 0.002 0); omega {3 * unit}; }}", law=law)
    assert_close(hertz(case) * 2 * np.pi / unit / [np.sqrt(4.7973 ** 2 - 9), 4.7973], 1, 0.005)


@pytest.mark.parametrize("ranks", [1, 3])
def test_two_bars_that_are_pressed_together_swing_as_one(new_case, ranks):
    case = modal(new_case, meshes.stack((3, 6), (4, 7)),
                 {'"base|left|right"': ROLLER, "lid": pressed(1e6), **touching()}, 1, law=ROD)
    assert_close(hertz(case, ranks=ranks), SPEED / 8, 0.001)


def test_a_metal_that_has_yielded_swings_elastically(new_case):
    law = f"type linearElasticMisesPlastic; E {E}; nu 0; rho {RHO}; values ((0 1e6) (1 1e9));"
    case = modal(new_case, meshes.sheet((10, 1), (1, 0.01)),
                 {"left": ROLLER, "bottom": ROLLER, "right": traction((2e6, 0, 0))}, 1, law=law)
    assert_close(hertz(case), SPEED / 4, 0.001)


def test_a_coarse_mesh_is_warned_of(new_case):
    case = modal(new_case, meshes.line(4), {"left": CLAMPED}, 6, law=ROD)
    errors = np.abs(hertz(case) / (SPEED / 4 * np.arange(1, 12, 2)) - 1)
    first = int(case.log.split("the value of mode ")[1][0])
    assert errors[:first - 1].max() < 0.03 < errors[-1]


def test_another_run_replaces_the_modes_and_starts_from_none(new_case):
    case = modal(new_case, meshes.line(8), {"left": CLAMPED, "right": pressed(1e6)}, 3,
                 controls="startFrom latestTime;", functions=patch_history("right"))
    first = hertz(case, folders=False)
    assert "'on_right' is skipped" in case.log
    case.append("constant/solidProperties", "nModes 2;").run("-report", folders=False)
    assert_close(case.history("frequencies")[:, 0], first[:2], 1e-8)
    assert case.times() == ["0", "1", "2"]
    page = (case.folder / "report.html").read_text()
    assert f"Mode 2: {first[1]:.6g} Hz" in page and page.count("class='surface'") >= 2
    case.append("constant/solidProperties", "analysis transient;").run(folders=False)
    assert_close(case.displacement_of("right")[0], -1e6 * (1 + NU) * (1 - 2 * NU) / (E * (1 - NU)),
                 1e-6)
    case.append("constant/solidProperties", "analysis frequencies;").is_refused("would mix")


@pytest.mark.small
@pytest.mark.parametrize("count, entries, options, message", [
    (6, "", dict(law=f"type linearElastic; E {E}; nu 0.3;"), "frequencies needs a density"),
    (25, "", {}, "nModes is 25, but .* only 24 unknowns"),
    (0, "", {}, "nModes"),
    (6, "controlVolumes cellCentred;", {}, "frequencies needs hybrid volumes"),
    (6, "", dict(model="segregated"), "needs 'solidModel blockCoupled'"),
    (6, "linearSolver multigrid;", {}, "needs a direct solver"),
    (6, "arcLength yes;", {}, "arcLength cannot be used with the analysis frequencies"),
    (6, "rotation { axis (1 0 1); omega 1; }", {}, "along or across a plane mesh")])
def test_what_cannot_be_done_is_refused(new_case, count, entries, options, message):
    modal(new_case, meshes.sheet((2, 2)), {"left": CLAMPED}, count, entries,
          **options).is_refused(message)


def test_pores_are_refused(new_case):
    case = modal(new_case, meshes.sheet((2, 2)), {"left": CLAMPED},
                 law=porous(STEEL, "hydraulicConductivity 1;"))
    case.diffuse("p", 0, {}, "Euler").is_refused("cannot have a pore pressure")


def test_as_many_modes_as_unknowns(new_case):
    found = hertz(modal(new_case, meshes.sheet((2, 2)), {"left": CLAMPED}, 24))
    assert len(found) == 24 and np.all(np.diff(found) >= 0) and found[0] > 0
