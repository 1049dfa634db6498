"""Entries of solids4foam's solidProperties and controlDict, and rigid masters of one cell."""
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, elastic, moving, patch_history, pressed, touching
from harness.exact import assert_close
from harness.files import expressions
from harness.variants import CELL_CENTRED, HYBRID, SOLVERS


def held(name, position, entry):
    return f"cellDisplacements {{ {name} {{ approximateCoordinate {position}; {entry} }} }}"


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("model, volumes", SOLVERS)
def test_free_cube_shrinks_towards_its_pinned_cell(new_case, model, volumes, ranks):
    case = new_case(meshes.box((3, 3, 3)), {'".*"': pressed(1e6)}, model, law=elastic(4e8, 0.3),
                    properties=volumes + "tolerance 1e-10;"
                    + held("anchor", "(0.15 0.15 0.15)", "displacement (0 0 0);"))
    assert case.run(ranks=ranks).log.count("is free to rotate") == 3
    assert_close(case.field("pointD"), -1e-3 * (case.points() - 1 / 6), 1e-6)


@pytest.mark.parametrize("volumes, law, stretch", [
    (HYBRID, "linearElastic", 1e-3), (CELL_CENTRED, "linearElastic", 1e-3),
    ("", "StVenantKirchhoffElastic", 0.2)])
def test_held_cell_follows_a_series(new_case, volumes, law, stretch):
    """It carries the unloaded end of a bar along with it."""
    case = new_case(meshes.line(50), {"left": CLAMPED}, law=f"type {law}; E 1; nu 0;",
                    controls="endTime 2;", functions=patch_history("left"),
                    properties=volumes + held("grip", "(0.51 0.5 0.5)", """timeVaryingDisplacement
                    { file "$FOAM_CASE/constant/pull"; outOfBounds clamp; }"""))
    (case.folder / "constant/pull").write_text(f"((0 (0 0 0)) (2 ({0.51 * stretch} 0 0)))")
    force = stretch if law == "linearElastic" else (1 + stretch) * (stretch + stretch ** 2 / 2)
    assert_close(-case.run().force_on("left")[0], force, 0.02)
    assert_close(float(case.log.split("cellDisplacements")[-1].split()[0][1:]), force, 0.02)


@pytest.mark.parametrize("options", [dict(model="explicitDisplacement"),
                                     dict(properties="controlVolumes vertexCentred;")])
def test_models_without_cells_to_hold_refuse(new_case, options):
    new_case(meshes.box((2, 2, 2)), {}, **options).append(
        "constant/solidProperties", held("a", "(0 0 0)", "displacement (0 0 0);")).is_refused(
        "cannot hold single cells")


@pytest.mark.parametrize("cells, space", [(1, "box"), (5, "box"), (1, "sheet")])
def test_rigid_platen_of_one_layer_presses_a_block(new_case, cells, space):
    """St Venant-Kirchhoff with nu = 0, at a stretch s of 0.9: the force is E s (1 − s²)/2."""
    mesh = platen_on_block(cells, space)
    patches = {"floor": CLAMPED, "ram": moving((1, (0, -0.1, 0))), **touching(
        "platen", "crown", "rigidMaster yes;")}
    case = new_case(mesh, patches, law="type StVenantKirchhoffElastic; E 2e6; nu 0;",
                    functions=patch_history("floor"), controls="deltaT 0.5;").run()
    assert_close(case.force_on("floor")[1], 2e6 * 0.9 * (1 - 0.81) / 2, 1e-3)


def platen_on_block(cells, space):
    side, layers = (0.2, 3) if space == "box" else (0, 1)
    corners = [(x, y, z) for x0, x1, y0, y1, z0, z1 in
               [(0, 1, 0, 1, 0, 1), (-0.2, 1.2, 1, 1.3, -side, 1 + side)]
               for z in (z0, z1) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
    return meshes.block_mesh(f"""vertices ({" ".join("(%g %g %g)" % x for x in corners)});
        blocks (hex (0 1 2 3 4 5 6 7) (3 3 {layers}) simpleGrading (1 1 1)
                hex (8 9 10 11 12 13 14 15) ({cells} 1 1) simpleGrading (1 1 1));
        boundary (floor {{ type patch; faces ((0 1 5 4)); }}
            crown {{ type patch; faces ((3 7 6 2)); }}
            platen {{ type patch; faces ((8 9 13 12)); }}
            ram {{ type patch; faces ((11 15 14 10)); }}
            rim {{ type patch; faces ((0 4 7 3) (1 2 6 5) (8 12 15 11) (9 10 14 13)); }}
            ends {{ type {"patch" if side else "empty"};
                faces ((0 3 2 1) (4 5 6 7) (8 11 10 9) (12 13 14 15)); }});""")


def torque(patch):
    return (f"torque_{patch} {{ type solidTorque; historyPatch {patch}; pointOnAxis (0 0.5 0.5);"
            " axisDirection (2 0 0); }")


@pytest.mark.parametrize("mesh, volumes, tolerance", [
    (lambda: meshes.box((2, 1, 1)), HYBRID, 1e-7),
    (lambda: meshes.unit_cube("tetrahedra", 3), HYBRID, 1e-7),
    (lambda: meshes.box((10, 10, 10)), CELL_CENTRED, 0.02)],
    ids=["one face", "tetrahedra", "cellCentred"])
def test_torque_of_a_load_and_of_its_reaction(new_case, mesh, volumes, tolerance):
    """A traction of c r round the axis gives c times the polar moment, 1/6."""
    twist = f"type solidTraction; traction {expressions('0', '-6e6*(z - 0.5)', '6e6*(y - 0.5)')};"
    case = new_case(mesh(), {"left": CLAMPED, "right": twist}, properties=volumes,
                    functions=torque("left") + torque("right")).run()
    assert_close([case.history(f"solidTorque{side}")[0, 0] for side in ("left", "right")],
                 [-1e6, 1e6], tolerance)


def test_torque_has_the_deformed_arm(new_case):
    """A stretched bar is carried sideways whole, and its pull with it."""
    case = new_case(meshes.box((2, 2, 2)), {
        "left": moving((1, (0, 0.3, 0))), "right": moving((1, (0.1, 0.3, 0)))},
        law="type StVenantKirchhoffElastic; E 1; nu 0;",
        functions=torque("right").replace("(2 0 0)", "(0 0 1)")).run()
    assert_close(case.history("solidTorqueright")[0, 0], -0.3 * 1.1 * 0.21 / 2, 1e-6)


@pytest.mark.parametrize("opening, closing", [
    ("", ""), ("nonLinearGeometryTotalLagrangianVelocityCoeffs {", "}")])
def test_newer_preset_and_its_tuning(new_case, opening, closing):
    case = new_case(meshes.box((2, 2, 2)),
                    {'"left|bottom|back"': ROLLER, "right": moving((1, (0.5, 0, 0)))},
                    "nonLinearGeometryTotalLagrangianVelocity",
                    law="type StVenantKirchhoffElastic; E 1; nu 0;",
                    properties=f"{opening} highOrderCoeffs {{ order 2; }} solvePressure no;"
                    f"sTol 1e-6; {closing}")
    assert "Warning" not in case.run().log and "highOrderCoeffs solvePressure sTol" in case.log
    assert_close(case.field("sigmaEq"), 1.5 * 1.25 / 2, 1e-6)
