#!/usr/bin/python3
"""Compares the tip displacement of Cook's membrane with the published value."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_set  # noqa: E402

PUBLISHED_MM = 32.27

tip = read_last(CASE, "solidPointDisplacement_tip")["Dy"]
edge = read_set(CASE, "lines", "topEdge_D")

report = Report()
report.compare("u_y at (48, 60) (mm)", tip * 1e3, PUBLISHED_MM, 0.01)

plot = Plot("Cook's membrane: displacement of the top edge", "x (mm)", "$u_y$ (mm)")
plot.published([48], [PUBLISHED_MM], "published")
plot.ours(edge["x"] * 1e3, edge["D_y"] * 1e3)
plot.save(CASE)
report.finish()
