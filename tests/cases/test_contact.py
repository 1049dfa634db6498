"""Contact between bodies, and with rigid shapes."""
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import (BAR, CLAMPED, ROLLER, STEEL, elastic, heated, moving, patch_history,
                          pressed, touching)
from harness.exact import E, LAMBDA, MU, NU, assert_close, beam_deflection
from harness.explicit import energies, until
from harness.variants import CELL_CENTRED, HYBRID, VARIANTS

ON_ROLLERS = dict.fromkeys(["left", "back", "base"], ROLLER)
SIDES = patch_history("shoe") + patch_history("anvil")
RUBBER = "type neoHookeanElastic; E 1e6; nu 0.3; rho 1000;"
PLANE = "type rigidWall; point (0 0 0); normal (0 1 0);"
STACKS = {
    "sheet": lambda: meshes.stack((5, 3), (8, 4)),
    "wedge": lambda: meshes.stack((5, 3), (8, 4), "wedge"),
    "hexahedra": lambda: meshes.stack((3, 2, 4), (5, 3, 3), "solid"),
    "tetrahedra": lambda: meshes.gmsh_stack(0.5),
    "polyhedra": lambda: meshes.dual(meshes.gmsh_stack(0.5)),
}


def squeezed(new_case, kind="sheet", entries="", sides=("anvil", "shoe"), load=1e8, **options):
    """Only contact holds the upper body up."""
    held = {"sheet": ["left", "base"], "wedge": ["base"]}.get(kind, ON_ROLLERS)
    return new_case(STACKS[kind](), {**dict.fromkeys(held, ROLLER), "lid": pressed(load),
                                     **touching(*sides, entries)}, **options)


def assert_uniform_pressure(case, pressure, tolerance=1e-5):
    assert_close(case.field("sigma")[:, 3], -pressure, tolerance)
    for patch in "shoe", "anvil":
        assert_close(case.field("contactPressure", patch=patch), pressure, tolerance)
    assert "Warning" not in case.log


@pytest.mark.small
@pytest.mark.parametrize("volumes", [HYBRID, CELL_CENTRED])
@pytest.mark.parametrize("kind", STACKS)
@pytest.mark.parametrize("sides, entries", [(("anvil", "shoe"), ""),
                                            (("shoe", "anvil"), "frictionCoeff 0.5;")])
def test_patch_test(new_case, kind, sides, entries, volumes):
    case = squeezed(new_case, kind, entries, sides, properties=volumes).run()
    assert_uniform_pressure(case, 1e8)
    assert np.abs(case.field("contactGap", patch=sides[1])).max() < 1e-9


@pytest.mark.parametrize("options", [
    dict(model="segregated"), dict(properties="linearSolver multigrid;"),
    dict(law=elastic(2e11, 0.4999)), dict(properties=VARIANTS["cubic"]),
    dict(properties=VARIANTS["faceGauss"]), dict(law=RUBBER, load=3e5)])
def test_patch_test_by_other_methods(new_case, options):
    case = squeezed(new_case, "hexahedra", "frictionCoeff 0.2;", **options).run()
    assert_uniform_pressure(case, options.get("load", 1e8))


@pytest.mark.parametrize("volumes, tolerance", [(CELL_CENTRED, 1e-5), (HYBRID, 1e-4)])
def test_several_materials(new_case, volumes, tolerance):
    """First an interface that crosses the contact, and then a stiff slave on a soft master."""
    case = new_case(meshes.stack((4, 3), (7, 3)), {"base": ROLLER, "left": ROLLER, **touching(),
                                                   "lid": pressed(1e5)}, properties=volumes)
    case.fill({"a": elastic(1e9, 0), "b": elastic(1e9, 0)}).run()
    assert_uniform_pressure(case, 1e5)
    case = squeezed(new_case, load=1e3, properties=volumes)
    case.fill({"a": elastic(1e7, 0), "b": elastic(1e12, 0)}, {"a": (-1, 0), "b": (0, 1)}, axis=1)
    assert_uniform_pressure(case.run(), 1e3, tolerance)


