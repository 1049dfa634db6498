"""Bad input ends with status 1, the file, the line and the cause, and writes nothing."""
import gzip
import shutil

import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, patch_history, traction

pytestmark = pytest.mark.small
MATERIAL, SOLID, CONTROLS = ("constant/mechanicalProperties", "constant/solidProperties",
                             "system/controlDict")


@pytest.fixture
def case(new_case):
    return new_case(meshes.sheet((3, 3)), {"left": CLAMPED, "right": traction((1000, 0, 0))},
                    functions=patch_history("right"))


@pytest.mark.parametrize("name, old, new, message", [
    (MATERIAL, "linearElastic", "linearElastc", ":7: .*Did you mean 'linearElastic'"),
    (MATERIAL, "E 200e9;", "E 200e9\n", ":7: a semicolon is missing after the value of 'E'"),
    (MATERIAL, "linearElastic;", "linearElastic\n", ":7: a semicolon is missing"),
    (MATERIAL, "nu 0.3", "nu 0,3", ":7: a comma in '0,3'. The decimal mark is '.'"),
    (MATERIAL, "E 200e9", "E E [1 -1 -1 0 0 0 0] 200e9", ":7: 'E' has the wrong dimensions"),
    (MATERIAL, "nu 0.3", "nu 0.7", ":7: nu = 0.7 is impossible"),
    (MATERIAL, "E 200e9", "E nan", ":7: expected a finite number, but found 'nan'"),
    (MATERIAL, "planeStress no;", "", ": .*needs an entry 'planeStress'"),
    (MATERIAL, "planeStress no;", '#include "mechanicalProperties"', ":2: include loop"),
    (MATERIAL, "200e9", "#codeStream { code #{ os << 1; #}; }", ":7: #codeStream is compiled code"),
    (SOLID, "blockCoupled", "blockCuopled", ":2: .*Did you mean 'blockCoupled'"),
    (SOLID, "blockCoupled;", "blockCoupled; tolerance 1;", ":2: a tolerance above"),
    (SOLID, "blockCoupled;", "blockCoupled; cellDisplacements { a {} }", ":2: .*'displacement'"),
    ("0/D", "solidTraction; traction", "solidTracton; traction", ":9: .*mean 'solidTraction'"),
    ("0/D", "traction uniform", "tracton uniform", ":9: .*Did you mean 'traction'"),
    ("0/D", '".*"', "top", ":5: patch 'bottom' has no boundary condition"),
    ("0/D", "uniform (1000 0 0)", "nonuniform List<vector> 2((1 0 0) (1 0 0))",
     ":9: .*wrong length: 2 values for the 3 faces of patch 'right'"),
    ("0/D", "internalField uniform", "internalField nonuniform 1((0 0 0)); a", ":3: .*the 9 cells"),
    ("0/D", "(1000 0 0)", "(1000 0)", ":9: 'traction' needs a vector"),
    ("0/D", "(1000 0 0)", "(nan 0 0)", ":9: expected a finite number"),
    ("0/D", "(1000 0 0)", "(0 0 1000)", r":9: the traction .* along \(0 0 1\)"),
    ("0/D", "uniform (1000 0 0)", 'expression ("1e3*w" "0" "0")', ':9: cannot evaluate "1e3'),
    ("0/D", "traction uniform", "secondOrder yes\ntraction uniform", ":9: a semicolon is missing"),
    ("0/D", "solidTraction; traction", "zeroGradient; traction", ":9: .*solidTraction"),
    ("0/D", "fixedDisplacement;", "fixedValue; displacement (1 0 0);", ":8: .*would drop"),
    ("0/D", "uniform (1000 0 0)", "{ values ((0 (0 0 0)) (0.5 (1 0 0))); outOfBounds error; }",
     ":9: 1 is outside this table"),
    ("system/fvSchemes", "d2dt2Schemes", "d2dt2Scheme", ":2: .*Did you mean 'd2dt2Schemes'"),
    ("0/D", "[0 1 0 0", "[0 1 -1 0", ":2: 'D' has the wrong dimensions"),
    ("0/D", "left {", "front { type solidTraction; } left {", ":8: patch 'front' is of type empty"),
    (CONTROLS, "historyPatch right", "historyPatch rihgt", ":12: .*Did you mean 'right'"),
    (CONTROLS, "deltaT 1", "deltaT 0", ":5: 'deltaT' must be positive"),
    (CONTROLS, "startTime 0", "startTime 7", ":3: there is no time folder 7"),
    (CONTROLS, "on_right", '".."', ":12: .*names a file"),
    ("constant/polyMesh/boundary", "empty;", "cyclicAMI;", r":\d+: .*no patch type 'cyclicAMI'"),
    ("constant/polyMesh/faces", "4(1 5 21 17)", "4(1 5 21 99)", ": there is no point 99"),
], ids=lambda value: value[:24] if isinstance(value, str) else None)
def test_fault_is_named(case, name, old, new, message):
    case.edit(name, old, new).is_refused(name + message)
    case.is_refused(name + message, "-dry-run")


