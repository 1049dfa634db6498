"""u = a sin(k₁x) sin(k₂y) sin(k₃z) with a = (2, 4, 6) µm and k = (4, 2, 1)π, in a 0.2 m cube."""
import numpy as np

from . import meshes
from .exact import LAMBDA, MU
from .files import expressions

A, K = 1e-6 * np.array([2, 4, 6]), np.pi * np.array([4, 2, 1])


def _wave(*cosines):
    return "*".join(f"{'cos' if i in cosines else 'sin'}({K[i]}*{'xyz'[i]})" for i in range(3))


def _body_force(i):
    crossed = "".join(f" - {(LAMBDA + MU) * A[j] * K[i] * K[j]}*{_wave(i, j)}"
                      for j in range(3) if j != i)
    return f"{A[i] * (MU * K @ K + (LAMBDA + MU) * K[i] ** 2)}*{_wave()}{crossed}"


def _slope(i, j):
    return f"{A[i] * K[j]}*{_wave(j)}"


def exact_stress(points):
    """By point, as 3 x 3."""
    sines, cosines = np.sin(K * points), np.cos(K * points)
    slopes = np.column_stack([K[j] * np.where(np.arange(3) == j, cosines, sines).prod(1)
                              for j in range(3)])
    gradients = A[:, None] * slopes[:, None, :]
    return (MU * (gradients + gradients.transpose(0, 2, 1))
            + LAMBDA * np.trace(gradients, axis1=1, axis2=2)[:, None, None] * np.eye(3))


def solve(new_case, mesh, variant="", functions=""):
    """`mesh` is a unit cube. The case has the history errorNorms_error."""
    swelling = " + ".join(_slope(i, i) for i in range(3))
    stress = expressions(*(
        f"{MU}*({_slope(i, j)} + {_slope(j, i)}) + {LAMBDA * (i == j)}*({swelling})"
        for i, j in zip(*np.triu_indices(3))))
    exact = expressions(*(f"{amplitude}*{_wave()}" for amplitude in A))
    return new_case(
        meshes.moved(mesh, lambda points: 0.2 * points),
        {'".*"': f"type fixedDisplacement; displacement {exact};"},
        properties=f"bodyForce {expressions(*map(_body_force, range(3)))}; {variant}",
        functions=f"error {{ type errorNorms; D {exact}; sigma {stress}; }} {functions}").run()