@pytest.mark.small
@pytest.mark.parametrize("gap", [1e-4, 0.3, 5])
def test_a_body_falls_on_to_its_support(new_case, gap):
    """Nothing resists its sliding either, which is removed."""
    case = new_case(meshes.stack((5, 3), (8, 4), gap=gap),
                    {"base": ROLLER, "lid": pressed(1e8), **touching()}, law=elastic(E, 0)).run()
    assert_close(case.field("D", patch="lid")[:, 1] + gap, -2e8 / E, 1e-5)
    assert "free to slide along (1 0 0)" in case.log


@pytest.mark.small
def test_a_gap_closes_and_opens_again(new_case, model):
    case = new_case(meshes.stack((5, 3), (8, 4), gap=1e-3),
                    {"base": CLAMPED, "lid": moving((3, (0, -3e-3, 0)), (4, (0, 1e-3, 0))),
                     **touching()}, model, elastic(E, 0), controls="endTime 4;", functions=SIDES)
    assert_close(case.run().history("solidForcesDisplacementsshoe")[:, 4],
                 np.array([0, 1e-3, 2e-3, 0]) * E / 2, 1e-5)
    assert_close(case.field("contactGap", patch="shoe"), 2e-3, 1e-5)
    assert not case.field("contactStatus", patch="shoe").any()


def test_one_step_may_pass_right_through(new_case):
    """The trial state lies wholly beyond the other body."""
    case = new_case(meshes.stack((5, 8), (8, 8), gap=3),
                    {"base": CLAMPED, "lid": moving((1, (0, -4.5, 0))), **touching()},
                    law=elastic(E, 0)).run()
    assert_uniform_pressure(case, 0.75 * E)


@pytest.mark.parametrize("gap, entries", [(-1e-3, ""), (1e-3, "epsilon0 2e-3;")])
def test_an_interference_fit(new_case, gap, entries):
    case = new_case(meshes.stack((5, 3), (8, 4), gap=gap),
                    {"base": CLAMPED, "lid": CLAMPED, **touching(entries=entries)},
                    law=elastic(E, 0)).run()
    assert_uniform_pressure(case, 1e-3 * E / 2)


def test_thermal_expansion_closes_a_gap(new_case):
    case = new_case(meshes.stack((5, 3), (8, 4), gap=1e-3),
                    {"base": ROLLER, "lid": ROLLER, "left": ROLLER, **touching()},
                    law=heated(elastic(E, 0)), plane_stress=True, properties="temperature 400;")
    assert_uniform_pressure(case.run(), 1e-3 * E / 2)


def test_a_rigid_master_feels_nothing(new_case):
    case = squeezed(new_case, entries="rigidMaster yes;", law=elastic(E, 0)).run()
    assert np.abs(case.field("sigma")[:15]).max() < 1
    assert_close(case.field("D", patch="lid")[:, 1], -1e8 / E, 1e-5)


def slider(new_case, space="sheet", shift=(0.3, 0, 0), **options):
    cells = ((6, 2, 3), (3, 2, 4)) if space == "solid" else ((11, 3), (5, 4))
    press = np.array([0, -1e-4, 0])
    return new_case(meshes.stack(*cells, space, span=(0.1, 0.6)),
                    {"base": CLAMPED, **touching(entries="frictionCoeff 0.2;"),
                     "lid": moving((1, press), (4, press + shift))},
                    **{"controls": "endTime 4;", **options}, functions=SIDES)


@pytest.mark.parametrize("space, shift, options", [
    ("sheet", (0.3, 0, 0), {}), ("sheet", (0.3, 0, 0), dict(model="segregated")),
    ("sheet", (0.3, 0, 0), dict(law=RUBBER)), ("solid", (0.3, 0, 0.15), {})])
