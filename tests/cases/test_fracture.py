"""Cohesive zones: on a symmetry plane, on a face zone, and wherever faces reach their strength."""
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import (CLAMPED, ROLLER, elastic, fixed, heated, moving, patch_history, porous,
                          probes)
from harness.exact import assert_close
from harness.variants import VARIANTS

SOLID = elastic(1e4, 0, 1)
LINEAR = "type linear; sigmaMax 1; GIc 1e-3;"  # it breaks at an opening of 2e-3
MIXED = "type variableMixedMode; sigmaMax 1; tauMax 2; GIc 1e-3; GIIc 6e-3;"
PLASTIC = "type linearElasticMisesPlastic; E 1e4; nu 0.3; rho 1; values ((0 0.9) (1 2e3));"


def cracks(case):
    """The broken area, the damaged area, and the energy."""
    return [float(word) for word in
            re.search(r"Cracks: (\S+) .* and (\S+) .* dissipated (\S+)", case.log).groups()]


def forces(case, patch="right"):
    return case.history(f"solidForcesDisplacements{patch}")[:, 3:]


def bar(new_case, pulls, mesh=None, left=CLAMPED, **options):
    rows = [(i + 1, (pull, 0, 0)) for i, pull in enumerate(pulls)]
    return new_case(mesh or meshes.sheet((4, 3)), {"left": left, "right": moving(*rows)},
                    **{"law": SOLID, "controls": f"endTime {len(pulls)};", **options},
                    functions=patch_history("right"))


# Rigid, softening, unloading, closed, loading again, softening, broken, and closed.
PULLS = [5e-5, 1.05e-3, 5.25e-4, -1e-4, 1.05e-3, 1.525e-3, 3e-3, -2e-4]
FORCES = [0.5, 0.5, 0.25, -1, 0.5, 0.25, 0, -2]


@pytest.mark.small
@pytest.mark.parametrize("kind, options", [
    ("hexahedra", {}), ("distorted", dict(model="segregated")), ("tetrahedra", {}),
    ("hexahedra", dict(properties="linearSolver multigrid;")),
    ("hexahedra", dict(properties=VARIANTS["compact"]))])
def test_a_glued_bar_follows_its_law(new_case, kind, options):
    case = bar(new_case, PULLS, meshes.halved_cube(kind, 4), **options).glue(LINEAR).run()
    assert_close(forces(case)[:, 0], FORCES, 1e-5)
    assert_close(cracks(case), [1, 0, 1e-3], 1e-5)
    assert_close(case.field("crackDamage", "2").max(), 0.5, 1e-5)
    assert_close(case.field("crackOpening", "7").max(), 3e-3, 1e-5)
    assert_close(case.field("crackEnergy", "6").max(), 7.5e-4, 1e-5)


def plane(law, constants="sigmaMax 1; GIc 2e-3;"):
    return (f"type simpleCohesiveZone; simpleCohesiveZoneLaw {law}; patchType symmetry;"
            f" {law}Coeffs {{ {constants} }}")


@pytest.mark.small
@pytest.mark.parametrize("law, pulls, expected", [
    ("linear", PULLS, FORCES), ("Dugdale", [5e-4, 2.5e-4, 1.09e-3, 1.11e-3], [1, 0.5, 1, 0])])
def test_a_symmetry_plane_opens_both_ways(new_case, model, law, pulls, expected):
    case = bar(new_case, pulls, meshes.sheet((4, 3), left="symmetry"), plane(law), model=model)
    assert_close(forces(case.run())[:, 0], expected, 1e-5)
    assert_close(cracks(case), [1, 0, 1e-3], 1e-5)


