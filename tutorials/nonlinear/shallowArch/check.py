#!/usr/bin/python3
"""Compares the path of an arch that snaps through with the theory of shallow arches."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

RISE, DEPTH = 0.006, 0.004
drop = -read_history(CASE, "solidPointDisplacement_crown")["Dy"]
load = read_history(CASE, "loadFactor")["factor"]  # kPa
height = RISE - drop
exact = np.pi ** 4 * 200e6 * (DEPTH ** 3 * drop / 12
                              + DEPTH * height * (RISE ** 2 - height ** 2) / 4)

report = Report()
report.compare("load at the snap (kPa)", load[height > 0].max(), exact[height > 0].max(), 0.01)
report.compare_curve("load, along the path", load, exact, 0.01)
report.at_most("twice the rise, over the last drop", 2 * RISE / drop[-1], 1)

plot = Plot("Shallow arch: snap-through", "drop of the crown (mm)", "peak of the load (kPa)")
plot.exact(1e3 * drop, exact, "shallow arch theory")
plot.ours(1e3 * drop, load)
plot.save(CASE)
report.finish()
