#!/usr/bin/python3
"""Compares the displacement of a neo-Hookean Cook's membrane with the published value."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_set  # noqa: E402

PUBLISHED_MM = 14.74

tip = read_last(CASE, "solidPointDisplacement_tip")["Dy"]
line = read_set(CASE, "lines", "midLine_D")

report = Report()
report.compare("u_y at (48, 52) (mm)", tip * 1e3, PUBLISHED_MM, 0.005)

plot = Plot("Neo-Hookean Cook's membrane: displacement of the mid-line", "x (mm)", "$u_y$ (mm)")
plot.published([48], [PUBLISHED_MM], "published")
plot.ours(line["x"] * 1e3, line["D_y"] * 1e3)
plot.save(CASE)
report.finish()
