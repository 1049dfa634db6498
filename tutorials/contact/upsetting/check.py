#!/usr/bin/python3
"""Compares the force on the die, and the barrelling, with CalculiX."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history, read_last  # noqa: E402

STROKES = np.array([1, 2, 3, 4, 5])  # mm, of each die
FORCES = np.array([246.9, 274.6, 306.3, 343.3, 389.1])  # kN
BULGE, CORNER = 2.813e-3, 0.460e-3  # m; the latter at a stroke of 4 mm
history = read_history(CASE, "solidForcessurface")
stroke, force = history["Time"] / 5, -history["forceY"] * np.pi / np.tan(np.radians(1)) / 1e3

report = Report()
report.compare_curve("force", np.interp(STROKES, stroke, force), FORCES, 0.01)
report.compare("bulge at the middle", read_last(CASE, "solidPointDisplacement_bulge")["Dx"],
               BULGE, 0.01)
report.compare("spread of the corner",
               read_history(CASE, "solidPointDisplacement_corner")["Dx"][19], CORNER, 0.2)

plot = Plot("Upsetting", "stroke of each die (mm)", "force (kN)")
plot.published(STROKES, FORCES, "CalculiX")
plot.ours(stroke, force)
plot.save(CASE)
report.finish()
