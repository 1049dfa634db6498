"""Linear buckling, imperfections, unstable balances, and paths past a limit."""
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, elastic, moving, patch_history, pressed, traction
from harness.exact import E, NU, assert_close
from harness.variants import CELL_CENTRED, HYBRID

ROD = elastic(E, 0)
LARGE = f"type StVenantKirchhoffElastic; E {E}; nu 0;"
EULER = np.pi ** 2 * E * 0.02 ** 2 / 48  # the stress in the column below


def dead(*value, ramp=False):
    shown = " ".join(f'"{part}*t"' if ramp else str(part) for part in value)
    return f"type solidTraction; traction {'expression' * ramp} ({shown}); useUndeformedArea yes;"


def column(new_case, end, mesh=None, **options):
    """Fixed and free, 1 long and 0.02 square."""
    return new_case(mesh or meshes.box((16, 1, 1), (1, 0.02, 0.02)),
                    {"left": CLAMPED, "right": end}, **options)


def factors(case, count=2, **options):
    case.append("constant/solidProperties", f"analysis buckling; nModes {count};")
    return case.run(**options).history("bucklingFactors")[:, 0]


@pytest.mark.small
@pytest.mark.parametrize("kind, law, stress, ranks", [
    ("hexahedra", ROD, 1e-3, 1), ("tetrahedra", ROD, 1e9, 1), ("hexahedra", LARGE, 1e6, 1),
    ("hexahedra", LARGE, 2 * EULER, 1), ("tetrahedra", ROD, 1e6, 3)])
def test_euler_s_column_buckles_both_ways(new_case, kind, law, stress, ranks):
    mesh = meshes.tetrahedra(0.04, (1, 0.02, 0.02)) if kind == "tetrahedra" else None
    found = factors(column(new_case, dead(-stress, 0, 0), mesh, law=law), 3, ranks=ranks)
    assert_close(found * stress / EULER / [1, 1, 9], 1, 0.015)


def test_a_square_plate_of_one_layer(new_case):
    """k is 4 with one half wave, and 6.25 with two."""
    edges = 'where "max(abs(x - 0.5), abs(y - 0.5)) > 0.4999"; directions ((0 0 1));'
    case = new_case(meshes.box((14, 14, 1), (1, 1, 0.005)),
                    {"left": dead(1e6, 0, 0), "right": dead(-1e6, 0, 0)},
                    properties=f"pointConstraints {{ a {{ {edges} }}"
                               " b { point (0 0 0); } c { point (1 0 0); directions ((0 1 0)); } }")
    unit = np.pi ** 2 * E * 0.005 ** 2 / (12 * (1 - NU ** 2)) / 1e6
    assert_close(factors(case) / unit / [4, 6.25], 1, 0.015)


def ring(new_case, load, **options):
    """A quarter, of radius 1 and depth 0.02."""
    def bend(points):
        angle, r = np.pi / 2 * (1 - points[:, 0]), 0.99 + points[:, 1]
        return np.column_stack([r * np.cos(angle), r * np.sin(angle), points[:, 2]])
    return new_case(meshes.moved(meshes.sheet((24, 1), (1, 0.02)), bend),
                    {'"left|right"': ROLLER, "top": load}, **options)


RING = E * 0.02 ** 3 / 12  # EI/R³


@pytest.mark.parametrize("law", [ROD, LARGE])
def test_a_ring_buckles_under_a_pressure_that_follows_it(new_case, law):
    """A load that keeps its direction would take 4 EI/R³."""
    assert_close(factors(ring(new_case, pressed(RING), law=law)) / [3, 15], 1, 0.02)
    inward = -RING / 1.01 ** 2
    fixed = f'type solidTraction; traction expression ("{inward}*x" "{inward}*y" "0");'
    assert_close(factors(ring(new_case, fixed, law=law), 1), 4, 0.02)


def test_a_column_s_own_weight_and_a_given_shortening(new_case):
    """Greenhill's q L³/EI is 7.837. With both ends clamped, the strain is 4π² h²/12."""
    heavy = column(new_case, "type solidTraction;", law=ROD, properties="bodyForce (-1e6 0 0);")
    assert_close(factors(heavy, 1), 7.837 * E * 0.02 ** 2 / 12e6, 0.01)
    short = column(new_case, moving((1, (-1e-4, 0, 0))), meshes.sheet((40, 1), (1, 0.01)), law=ROD)
    assert_close(factors(short, 1), np.pi ** 2 / 3, 0.01)


def test_loads_that_buckle_nothing_are_refused(new_case):
    for end, message in ("type solidTraction;", "needs a load to buckle"), (dead(1e6, 0, 0),
                                                                            "pull"):
        column(new_case, end, law=ROD, properties="analysis buckling;").is_refused(message)
    new_case(meshes.sheet((8, 1), (1, 0.1)), {'"left|right"': pressed(1e6)},
             properties="analysis buckling;").is_refused("any load would tip it")