@pytest.mark.parametrize("name", ["points", "faces", "owner", "neighbour", "boundary"])
def test_truncated_mesh(case, name):
    text = (case.mesh / name).read_text()
    (case.mesh / name).write_text(text[:text.rindex(")") - 9])
    case.is_refused(rf"polyMesh/{name}:\d+: .*(truncated|end of the file|semicolon)")


def test_truncated_gzip(case):
    (case.mesh / "points.gz").write_bytes(gzip.compress((case.mesh / "points").read_bytes())[:-30])
    (case.mesh / "points").unlink()
    case.is_refused("points.gz: the file is truncated")


def test_inside_out_mesh(new_case):
    mirrored = meshes.moved(meshes.box((2, 2, 2)), lambda points: points * [-1, 1, 1])
    new_case(mirrored, {}).is_refused(r"polyMesh: the cell at \(.*\) is inside out")


def test_open_cell(case):
    case.edit("constant/polyMesh/faces", "4(1 5 21 17)", "4(17 21 5 1)").is_refused("not closed")


def test_no_mesh(case):
    shutil.rmtree(case.mesh)
    case.is_refused("the case has no mesh. Run blockMesh")


def test_empty_patches_on_a_thick_mesh(new_case):
    new_case(meshes.box((2, 2, 2), back="empty", front="empty"), {}).is_refused("one cell thick")


@pytest.mark.parametrize("radians", [1, 0.002])
def test_rotational_cyclic(new_case, radians):
    def bend(points):
        r, angle = 1 + points[:, 0], radians * points[:, 1]
        return np.column_stack([r * np.cos(angle), r * np.sin(angle), points[:, 2]])
    mesh = meshes.moved(meshes.box((2, 2, 2), **meshes.periodic("bottom", "top")), bend)
    new_case(mesh, {}).is_refused("only translational cyclics")


@pytest.mark.parametrize("name, text", [
    ("constant/physicsProperties", "type fluid;"),
    ("constant/dynamicMeshDict", "dynamicFvMesh dynamicMotionSolverFvMesh;"),
    ("constant/fvOptions", "spin { type vectorSemiImplicitSource; }"),
])
def test_physics_that_we_lack(case, name, text):
    case.write(name, text).is_refused(f"{name}:2: solidFoam (cannot|has no)")


def test_thermal_stress_in_the_wrong_dialect(case):
    case.write("constant/thermalProperties", "thermalStress yes;")
    case.is_refused("thermalProperties:2: .* use thermoMechanicalLaw")


def test_what_cannot_change_the_answer_is_not_an_error(case):
    case.edit(SOLID, "blockCoupled;", "blockCoupled; nCorrectors 1;\ntolerence 1e-9;")
    case.edit(CONTROLS, "on_right", "extra { type solidForce; }\non_right").run()
    assert "solidProperties:3: nothing reads 'tolerence'. Did you mean 'tolerance'?" in case.log
    assert "no function object 'solidForce', so 'extra' is skipped" in case.log
    assert "tuning: nCorrectors" in case.log
    assert case.log.count("Warning") == 2


def test_entries_that_reach_no_patch_draw_a_warning(new_case):
    case = new_case(meshes.box((2, 2, 2), top="symmetryPlane"),
                    {"left": CLAMPED, '"rigth.*"': CLAMPED, '"right|top"': '#include "more"\n'})
    (case.folder / "0/more").write_text("type solidTraction; force (1 0 0);")
    case.run(folders=False)
    assert "nothing reads 'rigth.*'" in case.log and "more:1: nothing reads 'force'" in case.log
    assert "matches patch 'top', which keeps its own type" in case.log
