"""What was written with a release, or against it, still works. See tests/release/README.md."""
import re
import shutil

import numpy as np
import pytest

from harness import files, meshes, tools
from harness.case import ROLLER, Case, elastic, patch_history
from harness.coupled import fluid_calls
from harness.exact import assert_close
from release import stored

RELEASES = sorted(path.parent for path in stored.FOLDER.glob("*/runs"))
RUNS = [pytest.param(path, id=f"{release.name}-{path.name.split('.')[0]}",
                     marks=[pytest.mark.serial] * path.name.startswith("decomposed"))
        for release in RELEASES for path in sorted(release.glob("runs/*"))]
INTERFACES = [pytest.param((release, include), id=f"{release.name}-{kind}") for release in RELEASES
              for kind, include in [("binary", release), ("source", tools.ROOT / "include")]]
TOLERANCE = 1e-7
COUPLING_TOLERANCE = 1e-4
CORNER = dict.fromkeys(["left", "bottom", "back"], ROLLER)


def unpack(archive, folder):
    """The half-finished case, and the end of the release's unbroken run."""
    shutil.unpack_archive(archive, folder)
    return stored.solid_in(folder / "case"), Case(folder / "end")


def last_time(case):
    return case.times(stored.parts(case)[0])[-1]


def files_below(folder):
    found = [path.relative_to(folder) for path in folder.rglob("*") if path.is_file()]
    assert found
    return found


def field_names(end):
    return [f"{part}/{last_time(end)}/{path.name.removesuffix('.gz')}" for part in stored.parts(end)
            for path in files_below(end.folder / part / last_time(end))]


def assert_same_field(path, original, tolerance):
    patches = re.findall(rb"(\w+)\s*\{[^{}]*?\bvalue\s", files.contents(original))
    expected = {patch: files.read_field(original, patch)
                for patch in [None, *map(bytes.decode, patches)]}
    scale = max(np.abs(values).max(initial=0) for values in expected.values())
    for patch, values in expected.items():
        if values.size:
            assert_close(files.read_field(path, patch), values, tolerance, scale or 1)


def column_names(path):
    return [line for line in path.read_text().splitlines() if line.startswith("#")][-1].split()[1:]


def assert_same_columns(path, original):
    """New columns may follow the old ones."""
    names = column_names(original)
    assert column_names(path)[:len(names)] == names, path


def assert_same_history(path, original, is_kept, tolerance):
    """A column is measured against the largest component of its vector or tensor."""
    assert_same_columns(path, original)
    table, found = files.read_table(original), files.read_table(path)
    expected = table[is_kept(table[:, 0])]
    assert len(found) == len(expected), path
    stems = [name.rstrip("XYZxyz") for name in column_names(original)]
    stems = np.array(stems + stems[-1:] * (table.shape[1] - len(stems)))  # a probe has one name
    for columns in (np.flatnonzero(stems == stem) for stem in set(stems)):
        assert_close(found[:, columns], expected[:, columns], tolerance,
                     np.abs(table[:, columns]).max() or 1)


def assert_all_is_understood(case):
    assert "nothing reads" not in case.log


@pytest.mark.small
@pytest.mark.parametrize("archive", RUNS)
def test_a_stored_run_goes_on_to_the_release_s_result(archive, tmp_path):
    case, end = unpack(archive, tmp_path)
    start, calls = last_time(case), files.numbers((end.folder / stored.CALLS).read_bytes())
    tolerance = COUPLING_TOLERANCE if calls.size else TOLERANCE
    assert f"from the checkpoint of time {start}" in stored.run(case).log
    assert_all_is_understood(case)
    for name in field_names(end):
        assert_same_field(case.folder / name, end.folder / name, tolerance)
    for name in files_below(end.folder / "postProcessing"):
        later = name.parent.with_name(start) / name.name
        assert_same_history(case.folder / "postProcessing" / later,
                            end.folder / "postProcessing" / name,
                            lambda times: times > float(start), tolerance)
    # An accelerator that lost its history finds the same answer, but with more calls.
    found = fluid_calls(case.log)
    assert found.sum() <= calls[len(calls) - len(found):].sum()


@pytest.mark.parametrize("archive", RUNS)
def test_a_stored_time_is_post_processed(archive, tmp_path):
    case, end = unpack(archive, tmp_path)
    shutil.rmtree(case.folder / "postProcessing")
    stored.run(case, "-postProcess")
    for name in files_below(end.folder / "postProcessing"):
        assert_same_history(case.folder / "postProcessing" / name,
                            end.folder / "postProcessing" / name,
                            lambda times: times == float(last_time(case)), TOLERANCE)


@pytest.mark.parametrize("archive", RUNS)
def test_a_stored_case_runs_from_its_start(archive, tmp_path):
    """A better default may change the numbers, but not what is written."""
    case, end = unpack(archive, tmp_path)
    for folder in [*(tmp_path / "case").rglob(last_time(case)), case.folder / "postProcessing"]:
        shutil.rmtree(folder)
    assert_all_is_understood(stored.run(case))
    assert set(files_below(end.folder)) - set(files_below(case.folder)) == {stored.CALLS}
    for name in files_below(end.folder / "postProcessing"):
        assert_same_columns(*(side.folder / "postProcessing" / name for side in (case, end)))