def test_beck_s_column_flutters_and_does_not_buckle(new_case):
    """It does so at 20.05 EI/L²."""
    def made(share, entries):
        return column(new_case, pressed(share * 20.05 * E * 0.01 ** 2 / 12),
                      meshes.sheet((20, 1), (1, 0.01)), law=ROD, properties=entries)
    assert "solid flutter" not in made(0.97, "analysis frequencies; nModes 2;").run().log
    assert "solid flutter" in made(1.03, "analysis frequencies; nModes 2;").run().log
    made(1, "analysis buckling;").is_refused("may make it flutter instead")


def test_a_metal_that_would_yield_first_is_warned_of(new_case):
    law = f"type linearElasticMisesPlastic; E {E}; nu 0; values ((0 5e6));"
    case = column(new_case, dead(-1e6, 0, 0), law=law)
    assert_close(factors(case, 1), EULER / 1e6, 0.01)
    assert "first yields at a factor of 5," in case.log


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_mode_is_the_imperfection_of_another_case(new_case, ranks):
    """At half the critical load, the column bends by as much again."""
    mesh = meshes.sheet((16, 1), (1, 0.02))
    source = column(new_case, dead(-1, 0, 0), mesh, law=ROD)
    factors(source, ranks=1)

    def made(entries):
        return column(new_case, dead(-EULER / 2, 0, 0), mesh, law=LARGE,
                      properties=f"imperfection {{ {entries} }}", functions=patch_history("right"))
    case = made(f'case "../{source.folder.name}"; amplitude -1e-3;').run(ranks=ranks, folders=False)
    assert_close(case.displacement_of("right")[1], -1e-3, 0.01)
    assert "Warning" not in case.log
    made(f'case "../{source.folder.name}"; mode 3; amplitude 1;').is_refused("has no mode 3")
    made('case "."; amplitude 1;').is_refused("its own imperfection")


@pytest.mark.parametrize("steps, ranks", [(1, 1), (10, 1), (50, 1), (1, 3)])
def test_an_imperfect_column_finds_its_stable_path(new_case, steps, ranks):
    """At 1.5 times Euler's load, the elastica's tip is 0.7886 of its length to the side."""
    case = column(new_case, dead(-1.5 * EULER, 1.5e-3 * EULER, 0, ramp=True),
                  meshes.box((16, 1, 1), (1, 0.02, 0.03)), law=LARGE,
                  controls=f"deltaT {1 / steps}; writeInterval {steps};",
                  functions=patch_history("right")).run(ranks=ranks)
    assert_close(case.displacement_of("right")[1], 0.7886, 0.01)
    assert "unstable path" not in case.log


def critical_load(case):
    return float(re.search(r"critical load is at time \S+ under loads that sum to (\S+) N",
                           case.log)[1])


def test_a_perfect_column_warns_once_of_its_critical_load(new_case):
    case = column(new_case, dead(-EULER, 0, 0, ramp=True), law=LARGE,
                  controls="startFrom latestTime; deltaT 0.7; endTime 1.4;").run(folders=False)
    assert_close(critical_load(case), EULER * 4e-4, 0.01)
    assert case.log.count("Warning") == 1
    assert "attempt" not in case.append("system/controlDict", "endTime 2.1;").run(folders=False).log


def test_a_perfect_ring_warns_of_its_critical_pressure(new_case):
    case = ring(new_case, pressed(5 * RING), law=LARGE).run()
    assert_close(critical_load(case), 3 * RING * np.pi / 2, 0.03)


@pytest.mark.parametrize("share", [0.8, 1.5, 6])
def test_cell_centred_warns_of_an_unstable_balance(new_case, model, share):
    case = column(new_case, dead(-25 * share * EULER, 0, 0), meshes.sheet((20, 4), (1, 0.1)),
                  model=model, law=LARGE, properties=CELL_CENTRED).run()
    assert ("is unstable" in case.log) == (share > 1)


DEPTH = 0.004
RISE = 5 * DEPTH / np.sqrt(12)
UNIT_LOAD = np.pi ** 4 * E * DEPTH ** 3 / 12 * RISE


def arch(new_case, controls):
    """Half of a pinned sine arch of span 1, under a sine load."""
    mesh = meshes.moved(meshes.sheet((16, 2), (0.5, DEPTH)),
                        lambda x: x + np.outer(RISE * np.sin(np.pi * x[:, 0]), (0, 1, 0)))
    load = ('type solidTraction; useUndeformedArea yes;'
            f' traction expression ("0" "{-UNIT_LOAD}*sin(pi*x)" "0");')
    return new_case(mesh, {"right": ROLLER, "top": load}, law=LARGE, controls=controls,
                    properties="arcLength yes; tolerance 1e-9;"
                               f" pointConstraints {{ pin {{ point (0 {DEPTH / 2} 0);  }} }}",
                    functions=patch_history("right"))


