#!/usr/bin/python3
"""Compares the load and the neck of a stretched bar with CalculiX."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

RADIUS_MM = 0.982 * 6.413
WEDGES_IN_A_TURN = np.pi / 0.01

# CalculiX 2.20 with 300 CAX8R elements, at every 0.5 mm of the end's displacement.
PULL_MM = np.arange(1, 15) / 2
LOAD_KN = np.array([64.23, 69.85, 73.52, 75.81, 77.08, 77.26, 75.22, 71.20, 65.88, 59.47, 51.90,
                    43.05, 32.92, 22.21])
NECK_MM = np.array([6.235, 6.174, 6.111, 6.045, 5.965, 5.823, 5.577, 5.264, 4.897, 4.480, 4.010,
                    3.481, 2.887, 2.244])

end = read_history(CASE, "solidForcesend")
pull, load = end["Time"], end["forceY"] * WEDGES_IN_A_TURN / 1e3
neck = RADIUS_MM + read_history(CASE, "solidPointDisplacement_neck")["Dx"] * 1e3

report = Report()
report.compare("peak load (kN)", load.max(), LOAD_KN.max(), 0.01)
firm = PULL_MM <= 6  # beyond this, CalculiX's own values depend on its mesh
report.compare_curve("load, up to 6 mm", np.interp(PULL_MM[firm], pull, load), LOAD_KN[firm], 0.01)
report.compare_curve("loss of radius, up to 6 mm",
                     RADIUS_MM - np.interp(PULL_MM[firm], pull, neck), RADIUS_MM - NECK_MM[firm],
                     0.02)
report.compare("load at 7 mm (kN)", load[-1], LOAD_KN[-1], 0.05)

plot = Plot("Necking bar: load and displacement", "displacement of each end (mm)", "load (kN)")
plot.published(PULL_MM, LOAD_KN, "CalculiX")
plot.ours(pull, load)
plot.save(CASE)
report.finish()
