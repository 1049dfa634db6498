#!/usr/bin/python3
"""Compares the peak stress with the target of NAFEMS benchmark LE1."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_set  # noqa: E402

TARGET_MPA = 92.7
LOAD = 10e6 * 3.25 * 0.1  # the pull, times the outer edge's area as seen along y

stress = read_last(CASE, "solidPointStress_pointD")["YY"]
force = read_last(CASE, "solidForcessymmetryY")["normalForce"]
line = read_set(CASE, "lines", "majorAxis_sigma")

report = Report()
report.compare("sigma_yy at (2, 0) (MPa)", stress / 1e6, TARGET_MPA, 0.01)
report.compare("force on the cut y = 0 (MN)", force / 1e6, LOAD / 1e6, 0.001)

plot = Plot("Elliptic membrane: stress along y = 0", "x (m)", r"$\sigma_{yy}$ (MPa)")
plot.published([2], [TARGET_MPA], "NAFEMS LE1")
plot.ours(line["x"], line["sigma_yy"] / 1e6)
plot.save(CASE)
report.finish()