def test_friction_opposes_sliding(new_case, space, shift, options):
    case = slider(new_case, space, shift, **options).run()
    force = case.force_on("shoe")
    assert_close(force[[0, 2]] / force[1], -0.2 * np.array(shift)[[0, 2]] / np.linalg.norm(shift),
                 0.005)
    assert_close(case.force_on("anvil"), -force, 1e-6)
    assert set(case.field("contactStatus", patch="shoe")[:, 0]) - {0} == {2}
    assert_close(case.field("contactSlip", patch="shoe").max(), np.linalg.norm(shift), 0.01)


@pytest.mark.small
@pytest.mark.parametrize("push, status", [(0.25, 0), (0.35, 2)])
def test_friction_holds_a_block_up_to_its_limit(new_case, push, status):
    case = new_case(meshes.sheet((8, 2), (4, 1)),
                    {"bottom": PLANE + "frictionCoeff 0.3;",
                     "top": f"type solidTraction; traction ({push}e6 -1e6 0);"},
                    functions=patch_history("bottom")).run(status=status)
    if status:
        assert "make it slide" in case.log
    else:
        assert_close(case.force_on("bottom"), [-4e6 * push, 4e6, 0], 1e-6)
        assert 1 in case.field("contactStatus", patch="bottom")


def test_both_bodies_may_turn_together(new_case):
    """A quarter turn changes neither the pressure nor the slip."""
    def turned(shift):
        angle = "pi()/2*max(t - 1, 0)/6"
        y = f"(y - {shift}*min(t, 1))"
        return (f'type fixedDisplacement; displacement expression ("x*cos({angle}) -'
                f' {y}*sin({angle}) - x" "x*sin({angle}) + {y}*cos({angle}) - y" "0");'
                ).replace("pi()", str(np.pi))
    case = new_case(meshes.stack((5, 3), (8, 4)),
                    {"base": turned(0), "lid": turned(0.05),
                     **touching(entries="frictionCoeff 1;")},
                    law=RUBBER, controls="endTime 7;").run()
    assert_close(case.field("contactPressure", patch="shoe"),
                 case.field("contactPressure", "1", "shoe"), 1e-3)
    assert case.field("contactSlip", patch="shoe").max() < 1e-4


def test_a_slave_has_each_master_s_friction(new_case):
    """The block slides from the anvil on to its far half, which is a rougher patch."""
    case = new_case(meshes.stack((12, 3), (4, 4), span=(0.1, 0.4)),
                    {"base": CLAMPED, **touching(entries="frictionCoeff 0.05;"),
                     "lid": moving((1, (0.05, -1e-4, 0)), (2, (0.5, -1e-4, 0)))},
                    controls="endTime 2;", functions=patch_history("shoe"))
    case.write("system/topoSetDict", "actions ({ name far; type faceSet; action new; source"
               " patchToFace; patch anvil; } { name far; type faceSet; action subset; source"
               " boxToFace; box (0.5 -1 -1) (2 1 2); });")
    case.write("system/createPatchDict", "pointSync no; patches ({ name rough; patchInfo"
               " { type patch; } constructFrom set; set far; });")
    case.tool("topoSet")
    case.tool("createPatch", "-overwrite")
    case.append("0/D", "boundaryField { shoe { #remove shadowPatch\n shadowPatches (anvil rough); }"
                " rough { type solidContact; master yes; shadowPatches (shoe); value uniform"
                " (0 0 0); rough_to_shoe_dict { frictionCoeff 0.1; } } }")
    forces = case.run().history("solidForcesDisplacementsshoe")
    assert_close(-forces[:, 3] / forces[:, 4], [0.05, 0.1], 0.005)


def indented(new_case, mesh, held, shape, **options):
    """A half space, nearly, that is fine where the shape presses it from below."""
    def grade(points):
        return np.where(np.ptp(points, axis=0) > 1.5, np.sinh(2.5 * points) / np.sinh(2.5), points)
    return new_case(meshes.moved(mesh, grade),
                    {**dict.fromkeys(held, ROLLER), "top": CLAMPED, "bottom": shape},
                    functions=patch_history("bottom"), **options).run()