@pytest.mark.parametrize("degrees", [0, 30, 60, 90])
def test_mixed_modes_meet_the_ellipse_and_the_energy(new_case, degrees):
    """The solid is so stiff that the opening is the displacement."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    strength, toughness = 1 / np.hypot(c, s / 2), 1 / (c * c / 1e-3 + s * s / 6e-3)
    case = new_case(meshes.line(2) if degrees == 0 else
                    meshes.sheet((2, 2), **meshes.periodic("bottom", "top")),
                    {"left": CLAMPED, "right": moving(*(
                        (i + 1, share * toughness / strength * np.array([c, s, 0]))
                        for i, share in enumerate([0.5, 0.99, 1.01])))},
                    law=elastic(1e9, 0.2), controls="endTime 3;", functions=patch_history("right"))
    assert_close(forces(case.glue(MIXED).run()),
                 np.outer([1, 1, 0], [strength * c, strength * s, 0]), 1e-4)
    assert_close(cracks(case)[2], toughness, 1e-4)


def test_a_bar_snaps_when_it_holds_more_energy_than_the_crack_takes(new_case, model):
    case = bar(new_case, [0.9e-2, 1.1e-2], meshes.sheet((4, 40)), law=elastic(100, 0), model=model)
    assert_close(forces(case.glue(LINEAR).run())[:, 0], [0.9, 0], 1e-5)


def test_a_glued_bar_may_turn(new_case):
    """It is damaged, turned by a right angle, and then opened further."""
    def turned(pull):
        angle, x = f"{np.pi / 12}*min(max(t - 1, 0), 6)", f"(x + {pull})"
        return (f'type fixedDisplacement; displacement expression ("{x}*cos({angle}) -'
                f' y*sin({angle}) - x" "{x}*sin({angle}) + y*cos({angle}) - y" "0");')
    case = new_case(meshes.sheet((4, 3)),
                    {"left": turned(0), "right": turned("(t > 7 ? 1.525e-3 : 1.05e-3*min(t, 1))")},
                    law="type StVenantKirchhoffElastic; E 1e4; nu 0;", controls="endTime 8;",
                    functions=patch_history("right"))
    case.glue(LINEAR + "tauMax 0.3; GIIc 5e-3;").run()
    assert_close(forces(case)[[0, 6, 7]], [[0.5, 0, 0], [0, 0.5, 0], [0, 0.25, 0]], 1e-3)


def test_heat_crosses_a_glued_interface_between_materials(new_case):
    """The bar grows by 5e-4 as it warms."""
    case = bar(new_case, [0]).glue(LINEAR)
    case.fill({"a": heated(elastic(2e4 / 3, 0)), "b": heated(elastic(2e4, 0))}, plane_stress=True)
    case.write("constant/thermalProperties", "thermal { type constant; k 1; C 1; }")
    case.write_displacement({"left": ROLLER, "right": moving(
        (1, (1.55e-3, 0, 0)), kind="fixedDisplacementZeroShear")})
    case.diffuse("T", 300, {"left": fixed(350)}, "steadyState").run()
    assert_close(case.field("T"), 350, 1e-6)
    assert_close(forces(case)[:, 0], 0.5, 1e-5)


def notched(new_case, mesh=None, end=10, **options):
    """A strip that is pulled until it tears from a notch in its top, at x = 0.5."""
    def narrow(points):
        depth = 0.4 + (0.6 if mesh else 1.2) * np.abs(points[:, 0] - 0.5)
        return points * np.column_stack([np.ones(len(points)), depth, np.ones(len(points))])
    return new_case(meshes.moved(mesh or meshes.sheet((12, 10)), narrow),
                    {"left": CLAMPED, "right": moving((15, (7.5e-4, 0, 0)))},
                    controls=f"endTime {end};", **{"law": elastic(1e4, 0.2, 1), **options},
                    functions=patch_history("right") + probes((0.6, 0.2, 0.5)))


BRITTLE = "type linear; sigmaMax 1; tauMax 3; GIc 2e-4;"


@pytest.mark.parametrize("options", [{}, dict(law=PLASTIC), dict(scheme="backward"), dict(
    law="type neoHookeanElastic; E 1e4; nu 0.2;")])
def test_a_free_crack_finds_the_weakest_section(new_case, options):
    free = notched(new_case, **options).let_crack(BRITTLE).run()
    given = notched(new_case, **options).glue(BRITTLE).run()
    assert cracks(given)[0] > 0.2 and "Warning" not in free.log
    assert_close(forces(free), forces(given), 0.02)
    assert_close(free.field("crackDamage"), given.field("crackDamage"), 0.1)
    assert_close(free.probed("D"), given.probed("D"), 0.02)


@pytest.mark.parametrize("mesh", [
    lambda: meshes.prisms(0.09),
    pytest.param(lambda: meshes.tetrahedra(0.3), marks=pytest.mark.full)])
def test_a_free_crack_through_an_irregular_mesh_takes_the_work_done(new_case, mesh):
    """Two cracks may pass each other, and leave a bridge that still holds a little."""
    case = notched(new_case, mesh(), 15).let_crack(BRITTLE)
    case.append("system/controlDict", "deltaT 0.25; writeInterval 60;")
    force = np.append(0, forces(case.run())[:, 0])
    assert force[-1] < 0.25 * force.max() and 0.3 < cracks(case)[0] < 0.8
    assert_close(np.trapz(force, dx=7.5e-4 / 60) - force[-1] * 7.5e-4 / 2, cracks(case)[2], 0.02)


def test_boxes_limit_a_free_crack(new_case):
    case = bar(new_case, PULLS).let_crack(LINEAR)
    case.write("constant/dynamicMeshDict", "dynamicFvMesh crackerFvMesh; crackerFvMeshCoeffs {"
               " crackPatch crack; law { type cohesiveZoneInitiation; crackPathLimiter {"
               " type boundingBoxes; boundingBoxes ((0.7 0 0) (0.8 1 1)); } } }")
    assert_close(forces(case.run())[:, 0], FORCES, 1e-5)
    assert_close(case.field("crackDamage")[:, 0], [0, 0, 1, 1] * 3, 1e-9)


@pytest.mark.serial
@pytest.mark.parametrize("kind, first, second, folders", [
    ("free", 2, 3, False), ("free", 2, 2, True), ("zone", 3, 2, False), ("zone", 2, 2, True)])
def test_a_split_run_on_several_ranks_equals_the_serial_one(new_case, kind, first, second, folders):
    """With processor folders, the ranks meet at the crack."""
    def make(end):
        case = notched(new_case, end=end, law=PLASTIC)
        return case.let_crack(BRITTLE) if kind == "free" else case.glue(BRITTLE)
    split = make(3).run(ranks=first, folders=folders)
    assert 0 < split.field("crackDamage").max()
    split.append("system/controlDict", "startFrom latestTime; endTime 8;")
    whole, split = make(8).run(), split.run(ranks=second, folders=folders)
    for name in "D", "sigma", "epsilonPEq", "crackDamage", "crackEnergy", "crackOpening":
        assert_close(split.field(name), whole.field(name), 1e-5)


@pytest.mark.serial
def test_a_symmetry_plane_stays_cracked_across_a_restart(new_case):
    case = bar(new_case, PULLS, meshes.sheet((4, 3), left="symmetry"), plane("linear"),
               controls="endTime 2;").run(ranks=2, folders=True)
    case.append("system/controlDict", "startFrom latestTime; endTime 8;").run(ranks=2, folders=True)
    assert_close(case.history("solidForcesDisplacementsright", "2")[:, 3], FORCES[2:], 1e-5)


@pytest.mark.serial
def test_a_crack_is_not_healed_by_a_restart(new_case):
    case = bar(new_case, PULLS, controls="endTime 2;").glue(LINEAR).run()
    case.write("constant/solidProperties", "")
    case.append("system/controlDict", "startFrom latestTime; endTime 8;").is_refused("would heal")


@pytest.mark.serial
def test_a_broken_plane_is_not_healed_either(new_case):
    case = bar(new_case, PULLS, meshes.sheet((4, 3), left="symmetry"), plane("linear"),
               controls="endTime 2;").run().edit("2/D", "simpleCohesiveZone;", "symmetry;")
    case.append("system/controlDict", "startFrom latestTime; endTime 8;").is_refused("would heal")


def test_post_processing_follows_a_growing_crack(new_case):
    case = notched(new_case, end=6).let_crack(BRITTLE).run()
    expected = forces(case)
    (case.folder / "postProcessing").rename(case.folder / "first")
    assert_close(forces(case.run("-postProcess")), expected, 1e-6)


@pytest.mark.small
def test_a_zone_that_the_mesh_cannot_resolve_is_warned_of(new_case):
    assert "spans only" in bar(new_case,
                               [1e-5]).glue("type linear; sigmaMax 1; GIc 1e-5;").run().log


@pytest.mark.small
@pytest.mark.parametrize("law, x, options, message", [
    (LINEAR, 0, {}, "not between two cells"), (LINEAR, 0.4, {}, "is empty"),
    ("type lineal; sigmaMax 1; GIc 1;", 0.5, {}, "linear"),
    ("type linear; sigmaMax 0; GIc 1;", 0.5, {}, "sigmaMax"),
    (LINEAR + "GIIC 3;", 0.5, {}, "Did you mean 'GIIc'"),
    (LINEAR, 0.5, dict(model="explicitGodunov"), "explicit model cannot solve cohesive"),
    (LINEAR, 0.5, dict(properties=VARIANTS["faceAveraged"]), "faceAveraged cannot"),
])
def test_bad_zones(new_case, law, x, options, message):
    bar(new_case, [1], meshes.box((4, 2, 2)), **options).glue(law, x).is_refused(message)


@pytest.mark.small
def test_bad_cracks(new_case):
    bar(new_case, [1],
        properties=f"cohesiveZones {{ a {{ {LINEAR} }} }}").is_refused("no face zone")
    bar(new_case, [1], left=f"type solidCohesive; cohesiveZoneModel {{ {LINEAR} }}").is_refused(
        "a patch with no faces")
    bar(new_case, [1], properties=VARIANTS["cubic"]).let_crack(LINEAR).is_refused("default method")
    bar(new_case, [1]).write("constant/dynamicMeshDict",
                             "dynamicFvMesh crackerFvMesh;").is_refused("nothing says how")
    wet = bar(new_case, [1], law=porous(SOLID, "hydraulicConductivity 1; porosity 0.3;"))
    wet.diffuse("p", 0, {}, "Euler").glue(LINEAR).is_refused("cracks in a porous solid")
