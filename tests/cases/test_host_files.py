"""Files as OpenFOAM ships them, as its meshers write them, and as people link them."""
import collections
import gzip
import itertools
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import files, meshes, tools
from harness.case import ROLLER, traction
from harness.exact import E, NU, assert_close, hooke, six

EXAMPLES = Path("/usr/share/doc/openfoam-examples/examples")
Example = collections.namedtuple("Example", "case path")
# Why an example may be refused: a pattern for its name, and one for the message.
REASONS = {
    "m4 or sed template": (r"\.(m4|template)$", r"\$1 is neither|END_TIME"),
    "#codeStream": ("", "#codeStream is compiled code"),
    "#if": (r"good-if2?\.dict", "no directive '#if"),
    "missing include": ("", "the included file .* is missing"),
    "part of another file": ("/boundaryConditions$|turbulentInflow/system/(fieldAverage|sampling)$",
                             r"\$[:/]\S+ is neither"),
    "undefined $name;": ("(building/steady|verticalChannelLTS|twoSimpleRotors)/system/",
                         r"\$(p|_solidFoam) is neither"),
    "wrong on purpose": (r"IO/dictionary/(fatal|missed)-", ""),
    "missing semicolon": (r"dsmcFoam/(freeSpaceStream|supersonicCorner)/system/blockMeshDict"
                          r"|hotCylinder/cylinderAndBackground/0.orig/epsilon", "a semicolon"),
    "a list, not a dictionary": ("parcelInjectionProperties", r"a keyword, but found '\('"),
}


@pytest.fixture(scope="module")
def examples():
    """Those whose header names a dictionary or a field with dimensions."""
    if not EXAMPLES.is_dir():
        pytest.skip("needs the package openfoam-examples")
    header = re.compile(rb"FoamFile\s*\{[^}]*class\s+"
                        rb"(dictionary|IOobject|(vol|point|area|uniformDimensioned)\w+Field);")
    cases, found = {EXAMPLES: None}, []
    for path in sorted(EXAMPLES.rglob("*"), key=str):
        if path.is_dir():
            cases[path] = path if (path / "system").is_dir() else cases[path.parent]
        elif path.is_file():
            with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
                if header.search(file.read(4000)):
                    found.append(Example(cases[path.parent] or path.parent, path))
    return found


def parse(examples, folder, column=""):
    """In one process. A line for each."""
    (folder / "list").write_text("".join(
        f"{case}\t{str(path).removesuffix('.gz')}\t{column}\n" for case, path in examples))
    done = tools.run_program("parseFiles", folder / "list", env={
        **tools.solver_environment(), "WM_PROJECT_DIR": "/usr/share/openfoam"})
    lines = done.stdout.split("\n")[:-1]
    assert done.returncode == 0 and len(lines) == len(examples)
    return lines


def outcome(path, line):
    if line == "parsed":
        return line
    return next((reason for reason, (name, message) in REASONS.items()
                 if re.search(name, str(path).removesuffix(".gz")) and re.search(message, line)),
                line)


def test_every_example_parses_or_is_refused_for_a_reason(examples, tmp_path):
    outcomes = [outcome(path, line) for (_, path), line in zip(examples, parse(examples, tmp_path))]
    counts = collections.Counter(outcomes)
    print(len(examples), counts)
    assert set(counts) <= {"parsed", *REASONS}
    assert counts["parsed"] > 0.98 * len(examples) > 6000
    assert not any(found == "parsed" and path.name.startswith("fatal-")
                   for (_, path), found in zip(examples, outcomes))


def tokens(text):
    """Words and numbers, without what the two programs print differently: headers, quotes,
    doubled semicolons and the sizes of typed lists."""
    text = re.sub(r"\bFoamFile\s*\{[^}]*\}|List<\w+>\s*\d*|#[{}]|\\\n", " ", text)
    found = re.findall(r'[(){}\[\];]|[^\s(){}\[\];"\\]+', re.sub(r";(\s*;)+", ";", text))
    return [float(word) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", word) else word
            for word in found]