def test_a_shallow_arch_snaps_through(new_case):
    """With a its height over its first, the load is 1 − a + 25 a (1 − a²)/4 (Fung and Kaplan)."""
    case = arch(new_case, "deltaT 0.5; endTime 26; writeInterval 52;").run()
    height = 1 + case.history("solidForcesDisplacementsright")[:, 1] / RISE
    found = case.history("loadFactor")[:, 0]
    assert height[-1] < -1.05 and np.all(np.diff(height) < 0) and found.min() < -0.5
    assert_close(found, 1 - height + 6.25 * height * (1 - height ** 2), 0.03, 2.85)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_path_restarts_exactly(new_case, ranks):
    whole = arch(new_case, "deltaT 1; endTime 12;").run(ranks=1)
    split = arch(new_case, "deltaT 1; endTime 7; startFrom latestTime;").run(ranks=ranks)
    split.append("system/controlDict", "endTime 12;").run(ranks=ranks)
    assert_close(split.history("loadFactor", "7"), whole.history("loadFactor")[7:], 1e-6)
    assert_close(split.field("sigma"), whole.field("sigma"), 1e-6)


def test_lee_s_frame_snaps_back(new_case):
    """Two pinned legs of length 1, loaded at 0.2 from the knee. Its limit is 18.55 EI/L² (Lee,
    Manuel and Rossow)."""
    h, width = 0.002, 0.01
    xs, ys = [-h, h, 0.2 - width / 2, 0.2 + width / 2, 1], [0, 1 - h, 1 + h]
    corners = "".join(f"({x} {y} {z})" for z in (0, 1) for y in ys for x in xs)
    blocks = "".join(f"hex ({i} {i + 1} {i + 6} {i + 5} {i + 15} {i + 16} {i + 21} {i + 20})"
                     f" ({a} {b} 1) simpleGrading (1 1 1)"
                     for i, a, b in [(0, 2, 30), (5, 2, 2), (6, 8, 2), (7, 1, 2), (8, 24, 2)])
    ends = "".join(f"({i} {i + 1} {i + 6} {i + 5})" for k in (0, 5, 6, 7, 8) for i in (k, k + 15))
    mesh = meshes.block_mesh(f"vertices ({corners}); blocks ({blocks}); boundary ("
                             "pad { type patch; faces ((12 13 28 27)); }"
                             f"ends {{ type empty; faces ({ends}); }});"
                             "defaultPatch { name rest; type patch; }")
    case = new_case(mesh, {"pad": dead(0, -E * (2 * h) ** 3 / 12 / width, 0)}, law=LARGE,
                    properties="arcLength yes; pointConstraints"
                               " { a { point (0 0 0); } b { point (1 1 0); } }",
                    controls="deltaT 4; endTime 200; writeInterval 100;",
                    functions=patch_history("pad")).run()
    found, drop = case.history("loadFactor")[:, 0], -case.history("solidForcesDisplacementspad")[:,
                                                                                                 1]
    lowest = found.argmin()
    assert_close(found[:lowest].max(), 18.55, 0.02)
    assert np.diff(drop[:lowest]).min() < -0.005 and found[lowest] < 0 < found[-1]


@pytest.mark.small
@pytest.mark.parametrize("volumes", [HYBRID, CELL_CENTRED])
@pytest.mark.parametrize("end", [dead(-0.1 * E, 0, 0),
                                 "type fixedDisplacement; value uniform (-0.1 0 0);"])
def test_a_bar_passes_its_law_s_own_limit(new_case, volumes, end):
    """The nominal stress of St Venant and Kirchhoff is E λ (λ² − 1)/2."""
    case = new_case(meshes.line(2), {"left": CLAMPED, "right": end}, law=LARGE,
                    properties=volumes + "arcLength yes;", controls="deltaT 0.5; endTime 5;",
                    functions=patch_history("right")).run()
    rows, found = case.history("solidForcesDisplacementsright"), case.history("loadFactor")[:, 0]
    stretch = 1 + rows[:, 0]
    assert stretch[-1] < 0.55
    assert_close(rows[:, 3], E * stretch * (stretch ** 2 - 1) / 2, 1e-6)
    assert_close(-0.1 * found, rows[:, 0] if "fixed" in end else rows[:, 3] / E, 1e-6)


@pytest.mark.small
@pytest.mark.parametrize("end, options, message", [
    (dead(1, 0, 0, ramp=True), {}, "a load that varies in time"),
    (traction((1, 0, 0)), dict(scheme="Euler"), "inertia"),
    ("type solidTraction;", {}, "has none that moves")])
def test_what_has_no_path_is_refused(new_case, end, options, message):
    column(new_case, end, properties="arcLength yes;", **options).is_refused(message)
