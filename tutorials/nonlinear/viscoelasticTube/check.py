#!/usr/bin/python3
"""Compares the creep of a viscoelastic tube with the exact solution."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Array, Plot, Report, read_history  # noqa: E402

INNER, OUTER, PRESSURE, RISE_TIME = 0.01, 0.02, 1e6, 1.0
E_LONG, E_BRANCH, NU, RELAXATION_TIME = 1e9, 2e9, 0.4, 1.0
BULK = E_LONG / (3 - 6 * NU)
MU_LONG, MU_BRANCH = E_LONG / (2 + 2 * NU), E_BRANCH / (2 + 2 * NU)


def creep(t: Array, long_term: float, branch: float) -> Array:
    """Returns the strain of a spring beside a Maxwell branch, under a stress that rises to 1."""
    instant = long_term + branch
    delay = RELAXATION_TIME * instant / long_term
    rise = np.minimum(t, RISE_TIME)
    lag = delay * (np.exp((rise - t) / delay) - np.exp(-t / delay))
    return np.asarray((rise / long_term - (1 / long_term - 1 / instant) * lag) / RISE_TIME)


def exact(t: Array) -> Array:
    """Returns the displacement of the bore."""
    scale = PRESSURE * INNER / (2 * (OUTER**2 - INNER**2))
    return scale * (INNER**2 * creep(t, BULK + MU_LONG / 3, MU_BRANCH / 3)
                    + OUTER**2 * creep(t, MU_LONG, MU_BRANCH))


bore = read_history(CASE, "solidPointDisplacement_bore")
time = bore["Time"]

report = Report()
report.compare("u_r at the bore, at 15 s (µm)", bore["Dx"][-1] * 1e6,
               float(exact(np.array(15.0))) * 1e6, 0.005)
report.compare_curve("  and at every time", bore["Dx"], exact(time), 0.005)

plot = Plot("Viscoelastic tube: creep of the bore", "time (s)", "$u_r$ (µm)")
plot.exact(time, exact(time) * 1e6, "exact")
plot.ours(time, bore["Dx"] * 1e6)
plot.save(CASE)
report.finish()