def assert_agreement(examples, folder):
    differences = []
    for (case, path), line in zip(examples, parse(examples, folder, "print")):
        printed = tools.run_tool(case, "foamDictionary", "-expand", "-precision", "17",
                                 str(path).removesuffix(".gz"))
        theirs = tokens(re.sub(r"(?m)^//.*|^/\*(.|\n)*?\*/", "", printed))
        differences += [f"{path}: {a} is not {b}"
                        for a, b in itertools.zip_longest(tokens(line)[1:], theirs)
                        if a != b and a != pytest.approx(b, rel=1e-12, abs=0)][:1]
    assert not differences, "\n".join(differences)


@pytest.fixture(scope="module")
def comparable(examples, tmp_path_factory):
    """foamDictionary would compile #calc inside the case, and we expand #includeFunc and
    setConstraintTypes in our own way."""
    def is_comparable(path):
        text = (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes())
        return path.suffix != ".template" and not re.search(
            rb"#calc|#includeFunc|setConstraintTypes|FOAM_EXECUTABLE", text)
    return lambda sample: [
        example for example, line in zip(sample, parse(sample, tmp_path_factory.mktemp("list")))
        if line == "parsed" and is_comparable(example.path)]


def test_chosen_examples_agree_with_foam_dictionary(examples, comparable, tmp_path):
    names = ("XiFoam/RAS/moriyoshiHomogeneous/system/fvSolution", "freePiston/0/k",
             "simpleFoam/motorBike/0.orig/U", "annularThermalMixer/0.orig/T",
             "plateHole/0/D", "plateHole/constant/mechanicalProperties",
             "simpleFoam/motorBike/system/snappyHexMeshDict")
    sample = comparable([example for example in examples
                         if str(example.path).removesuffix(".gz").endswith(names)])
    assert len(sample) >= 5
    assert_agreement(sample, tmp_path)


@pytest.mark.full
def test_many_examples_agree_with_foam_dictionary(examples, comparable, tmp_path):
    sample = comparable(examples[::17])
    print(len(sample))
    assert len(sample) > 300
    assert_agreement(sample, tmp_path)


def test_include_inside_a_value(tmp_path):
    (tmp_path / "rows").write_text("(0 1) (2 $a)")
    (tmp_path / "whole").write_text(tools.header("dictionary", "whole")
                                    + 'a 3; b table (#include "rows"\n(4 5));')
    assert_agreement([Example(tmp_path, tmp_path / "whole")], tmp_path)


SNAPPY = """castellatedMesh true; snap true; addLayers false; mergeTolerance 1e-6;
geometry { hole { type searchableCylinder; point1 (0.5 0.5 -1); point2 (0.5 0.5 2); radius 0.22; } }
castellatedMeshControls {
    maxLocalCells 100000; maxGlobalCells 100000; minRefinementCells 0; nCellsBetweenLevels 1;
    features (); refinementRegions {} resolveFeatureAngle 30; allowFreeStandingZoneFaces true;
    refinementSurfaces { hole { level (2 2); } } locationInMesh (0.03 0.04 0.05); }
snapControls { nSmoothPatch 3; tolerance 2; nSolveIter 30; nRelaxIter 5; }
addLayersControls {}
meshQualityControls {
    maxNonOrtho 65; maxBoundarySkewness 20; maxInternalSkewness 4; maxConcave 80; minVol 1e-13;
    minTetQuality 1e-15; minArea -1; minTwist 0.02; minDeterminant 0.001; minFaceWeight 0.05;
    minVolRatio 0.01; minTriangleTwist -1; nSmoothScale 4; errorReduction 0.75; }"""


def check_uniform_stress(case, gradient):
    case.append("constant/solidProperties", "tolerance 1e-12;").run()
    assert_close(case.field("pointD"), case.points() @ gradient.T, 1e-8)
    assert_close(case.field("sigma"), six(hooke(gradient)), 1e-8)


