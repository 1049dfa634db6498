"""File formats in and out, time controls, and the command line."""
import gzip
import re
import shutil

import numpy as np
import pytest

from harness import files, meshes, tools
from harness.case import CLAMPED, ROLLER, Case, patch_history, probes, traction
from harness.exact import E, NU, assert_close

pytestmark = pytest.mark.small
RAMP = "type solidTraction; pressure expression \"-$peak*t\";"


def pulled(new_case, mesh=None, **options):
    """A cube under a tension of 1 MPa times the time."""
    case = new_case(mesh or meshes.box((3, 3, 3)), {'"left|bottom|back"': ROLLER, "right": RAMP},
                    **options)
    return case.edit("0/D", "internalField", "peak 1e6;\ninternalField")


def assert_pulled(case, points=None, time=1):
    points = case.points() if points is None else points
    assert_close(case.field("pointD"), points * [1, -NU, -NU] * 1e6 * time / E, 1e-6)


@pytest.mark.parametrize("compression", ["off", "on"])
@pytest.mark.parametrize("encoding", ["ascii", "binary"])
def test_formats_in_and_out(new_case, encoding, compression):
    case = pulled(new_case, meshes.unit_cube("tetrahedra", 3),
                  controls=f"writeFormat {encoding}; writeCompression {compression};")
    points = case.points()
    shutil.move(case.folder / "0", case.folder / "0.orig")
    case.tool("foamFormatConvert", "-constant")
    shutil.move(case.folder / "0.orig", case.folder / "0")
    assert (b"faceCompactList" in files.contents(case.mesh / "faces")) == (encoding == "binary")
    assert_pulled(case.run(), points)
    assert "cell zone solid has" in case.log
    case.tool("foamToVTK", "-latestTime", "-ascii")
    shown = next(case.folder.glob("VTK/*/internal.vtu")).read_text()
    assert all(f"'{name}'" in shown for name in ("D", "sigma", "epsilon", "pointD"))
    assert_close(files.numbers(re.search("'sigmaEq'[^>]*>([^<]*)", shown)[1].encode()), 1e6, 1e-5)
    case.edit("system/controlDict", "startFrom startTime", "startFrom latestTime")
    assert_pulled(case.edit("system/controlDict", "endTime 1", "endTime 2").run(), points, 2)


def binary_list(array):
    return b"%d\n(%s)\n" % (len(array), array.tobytes())


@pytest.mark.serial
@pytest.mark.parametrize("label, scalar", [(64, 64), (32, 32)])
def test_other_binary_widths(new_case, label, scalar):
    case = pulled(new_case, meshes.box((4, 2, 2)))
    points, whole = case.points(), f"<i{label // 8}"
    labels = {name: files.numbers(files.list_body(case.mesh / name)).astype(whole)
              for name in ("owner", "neighbour", "faces")}
    quads = labels["faces"].reshape(-1, 5)[:, 1:].ravel()
    for name, class_name, data in [
            ("points", "vectorField", binary_list(points.astype(f"<f{scalar // 8}"))),
            ("owner", "labelList", binary_list(labels["owner"])),
            ("neighbour", "labelList", binary_list(labels["neighbour"])),
            ("faces", "faceCompactList",
             binary_list(np.arange(0, len(quads) + 1, 4, dtype=whole)) + binary_list(quads))]:
        head = tools.header(class_name, name).replace(
            "ascii;", f'binary; arch "LSB;label={label};scalar={scalar}";')
        (case.mesh / name).write_bytes(head.encode() + data)
    assert_pulled(case.run(), points)


