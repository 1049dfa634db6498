#!/usr/bin/python3
"""Compares the stress beside the hole with Kirsch's solution."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_set  # noqa: E402

TENSION = 1e6
RADIUS = 0.5

peak = read_last(CASE, "solidPointStress_peak")["XX"]
line = read_set(CASE, "lines", "ligament_sigma")
ratio = RADIUS / line["y"]
exact = TENSION * (1 + ratio**2 / 2 + 3 * ratio**4 / 2)

report = Report()
report.compare("peak stress on the hole (MPa)", peak / 1e6, 3 * TENSION / 1e6, 0.01)
report.compare_curve("sigma_xx along x = 0", line["sigma_xx"], exact, 0.01)

plot = Plot("Plate with a hole: stress along x = 0", "y (m)", r"$\sigma_{xx}$ (MPa)")
plot.exact(line["y"], exact / 1e6, "Kirsch")
plot.ours(line["y"], line["sigma_xx"] / 1e6)
plot.save(CASE)
report.finish()
