"""Each function object, on a uniform stress whose every measure is known."""
import numpy as np
import pytest

from harness import meshes
from harness.case import probes
from harness.exact import assert_close, hooke, six
from harness.files import expressions, vector

pytestmark = pytest.mark.small
GRADIENT = 1e-4 * np.array([[2, 3, -1], [5, -6, 2], [1, 4, 3]])
STRESS = hooke(GRADIENT)
CENTRES = (np.mgrid[:4, :4, :4].reshape(3, -1).T[:, ::-1] + 0.5) / 4


@pytest.fixture
def measured(new_case):
    fixed = f"type linearSpatialDisplacement; a (0 0 0); b {vector(GRADIENT)};"

    def run(functions, **options):
        return new_case(meshes.box((4, 4, 4)), {'".*"': fixed}, functions=functions,
                        properties="tolerance 1e-10;", **options).run()
    return run


def test_histories(measured):
    case = measured("""
        p { type solidPointDisplacement; point (0.51 0.24 1); }
        q { type solidPointStress; point (0.5 0.5 0.5); }
        a { type solidForces; historyPatch top; CofR (2 0 -1); }
        b { type solidDisplacements; historyPatch top; }
        c { type solidForcesDisplacements; historyPatch top; }
        d { type solidStresses; historyPatch top; }
        e { type solidEnergies; }""")
    moved, mean = GRADIENT @ [0.5, 0.25, 1], GRADIENT @ [0.5, 1, 0.5]
    faces = (CENTRES * [1, 0, 1] + [0, 1, 0]) @ GRADIENT.T
    energy = np.sum(STRESS * GRADIENT) / 2
    for name, expected in {
        "solidPointDisplacement_p": [*moved, np.linalg.norm(moved)],
        "solidPointStress_q": six(STRESS),
        "solidForcestop": [*STRESS[1], STRESS[1, 1], *np.cross([-1.5, 1, 1.5], STRESS[1])],
        "solidDisplacementstop": [*faces.min(0), *faces.max(0), *mean],
        "solidStressestop": six(STRESS),
        "solidEnergies_e": [energy, 0, 2 * energy, 0],
    }.items():
        assert_close(case.history(name)[0], expected, 1e-8)
        heading = (case.folder / f"postProcessing/0/{name}.dat").read_text().splitlines()[0]
        assert heading.startswith("# Time ") and len(heading.split()) == 2 + len(expected)
    assert_close(case.displacement_of("top"), mean, 1e-8)
    assert_close(case.force_on("top"), STRESS[1], 1e-8)


def test_probes_and_lines(measured):
    places = np.array([[0.3, 0.6, 0.9], [0.5, 0.5, 0.5], [1, 0, 1]])
    case = measured(probes(*places, (3, 0, 0)) + """
        lines { type sets; fields (D sigmaEq);
                sets (diagonal { type uniform; start (0 0 0); end (2 2 2); nPoints 11; }); }""")
    assert_close(case.probed("D")[0, :3], places @ GRADIENT.T, 1e-8)
    assert np.isnan(case.probed("D")[0, 3]).all() and "outside the mesh" in case.log
    line = case.table("lines/1/diagonal_D.xy")
    assert_close(line[:, 0], np.sqrt(3) * np.linspace(0, 1, 6), 1e-12)
    assert_close(line[:, 4:], line[:, 1:4] @ GRADIENT.T, 1e-8)
    deviator = STRESS - np.trace(STRESS) / 3 * np.eye(3)
    assert_close(case.table("lines/1/diagonal_sigmaEq.xy")[:, 4],
                 np.sqrt(1.5 * np.sum(deviator ** 2)), 1e-8)


def test_derived_stresses(measured):
    case = measured("""a { type principalStresses; }
                       b { type transformStressToCylindrical; axis (0 0 2); origin (-1 0 0); }""")
    values, directions = np.linalg.eigh(STRESS)
    for name, value, direction in zip(("Min", "Mid", "Max"), values, directions.T):
        assert_close(case.field(f"sigma{name}"), value, 1e-8)
        assert_close(np.abs(case.field(f"sigma{name}Dir") @ direction), 1, 1e-8)
    turns = [meshes.rotation((0, 0, 1), np.degrees(np.arctan2(y, x + 1))) for x, y, _ in CENTRES]
    assert_close(case.field("sigma:Transformed"), [six(r.T @ STRESS @ r) for r in turns], 1e-8)


def test_error_norms(measured):
    exact = [f"{a}*x + {b}*y + {c}*z" for a, b, c in GRADIENT]
    case = measured(f"e {{ type errorNorms; D {expressions(exact[0] + ' + x', *exact[1:])};"
                    f" sigma {vector(2 * six(STRESS))}; }}")
    x, norms = CENTRES[:, 0], case.history("errorNorms_e")[0]
    assert_close(norms[:3], [x.mean(), np.sqrt(np.mean(x * x)), x.max()], 1e-8)
    assert_close(norms[4:], np.linalg.norm(STRESS) * np.array([1, 1, 1, 2]), 1e-8)


def test_schedules(measured):
    case = measured("""a { type solidEnergies; writeInterval 3; }
                       b { type solidEnergies; writeControl writeTime; }
                       c { type solidEnergies; timeStart 2; timeEnd 3; }
                       d { type solidEnergies; enabled no; }""",
                    controls="endTime 6; writeInterval 2;")
    for name, times in {"a": [3, 6], "b": [2, 4, 6], "c": [2, 3]}.items():
        assert list(case.table(f"0/solidEnergies_{name}.dat")[:, 0]) == times
    assert not (case.folder / "postProcessing/0/solidEnergies_d.dat").exists()
