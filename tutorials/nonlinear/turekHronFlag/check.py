#!/usr/bin/python3
"""Compares the sag of Turek and Hron's flag with the published values of CSM1."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_set  # noqa: E402

PUBLISHED_X_MM, PUBLISHED_Y_MM = -7.1877, -66.102

tip = read_last(CASE, "solidPointDisplacement_tip")
line = read_set(CASE, "lines", "midLine_D")

report = Report()
report.compare("u_x at the tip (mm)", tip["Dx"] * 1e3, PUBLISHED_X_MM, 0.005)
report.compare("u_y at the tip (mm)", tip["Dy"] * 1e3, PUBLISHED_Y_MM, 0.005)

plot = Plot("Turek and Hron's flag: the deformed mid-line", "x (mm)", "y (mm)")
plot.published([600 + PUBLISHED_X_MM], [200 + PUBLISHED_Y_MM], "published")
plot.ours((line["x"] + line["D_x"]) * 1e3, (line["y"] + line["D_y"]) * 1e3)
plot.save(CASE)
report.finish()
