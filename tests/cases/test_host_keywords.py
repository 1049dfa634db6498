"""What OpenFOAM reads in conditions and field files is obeyed as it is there, or refused by name.

The lists are those of the readers in OpenFOAM v1912, today's OpenFOAM.com and OpenFOAM 13."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, elastic, fixed, heated, porous, traction
from harness.exact import assert_close
from harness.files import vector

MAPPED = "type timeVaryingMappedFixedValue;"
GRID = np.array([(1, y, z) for y in (0, 0.5, 1) for z in np.linspace(0, 1, 41)])
CENTRES = np.array([(1, (j + 0.5) / 5, (k + 0.5) / 2) for k in range(2) for j in range(5)])
HELD = {"left": ROLLER, "bottom": ROLLER, "back": ROLLER}


def block(new_case, field, condition):
    """A cube whose patch `right` has that condition on that field."""
    law = elastic(1e6, 0.25)
    law = {"D": law, "T": heated(law), "p": porous(law, "hydraulicConductivity 1;")}[field]
    case = new_case(meshes.box((2, 5, 2)), {**HELD, "right": condition} if field == "D" else HELD,
                    law=law, properties="controlVolumes cellCentred;")
    if field == "T":
        case.write("constant/thermalProperties", "thermal { k 2; }")
    return case if field == "D" else case.diffuse(
        field, 300, {"left": fixed(300), "right": condition}, "steadyState")


def write_samples(case, points, values, names=("points", "0/T"),
                  folder="constant/boundaryData/right"):
    for name, items in zip(names, [map(vector, points), map(str, values)]):
        path = case.folder / folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"{len(points)} ({' '.join(items)})")
    return case


def mapped(new_case, points, values, entries=""):
    return write_samples(block(new_case, "T", MAPPED + entries), points, values)


def on_right(case, field="T"):
    return case.field(field, patch="right")[:, 0]


def on_right_by_openfoam(case):
    case.write("constant/transportProperties", "DT 1;")
    case.write("system/fvSolution", "solvers { T { solver PCG; preconditioner DIC; } } SIMPLE {}")
    case.append("system/fvSchemes", "gradSchemes { default Gauss linear; }"
                " laplacianSchemes { default Gauss linear corrected; }")
    case.tool("laplacianFoam")
    return on_right(case)


@pytest.mark.parametrize("entries", ["mapMethod planarInterpolation;", "mapMethod nearest;"])
def test_scattered_values_are_mapped_as_by_openfoam(new_case, entries):
    """The points lie off the patch, on a tilted plane, and do not cover it."""
    points = np.random.default_rng(1).uniform(0.15, 0.85, (30, 3))
    points[:, 0] = 1 + 0.2 * points[:, 1]
    values = np.where(points[:, 1] + points[:, 2]**2 > 0.8, 1000, 300)
    ours, theirs = (mapped(new_case, points, values, entries + "perturb 0;") for _ in range(2))
    assert_close(on_right(ours.run(folders=False)), on_right_by_openfoam(theirs), 1e-9)
    assert "nothing reads" not in ours.log


@pytest.mark.parametrize("points", [GRID, GRID[::41], GRID[::41][[1, 2, 0]]],
                         ids=["rows", "line", "unsorted"])
def test_few_rows_of_many_points_make_no_stairs(new_case, points):
    case = mapped(new_case, points, 300 + 400 * points[:, 1]).run(folders=False)
    assert_close(on_right(case), 300 + 400 * CENTRES[:, 1], 1e-12)


def test_a_rounded_rim_is_not_bridged(new_case):
    """Every face lies beyond the last row, so it takes the value of that row beside it."""
    points = GRID * [1, 0.05, 1] + np.random.default_rng(2).uniform(-1e-8, 1e-8, GRID.shape)
    case = mapped(new_case, points, 300 + 400 * GRID[:, 2]**2).run(folders=False)
    assert_close(on_right(case), 300 + 400 * CENTRES[:, 2]**2, 1e-6)


def test_points_that_wrap_round_are_not_flattened(new_case):
    side = np.array([(1, y, z) for y in np.linspace(0, 1, 9) for z in np.linspace(0, 1, 9)])
    points = np.vstack([side, side * [0, 1, 1]])
    case = mapped(new_case, points, 300 + points @ [50, 400, 0]).run(folders=False)
    assert_close(on_right(case), 300 + CENTRES @ [50, 400, 0], 1e-9)
    assert "curve too far" in case.log


@pytest.mark.parametrize("field", ["T", pytest.param("p", marks=pytest.mark.full)])
@pytest.mark.parametrize("entries, names, folder, offset", [
    ("fieldTable other; points xyz; offset constant 7; mapMethod planar; setAverage off;"
     " perturb 1e-5; filterRadius 1; filterSweeps 0;", ("xyz", "0/other"),
     "constant/boundaryData/right", 7),
    ('dataDir "data"; sample wall; fieldTable f;', ("points", "0/wall/scalarField/f"), "data", 0)])
def test_mapped_keywords_that_are_obeyed(new_case, field, entries, names, folder, offset):
    case = write_samples(block(new_case, field, MAPPED + entries), GRID, 400 * GRID[:, 1], names,
                         folder).run(folders=False)
    assert_close(on_right(case, field), offset + 400 * CENTRES[:, 1], 1e-12)
    assert "nothing reads" not in case.log


AXES = ["coordinateSystem { origin (0 0 0); }", "scale1 2;", "scale2 2;", "scale3 2;"]
UNIFORM = {"D": "type uniformFixedValue; uniformValue constant (0 0 0);",
           "T": "type uniformFixedValue; uniformValue constant 1;"}
REFUSED = [
    *[("T", MAPPED, entry) for entry in [
        "setAverage on;", "mapMethod cubic;", "filterSweeps 1; filterRadius 1;", "sampleFile a;",
        "sampleFormat ensight;", "readerFormat a;", "readerFile a;", "readOptions { a 1; }",
        *AXES]],
    *[(field, UNIFORM[field], entry) for field in UNIFORM for entry in AXES],
    ("p", MAPPED, "setAverage on;"), ("p", UNIFORM["T"], "scale1 2;"),
    *[("D", "type solidTraction;", entry)
      for entry in ["tractionField t;", "pressureField p;", "setEffectiveTraction yes;"]]]


@pytest.mark.parametrize("field, condition, entry", REFUSED)
def test_keywords_that_are_refused(new_case, field, condition, entry):
    block(new_case, field, condition + entry).is_refused(rf"0/{field}:\d+: .*{entry.split()[0]}")


def test_local_axes_inside_a_function_are_refused(new_case):
    block(new_case, "T", "type uniformFixedValue; uniformValue { type constant; value 1;"
          " scale1 2; }").is_refused("scale1")


@pytest.mark.parametrize("field, condition, expected", [
    ("D", "type fixedValue; value uniform (0.001 0 0);", 1e-3),
    ("D", "type uniformFixedValue; uniformValue constant (0.001 0 0);", 1e-3),
    ("D", "type tractionDisplacement; traction uniform (3000 0 0); pressure uniform 1000;", 2e-3),
    ("D", "type slip;", 0),
    *[pytest.param(field, *row, marks=[pytest.mark.full] * (field == "p"))
      for field in "Tp" for row in [
        (fixed(400), 400), ("type uniformFixedValue; uniformValue constant 400;", 400),
        ("type fixedGradient; gradient uniform 50;", 350), ("type zeroGradient;", 300)]]])
def test_plain_conditions_with_what_every_field_may_hold(new_case, field, condition, expected):
    case = block(new_case, field, f'{condition} patchType patch; useImplicit no; libs ("a.so");')
    case.append(f"0/{field}", "oriented unoriented; sources { a { type internal; } }"
                f" referenceLevel {'(0 0 0)' if field == 'D' else 0};").run()
    assert_close(on_right(case, field), expected, 1e-6, expected or 1e-3)
    assert "nothing reads" not in case.log


@pytest.mark.parametrize("field, level", [("D", "(0 1e-3 0)"), ("T", 273), ("p", "1e5")])
def test_a_reference_level_is_refused(new_case, field, level):
    case = block(new_case, field, traction((1, 0, 0)) if field == "D" else fixed(1))
    case.append(f"0/{field}", f"referenceLevel {level};").is_refused("referenceLevel")


@pytest.mark.parametrize("condition", ["type uniformFixedValue; uniformValue constant 400;",
                                       "type fixedGradient; gradient uniform 100;"])
def test_a_temperature_that_is_read_needs_no_value_on_a_patch(new_case, condition):
    """T = 300 + 100 x stretches a free bar by α 100/2."""
    case = new_case(meshes.line(2), {"left": CLAMPED}, law=heated(elastic(1e6, 0)),
                    properties="controlVolumes cellCentred;")
    case.write("0/T", "internalField nonuniform List<scalar> 2(325 375); boundaryField {"
               f" left {{ {fixed(300)} }} right {{ {condition} }} }}", "volScalarField")
    assert_close(on_right(case.run(folders=False), "D"), 5e-4, 1e-6)
