"""Exact solutions for the steel of the tests, and a comparison."""
import numpy as np

E, NU, RHO = 200e9, 0.3, 8000
MU = E / (2 + 2 * NU)
LAMBDA = 2 * MU * NU / (1 - 2 * NU)


def hooke(gradient):
    return MU * (gradient + gradient.T) + LAMBDA * np.trace(gradient) * np.eye(3)


def six(tensor):
    return tensor[np.triu_indices(3)]


def beam_deflection(force, length, width, depth, nu=NU):
    """Of a cantilever's loaded end, by Timoshenko's beam theory."""
    shear_factor = 10 * (1 + nu) / (12 + 11 * nu)
    return force * length / (E * width * depth) * (4 * (length / depth) ** 2
                                                   + 2 * (1 + nu) / shear_factor)


def assert_close(found, expected, tolerance, scale=None):
    """The largest error, over the largest expected value or `scale`, is within the tolerance."""
    found, expected = np.asarray(found, float), np.asarray(expected, float)
    assert found.size > 0
    error = np.abs(found - expected).max() / (scale or np.abs(expected).max())
    with np.printoptions(threshold=20):
        assert error <= tolerance, f"error {error:.3g}: {found} is not {expected}"