def test_snappy_mesh_passes_the_patch_test(new_case):
    """Pressure on the hole and on the free sides gives a uniform stress, whatever their shape."""
    case = new_case(meshes.box((6, 6, 1), size=(1, 1, 1 / 6)), {})
    case.write("system/snappyHexMeshDict", SNAPPY).tool("snappyHexMesh", "-overwrite")
    levels = files.numbers(files.list_body(case.mesh / "cellLevel"))
    radii = np.hypot(*(case.points()[:, :2] - 0.5).T)
    assert set(levels) == {0, 1, 2}
    assert radii.min() > 0.219 and np.sum(radii < 0.221) > 100
    case.write_displacement({'".*"': "type solidTraction; pressure uniform 1e6;",
                             '"left|bottom|back"': ROLLER})
    check_uniform_stress(case, -1e6 * (1 - 2 * NU) / E * np.eye(3))


def test_refine_mesh_passes_the_patch_test(new_case):
    gradient = 1e-4 * np.array([[2, 3, -1], [5, -6, 2], [1, 4, 3]])
    normals = dict(zip(meshes.SIDES, np.kron(np.eye(3), [[-1], [1]])))
    case = new_case(meshes.box((4, 4, 4)), {})
    shutil.rmtree(case.folder / "0")
    for corner, directions in (0.5, "tan1 tan2 normal"), (0.25, "tan1 tan2"):
        case.write("system/topoSetDict", "actions ({ name fine; type cellSet; action new;"
                   f" source boxToCell; box (0 0 0) ({corner} {corner} {corner}); }});")
        case.write("system/refineMeshDict", "set fine; coordinateSystem global;"
                   f" globalCoeffs {{ tan1 (1 0 0); tan2 (0 1 0); }} directions ({directions});"
                   " useHexTopology true; geometricCut false; writeMesh false;")
        case.tool("topoSet")
        case.tool("refineMesh", "-overwrite")
    case.write_displacement({
        **{side: traction(hooke(gradient) @ normal) for side, normal in normals.items()},
        "left": f"type linearSpatialDisplacement; a (0 0 0); b {files.vector(gradient)};"})
    check_uniform_stress(case, gradient)
    assert len(case.field("D")) == 64 + 8 * 7 + 8 * 3


@pytest.fixture
def bar(new_case):
    return new_case(meshes.box((2, 2, 2)),
                    {'"left|bottom|back"': ROLLER, "right": traction((1e6, 0, 0))})


def check_tension(case):
    case.run(folders=False)
    assert_close(case.field("pointD"), case.points() * [1, -NU, -NU] * 1e6 / E, 1e-5)


def move_and_link(path, store):
    kept = store / f"kept{len(list(store.iterdir()))}"
    path.rename(kept)
    path.symlink_to(kept)


@pytest.mark.parametrize("names", [
    ["0/D", "constant/polyMesh/points", "constant/solidProperties", "constant/mechanicalProperties",
     "system/controlDict"], ["0", "constant/polyMesh", "system"], ["constant", ""],
], ids=["files", "folders", "case"])
def test_linked_case_gives_the_clean_result(bar, tmp_path, names):
    before = (bar.folder / "0/D").read_text()
    for name in names:
        move_and_link(bar.folder / name, tmp_path)
    check_tension(bar)
    assert all((bar.folder / name).is_symlink() for name in names)
    assert (bar.folder / "0/D").read_text() == before


def test_results_do_not_go_through_a_link(bar, tmp_path):
    """As when a case is cloned by linking, along with the results of the original."""
    (tmp_path / "original").mkdir()
    (tmp_path / "original/D").write_text("precious")
    (tmp_path / "original/stale").symlink_to("nothing")
    (bar.folder / "1").symlink_to("../original")
    check_tension(bar)
    assert (tmp_path / "original/D").read_text() == "precious"


@pytest.mark.parametrize("name, loops", [
    ("0", False), ("0", True), ("0/D", False), ("0/D", True), ("constant/polyMesh", False),
    ("constant/polyMesh/cellZones", False), ("constant/mechanicalProperties", True),
    ("constant/solidProperties", False), ("constant/g.gz", False), ("system", True), ("1", False),
    ("", False), ("", True)])
def test_broken_link_is_named(bar, tmp_path, name, loops):
    path = bar.folder / name
    if path.exists():
        path.rename(tmp_path / "aside")
    path.symlink_to(path.name if loops else "nothing")
    bar.run(status=1)
    assert (f'{path}: this symbolic link to "{path.name}" is part of a loop' if loops else
            f'{path}: this symbolic link to "nothing" leads nowhere') in bar.log