SAVED_AS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf16be": lambda text: text.encode("utf-16-be"),
    "latin1": lambda text: f"// café, 20 °C\n{text}/* µ */".encode("latin-1"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.serial
@pytest.mark.parametrize("style", SAVED_AS)
def test_files_as_people_save_them(new_case, style):
    case = pulled(new_case)
    points = case.points()
    case.edit("constant/mechanicalProperties", "E 200e9;", '#include "my steel"\n')
    (case.folder / "constant/my steel").write_text("E 200e9;\n")
    for path in filter(lambda path: path.is_file(), list(case.folder.rglob("*"))):
        path.write_bytes(SAVED_AS[style](path.read_text()))
    moved = Case(case.folder.rename(case.folder.with_name("a b $c; é")))
    assert_pulled(moved.run(), points)
    assert "Warning" not in moved.log


def test_conditions_by_name_then_group_then_pattern(new_case):
    mesh = meshes.box((2, 2, 2), left="wall", bottom="patch; inGroups (held)",
                      back="symmetryPlane", right="wall")
    case = new_case(mesh, {"right": traction((1e6, 0, 0)), "wall": ROLLER, "held": ROLLER,
                           '"(l|r|bo).*"': CLAMPED})
    assert_pulled(case.run())


@pytest.mark.parametrize("controls, times", [
    ("endTime 5; writeInterval 2;", "2 4 5"),
    ("deltaT 0.1; writeControl runTime; writeInterval 0.5;", "0.5 1"),
    ("deltaT 0.3; writeControl adjustableRunTime; writeInterval 0.5;", "0.5 1"),
    ("endTime 5; purgeWrite 2;", "4 5"),
    ("endTime 5; stopAt writeNow;", "1"),
    ("endTime 9; stopAt nextWrite; writeInterval 3;", "3"),
    ("deltaT 0.5; timeFormat fixed; timePrecision 2;", "0.50 1.00"),
    ("endTime 0.25; deltaT 0.125; timePrecision 1;", "0.125 0.25"),
    ("endTime 3; writeControl clockTime; writeInterval 1e6;", "3"),
])
def test_time_controls(new_case, controls, times):
    case = pulled(new_case, controls=controls).run()
    assert case.times() == ["0", *times.split()]
    assert_pulled(case, time=float(case.times()[-1]))


def test_restart_keeps_a_given_displacement_in_full(new_case):
    shift = 1.23456789e-4
    patches = {'"left|bottom|back"': ROLLER,
               "right": f"type fixedDisplacementZeroShear; value uniform ({shift} 0 0);"}
    case = new_case(meshes.box((2, 2, 2)), patches, functions=patch_history("right"),
                    controls="writePrecision 3; startFrom latestTime;").run(folders=False)
    case.edit("system/controlDict", "endTime 1", "endTime 2").run(folders=False)
    assert_close(case.history("solidForcesDisplacementsright", "1")[0, 3], E * shift, 1e-6)


def test_restart_finds_a_table_that_a_macro_named(new_case):
    case = pulled(new_case, controls="startFrom latestTime;")
    (case.folder / "constant/ramp").write_text("((0 0) (2 -2e6))")
    case.edit("0/D", "peak 1e6", 'where "constant"')
    case.edit("0/D", 'pressure expression "-$peak*t"', 'pressureSeries { file "$where/ramp"; } a 1')
    case.run(folders=False).edit("system/controlDict", "endTime 1", "endTime 2")
    assert_pulled(case.run(folders=False), time=2)


@pytest.mark.serial
def test_a_second_run_keeps_other_files(new_case):
    case = pulled(new_case, functions="p { type principalStresses; }").run()
    case.edit("system/controlDict", "principalStresses", "solidEnergies")
    (case.folder / "1/notes").write_text("mine")
    case.edit("0/D", "peak 1e6", "peak 2e6")
    case.edit("system/controlDict", "deltaT", "writeCompression on; deltaT").run()
    assert (case.folder / "1/notes").read_text() == "mine"
    assert not (case.folder / "1/D").exists() and not (case.folder / "1/sigmaMax").exists()
    assert_pulled(case, time=2)


@pytest.mark.serial
def test_region(new_case):
    case = pulled(new_case)
    points = case.points()
    for section in "0", "constant":
        (case.folder / section).rename(case.folder / "moving")
        (case.folder / section).mkdir()
        (case.folder / "moving").rename(case.folder / section / "part")
    case.run("-region", "part")
    assert_close(case.field("part/pointD"), points * [1, -NU, -NU] * 1e6 / E, 1e-6)


@pytest.mark.serial
def test_dry_run_writes_nothing(new_case):
    case = pulled(new_case, functions=probes((0.5, 0.5, 0.5)))
    before = sorted(case.folder.rglob("*"))
    assert re.search(r"right +solidTraction +1 +\(1e\+06 0 0\)", case.run("-dry-run").log)
    assert sorted(case.folder.rglob("*")) == before


def test_post_processing(new_case):
    case = pulled(new_case, controls="endTime 2; deltaT 0.5; writeInterval 2;",
                  functions=patch_history("right")).run()
    case.edit("system/controlDict", "functions\n{", "functions\n{" + probes((0.3, 0.4, 0.5)))
    case.run("-postProcess")
    assert_close(case.probed("sigma")[:, 0, 0], [1e6, 2e6], 1e-6)
    assert len(case.history("solidForcesDisplacementsright")) == 4


def test_petsc_options_override_ours(new_case):
    case = pulled(new_case, properties='petscOptions "-ksp_type lgmres -pc_type jacobi -ksp_view";')
    assert "type: lgmres" in case.run().log
    assert_pulled(case)


def test_failure_to_converge_exits_with_2_and_keeps_the_last_good_time(new_case):
    case = pulled(new_case, controls="endTime 3;",
                  properties='petscOptions "-ksp_type richardson -pc_type none -ksp_max_it 1";')
    case.edit("0/D", "$peak*t", "$peak*(t > 1.5)").run(status=2)
    assert re.search(r"time 2 did not converge.*largest at \(", case.log)
    assert case.times() == ["0", "1"]


@pytest.mark.serial
def test_options():
    assert "-postProcess" in tools.run_program("solidFoam", "-help").stdout
    assert re.fullmatch(r"solidFoam [\d.]+\n", tools.run_program("solidFoam", "-version").stdout)
    assert tools.run_program("solidFoam", "-nonsense").returncode == 1
    assert tools.run_program("solidFoam", "-case").returncode == 1


@pytest.mark.serial
def test_reference_page_is_current():
    """To refresh it: build/bin/solidFoam -list > docs/reference.md"""
    page = (tools.ROOT / "docs/reference.md").read_text()
    assert page == tools.run_program("solidFoam", "-list").stdout