def test_hertz_in_three_dimensions(new_case):
    case = indented(new_case, meshes.box((20, 16, 20), (2, 2, 2)), ["left", "back"],
                    "type rigidSphereContact; sphereRadius 500; sphereCentre (0 -499.998 0);")
    force = 4 * case.force_on("bottom")[1]
    radius = (3 * force * 500 * (1 - NU ** 2) / (4 * E)) ** (1 / 3)
    area = float(re.search(r"touch, over (\S+)", case.log)[1])
    assert_close(case.field("contactPressure", patch="bottom").max(),
                 1.5 * force / (np.pi * radius ** 2), 0.03)
    assert_close(np.sqrt(4 * area / np.pi), radius, 0.03)


def test_hertz_under_a_rigid_cylinder(new_case):
    case = indented(new_case, meshes.sheet((60, 40), (2, 2)), ["left"],
                    "type rigidCylinderContact; cylinderRadius 500; cylinderCentre (0 -499.995 0);")
    assert_close(case.field("contactPressure", patch="bottom").max(),
                 np.sqrt(2 * case.force_on("bottom")[1] * E / (1 - NU ** 2) / (500 * np.pi)), 0.01)


@pytest.mark.small
def test_a_soft_wall_is_a_spring_in_series(new_case):
    wall = "type rigidWall; point (0 0 0); normal (1 0 0); penaltyStiffness 1e11;"
    case = new_case(meshes.line(3), {"right": moving((1, (-1e-3, 0, 0))), "left": wall}).run()
    assert_close(case.field("sigma")[:, 0], -1e-3 / (1 / (LAMBDA + 2 * MU) + 1e-11), 1e-6)
    assert "as soft as 2.69 m of the solid" in case.log


def test_a_roller_bends_a_beam_in_one_step(new_case):
    """It moves by more than its radius, and than the beam is deep."""
    case = new_case(meshes.sheet((80, 4), (4, 0.1)), {
        "left": CLAMPED, "top": "type rigidCylinderContact; cylinderRadius 0.05; cylinderCentre"
        " table ((0 (3.025 0.15 0)) (1 (3.025 -0.03 0)));"}, plane_stress=True,
        functions=patch_history("top")).run()
    assert_close(beam_deflection(-case.force_on("top")[1], 3.025, 1, 0.1), 0.18, 0.02)
    assert int(re.search(r"(\d+) Newton", case.log)[1]) < 60


def test_a_rough_body_lands_under_a_slanting_load(new_case):
    case = new_case(meshes.stack((9, 3), (6, 4), span=(0.1, 0.9), gap=0.05),
                    {"base": CLAMPED, "lid": "type solidTraction; traction (1e5 -1e6 0);",
                     **touching(entries="frictionCoeff 0.3;")}, functions=SIDES).run()
    assert_close(case.force_on("shoe"), [-0.8e5, 0.8e6, 0], 1e-6)
    assert "substeps" not in case.log


@pytest.mark.serial
def test_contact_that_a_restart_adds_starts_without_a_slide(new_case):
    def make(contact, end):
        return new_case(meshes.stack((9, 3), (4, 4), span=(0.1, 0.5)),
                        {"base": CLAMPED, **contact,
                         "lid": moving((1, (0.3, 0, 0)), (2, (0.3, -1e-4, 0)))},
                        controls=f"endTime {end};")
    rough = touching(entries="frictionCoeff 0.5;")
    split = make({}, 1).run().append("system/controlDict", "startFrom latestTime; endTime 2;")
    split.append("1/D", "boundaryField {" + "".join(
        f"{patch} {{ {text} value uniform (0 0 0); }}" for patch, text in rough.items()) + "}")
    assert_close(split.run().field("sigma"), make(rough, 2).run().field("sigma"), 1e-5)


