"""The same case, written in another way, has the same explicit solution."""
import numpy as np
import pytest
from pytest import approx

from harness import files, meshes
from harness.case import CLAMPED, ROLLER, elastic, traction
from harness.explicit import GODUNOV, SMOOTH, until


def listed(vectors):
    return f"nonuniform List<vector> {len(vectors)} ({' '.join(map(files.vector, vectors))})"


def difference(cases, name="sigmaEq"):
    first, second = (case.field(name) for case in cases)
    return np.abs(first - second).max() / np.abs(first).max()


@pytest.mark.parametrize("ranks", [1, 2])
def test_linear_displacement_of_a_patch_as_a_list(new_case, ranks):
    y, z = (a.ravel() for a in np.meshgrid((np.arange(4) + 0.5) / 4, (np.arange(3) + 0.5) / 3))
    values = [listed(1e-4 * np.column_stack([y + 2 * z, z, 0 * y])),
              'expression ("1e-4*(y + 2*z)" "1e-4*z" "0")']
    cases = [new_case(meshes.box((2, 4, 3)), {"left": CLAMPED, "right": "type fixedDisplacement;"
                                              f" displacement {value};"}, model=GODUNOV,
                      law=elastic(1, 0.3, 1), controls=until(0.5)).run(ranks=n, folders=False)
             for value, n in zip(values, [ranks, 1])]
    assert difference(cases) < 1e-9


def test_curved_initial_displacement_as_a_list(new_case):
    """Each cell starts with the sine's mean strain. Linear extrapolation would be 2% off."""
    x = (np.arange(16) + 0.5) / 16
    case = new_case(meshes.sheet((16, 1), **meshes.periodic("left", "right")),
                    {"top": ROLLER, "bottom": ROLLER}, model=GODUNOV, law=elastic(1, 0, 1),
                    controls=until(1e-6))
    case.start_displaced(listed(1e-3 * np.outer(np.sin(2 * np.pi * x), [1, 0, 0]))).run()
    exact = 32e-3 * np.sin(np.pi / 16) * np.cos(2 * np.pi * x)
    assert case.field("sigma")[:, 0] == approx(exact, abs=2e-3 * exact.max())


def test_turned_case_has_the_same_stress_without_a_limiter(new_case, explicit_model):
    def run(turn):
        return new_case(meshes.moved(meshes.sheet((6, 6)), lambda points: points @ turn.T),
                        {"left": CLAMPED, "right": traction(turn @ [1e-3, 1e-3, 0])},
                        model=explicit_model, law=elastic(1, 0.3, 1), controls=until(2),
                        properties=SMOOTH[explicit_model]).run()
    assert difference([run(meshes.rotation((0, 0, 1), angle)) for angle in (0, 30)]) < 1e-9