@pytest.fixture(scope="module", params=INTERFACES)
def interface(request):
    """A release, and the headers to compile its C files with: its own, or today's."""
    return request.param


@pytest.fixture(scope="module")
def program(interface, tmp_path_factory):
    return stored.build_program(*interface, tmp_path_factory.mktemp("program"))


@pytest.fixture(scope="module")
def plugin(interface, tmp_path_factory):
    return stored.build_plugin(*interface, tmp_path_factory.mktemp("plugin"))


def cube(new_case, right="type solidTraction;", law=elastic(2000, 0.25), **options):
    return new_case(meshes.box((2, 2, 2)), {**CORNER, "right": right}, law=law,
                    properties="tolerance 1e-10;", functions=patch_history("right"), **options)


def test_a_program_loads_a_saved_solid(interface, program, tmp_path):
    """The bar was pulled to 5, goes to 6 and is rolled back, and is then relieved to 1."""
    stored.call(program, "save", tmp_path)
    strain = np.array([1, -0.25, -0.25]) / 2000 + np.array([1, -0.5, -0.5]) * (5 - 4) / 50
    for folder in interface[0] / "saved", tmp_path:
        _, found = stored.call(program, "load", folder)
        assert_close(found["loadedStress"], [5, 0, 0, 0, 0, 0] * 2, 1e-7)
        assert_close(found["keptForce"], [5, 0, 0], 1e-7)
        assert_close(found["furtherFlow"], [(6 - 4) / 50] * 2, 1e-7)
        assert_close(found["time"], 1, 1e-12)
        assert_close(found["centres"], [0.5, 0.5, 0.5, 1.5, 0.5, 0.5], 1e-12)
        assert_close(found["D"].reshape(-1, 3), found["centres"].reshape(-1, 3) * strain, 1e-7)
        # Across a single row of cells, the points' displacement is not exact.
        assert_close(found["pointD"][::3], found["points"][::3] * strain[0], 1e-7)


def test_a_program_starts_a_case(program, tmp_path):
    shutil.copytree(meshes.box((2, 2, 2)), tmp_path / "constant/polyMesh")
    log, _ = stored.call(program, "start", tmp_path)
    assert tools.run_program("solidFoam", "-version").stdout in log
    assert "linearElasticMisesPlastic" in log and log.count("[error]") == 1
    assert (tmp_path / "0/D").exists() and Case(tmp_path).times() == ["0"]


def test_a_program_runs_a_case_half_way(program, new_case):
    case = cube(new_case, 'type solidTraction; pressure expression "-t";', controls="endTime 4;")
    stored.call(program, "run", case.folder)
    assert case.times() == ["0", "1", "2"] and (case.folder / "report.html").exists()
    assert_close(case.history("solidForcesDisplacementsright_postProcess")[:, 0],
                 np.array([1, 2]) / 2000, 1e-7)


def test_a_program_drives_a_case(program, new_case):
    case = new_case(meshes.box((2, 1, 1)), CORNER, law=elastic(2000, 0.25))
    stored.call(program, "drive", case.folder)
    assert_close(case.field("D", "1", "right")[:, 0], 3 / 2000, 1e-6)


def test_a_program_couples_its_own_fluid(program, new_case):
    case = cube(new_case).write("constant/fsiProperties", "solidPatch right; tolerance 1e-7;")
    _, found = stored.call(program, "couple", case.folder)
    for motion in found["interface"], case.field("D", "1", "right")[:, 0]:
        assert_close(motion, 3 / (2000 + 500), 1e-6)


def test_a_plugin_s_law_keeps_its_state_under_a_plugin_s_load(plugin, new_case):
    """Under a steady stress, each step's strain makes up for the share that has faded."""
    case = cube(new_case, "type userPull; tension 5; ambient 2;",
                "type userAgeing; mu 300; K 700; ageing 0.4;",
                controls='libs ("libuser.so"); deltaT 0.5; endTime 1.5;')
    shutil.copy(plugin, case.folder)
    times = np.array([0.5, 1, 1.5])
    shares = np.where(times == 0.5, 1, 1 - np.exp(-0.5 / 2))
    compliance = 1 / (9 * 700) + np.cumsum(shares / (3 * 300 * (1 + 0.4 * times)))
    assert_close(case.run().history("solidForcesDisplacementsright")[:, 0], 3 * compliance, 1e-6)
    case.edit("constant/mechanicalProperties", "0.4", "-0.4").is_refused("cannot grow younger")


def test_a_plugin_s_finite_strain_law_in_simple_shear(plugin, new_case):
    case = new_case(meshes.box((2, 2, 2)), {'".*"': "type userShear; rate 0.1;"},
                    law="type userRubber; mu 300;", controls='libs ("libuser.so"); endTime 2;')
    shutil.copy(plugin, case.folder)
    assert_close(case.run().field("sigma"), 300 * np.array([0.2 ** 2, 0.2, 0, 0, 0, 0]), 1e-6)