@pytest.mark.parametrize("upper, is_rough", [(20, False), (17, False), (17, True)])
def test_a_shrink_fit_is_rough_only_on_facets_that_differ(new_case, upper, is_rough):
    """Two rings, from a radius of 2 to 3 and on to 4. By Lamé, p = 35 Eδ/648 in plane stress."""
    def bend(points):
        angle, r = np.pi / 2 * (1 - points[:, 0]), 3 + points[:, 1]
        return np.column_stack([r * np.cos(angle), r * np.sin(angle), points[:, 2]])
    mesh = meshes.moved(meshes.stack((20, 8), (upper, 8), grading=1), bend)
    case = new_case(mesh, {"left": ROLLER, "right": ROLLER, **touching(entries="epsilon0 1e-4;")},
                    plane_stress=True, properties="featureAngle 0;" * is_rough).run()
    assert ("pressure is rough" in case.log) == is_rough
    if not is_rough:
        ratios = case.field("contactPressure", patch="shoe") / (35 * E * 1e-4 / 648)
        assert_close(ratios.mean(), 1, 0.01)
        assert_close(ratios, 1, 0.01 if upper == 20 else 0.05)


def test_sliding_across_a_cyclic_patch_is_warned_of(new_case):
    mesh = meshes.stack((8, 2), (8, 2), grading=1, **meshes.periodic("left", "right"))
    case = new_case(mesh, {"base": CLAMPED, "lid": moving((1, (0.3, -1e-4, 0))), **touching()})
    assert "does not wrap" in case.run().log


def collision(new_case, model, controls=until(3), **options):
    """Two equal bars, of which the upper one comes down at 0.001 through a gap of 0.0002."""
    case = new_case(meshes.stack((2, 40), (3, 50), gap=2e-4),
                    {"left": ROLLER, "right": ROLLER, **touching()}, model, BAR,
                    controls=controls, functions=SIDES, **options)
    return case.start_moving('expression ("0" "y > 0 ? -0.001 : 0" "0")')


@pytest.mark.parametrize("model, options", [
    ("explicitGodunov", {}), ("explicitDisplacement", {}),
    ("blockCoupled", dict(scheme="backward", controls=until(3) + "deltaT 0.02;"))])
def test_bars_exchange_their_velocities(new_case, model, options):
    case = collision(new_case, model, **options).run()
    momenta = case.field("U")[:, 1] * case.geometry()[1][:, 0]
    rows = case.table("0/solidForcesDisplacementsshoe.dat")
    assert_close(momenta.sum(), -1e-3, 1e-6)
    assert_close(momenta[:80].sum(), -1e-3, 0.04)
    assert_close(rows[np.abs(rows[:, 0] - 1.2) < 0.6, 5].mean(), 5e-4, 0.01)
    assert not case.field("contactPressure", patch="shoe").any()


@pytest.mark.parametrize("lower", ["body", "wall"])
def test_friction_brakes_a_block_and_then_holds_it(new_case, explicit_model, lower):
    """It stops after v²/2a, and half of the time that the pressure takes to rise."""
    wall = {"shoe": PLANE + "frictionCoeff 0.1;"}
    case = new_case(meshes.moved(meshes.stack((13, 3), (10, 3), span=(0.1, 0.8)),
                                 lambda points: points * [1, 0.05, 1]),
                    {"base": CLAMPED, "lid": pressed("table ((0 0) (0.5 1e-4))"),
                     **(wall if lower == "wall" else touching(entries="frictionCoeff 0.1;"))},
                    explicit_model, BAR, controls=until(60), functions=patch_history("lid"))
    case.start_moving('expression ("y > 0 ? 0.004 : 0" "0" "0")').run()
    rows = case.table("0/solidForcesDisplacementslid.dat")
    travel = 0.004 * 0.25 + 0.004 ** 2 / (2 * 0.1 * 1e-4 / 0.05)
    assert_close(rows[rows[:, 0] > 30, 1], travel, 0.02)
    assert energies(case).kinetic < 1e-3 * energies(case).initial


def test_explicit_patch_test(new_case, explicit_model):
    case = squeezed(new_case, "hexahedra", model=explicit_model, law=elastic(1, 0.3, 1),
                    load="table ((0 0) (10 1e-4))", properties="dampingCoeff 1.5;",
                    controls=until(40)).run()
    assert_uniform_pressure(case, 1e-4, 1e-3)


