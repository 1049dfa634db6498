#!/usr/bin/python3
"""Compares the bracket's deflection and surface stress with CalculiX on a much finer mesh."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_probes  # noqa: E402

GAUGES = [5.76, 15, 25, 35, 45]  # x, mm
REFERENCE = np.array([202.6, 131.9, 105.7, 81.7, 58.0])  # MPa

stress = read_probes(CASE, "gauges", "sigmaEq")[:, 0] / 1e6

report = Report()
report.compare("drop of the tip (mm)", -1e3 * read_last(CASE, "solidPointDisplacement_tip")["Dz"],
               1.7439, 0.01)
report.compare("von Mises in the bend (MPa)", stress[0], REFERENCE[0], 0.05)
report.compare_curve("von Mises along the arm", stress[1:], REFERENCE[1:], 0.02)

plot = Plot("Bracket: stress on the upper surface", "x (mm)", "von Mises stress (MPa)")
plot.published(GAUGES, REFERENCE, "CalculiX, 157,000 quadratic tetrahedra")
plot.ours(GAUGES, stress)
plot.save(CASE)
report.finish()
