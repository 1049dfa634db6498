#!/usr/bin/python3
"""Compares a cycle of kinematic hardening with the closed form."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Array, Plot, Report, read_history  # noqa: E402

E, YIELD, HARDENING, AMPLITUDE, LENGTH, AREA = 200e9, 250e6, 20e9, 0.005, 0.01, 1e-4


def first_loading(strain: Array) -> Array:
    """Returns the stress of the virgin material."""
    return np.minimum(E * strain, YIELD + (strain - YIELD / E) * E * HARDENING / (E + HARDENING))


end = read_history(CASE, "solidForcesDisplacementsend")
time, stress = end["Time"], end["forceX"] / AREA
strain = np.interp(time, [0, 1, 3, 5], [0, AMPLITUDE, -AMPLITUDE, AMPLITUDE])

# Masing's rule: after each reversal, the curve is that of first loading at twice the size.
peak = float(first_loading(np.array(AMPLITUDE)))
exact = np.select([time <= 1, time <= 3],
                  [first_loading(strain), peak - 2 * first_loading((AMPLITUDE - strain) / 2)],
                  2 * first_loading((AMPLITUDE + strain) / 2) - peak)

report = Report()
report.compare("last stress (MPa)", stress[-1] / 1e6, peak / 1e6, 0.001)
report.compare_curve("  and through the cycle", stress, exact, 0.001)

plot = Plot("A UMAT with kinematic hardening: one cycle", "strain (%)", "stress (MPa)")
plot.exact(strain * 100, exact / 1e6, "closed form")
plot.ours(end["dispX"] / LENGTH * 100, stress / 1e6)
plot.save(CASE)
report.finish()