def assert_same_contact(case, other, tolerance=1e-5):
    for name in "D", "sigma":
        assert_close(case.field(name), other.field(name), tolerance)
    for name in "contactPressure", "contactSlip", "contactGap":
        assert_close(case.field(name, patch="shoe"), other.field(name, patch="shoe"), tolerance,
                     max(np.abs(other.field(name, patch="shoe")).max(), 1e-4))
    assert_close(case.force_on("anvil"), other.force_on("anvil"), tolerance)


@pytest.mark.serial
@pytest.mark.parametrize("space, first, second, folders, options", [
    ("sheet", 2, 3, False, {}), ("solid", 3, 3, True, {}),
    ("sheet", 1, 2, False, dict(law=RUBBER, model="segregated"))])
def test_a_split_run_on_several_ranks_equals_the_serial_one(new_case, space, first, second,
                                                            folders, options):
    whole, split = (slider(new_case, space, (3e-4, 0, 0), controls=f"endTime {end};", **options)
                    for end in (4, 2))
    split.run(ranks=first, folders=folders)
    split.append("system/controlDict", "startFrom latestTime; endTime 4;")
    split.run(ranks=second, folders=folders)
    (split.folder / "postProcessing/0").rename(split.folder / "postProcessing/first")
    (split.folder / "postProcessing/2").rename(split.folder / "postProcessing/0")
    assert_same_contact(split, whole.run())


@pytest.mark.serial
def test_an_explicit_run_is_the_same_when_split(new_case, explicit_model):
    def make(end):
        case = collision(new_case, explicit_model, f"{until(1, 2)} endTime {end};")
        return case.append("0/D", "boundaryField { anvil { frictionCoeff 0.3; }"
                           " right { type solidTraction; } }").edit(
            "constant/mechanicalProperties", "nu 0", "nu 0.3")
    split = make(0.5).run(ranks=2).append("system/controlDict", "startFrom latestTime; endTime 1;")
    whole, split = make(1).run(), split.run(ranks=3)
    for name in "D", "U", "sigma":
        assert_close(split.field(name), whole.field(name), 1e-8)


@pytest.mark.small
@pytest.mark.parametrize("patches, options, message", [
    ({"shoe": "type solidTraction;"}, {}, "'shoe' must be a solidContact too"),
    ({"shoe": "type solidContact; master yes; shadowPatch anvil;"}, {}, "both have 'master yes'"),
    ({"shoe": "type solidContact; master no; shadowPatch shoe;"}, {}, "'shoe'"),
    ({"anvil": "type solidContact; master yes; shadowPatch sheo;"}, {}, "Did you mean 'shoe'"),
    ({"shoe": touching()["shoe"] + "frictionCoeff 0.1;"}, {}, "belongs to the master"),
    (touching(entries="frictionCoeff -1;"), {}, "frictionCoeff"),
    (touching(entries="frictionCoef 0.3;"), {}, "Did you mean 'frictionCoeff'"),
    (touching(entries="normalContactModel mortar;"), {}, "standardPenalty"),
    ({"lid": "type rigidWall; point (0 2 0); normal (0 1 1);"}, {}, "tilted"),
    ({"lid": "type rigidSphereContact; sphereRadius 1; sphereCentre (0 3 0);"}, {}, "3-D or a"),
    ({"lid": "type solidTraction; traction (1 -9 0);"}, {}, "free to slide"),
    ({"lid": "type rigidWall; point (0 2 0); normal (0 1 0);"}, {}, "must point at the solid"),
    ({"lid": "type rigidCylinderContact; cylinderRadius 9; cylinderCentre (0 0 0);"}, {},
     "met from outside"),
    ({}, dict(scheme="Newmark"), "gains energy at every impact"),
    ({}, dict(properties=VARIANTS["vertexCentred"]), "vertexCentred cannot solve contact"),
])
def test_bad_input(new_case, patches, options, message):
    new_case(STACKS["sheet"](), {"base": CLAMPED, **touching(), **patches}, law=STEEL,
             **options).is_refused(message)
