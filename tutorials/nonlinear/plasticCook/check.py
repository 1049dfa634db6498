#!/usr/bin/python3
"""Compares the displacement of a plastic Cook's membrane with the published range."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

LOW_MM, HIGH_MM = 6.9, 7.1
SHEAR_PER_STEP = 312.5 / 30  # kPa

tip = read_history(CASE, "solidPointDisplacement_tip")

report = Report()
report.compare("u_y at (48, 60) (mm)", tip["Dy"][-1] * 1e3, (HIGH_MM + LOW_MM) / 2,
               (HIGH_MM - LOW_MM) / (HIGH_MM + LOW_MM))

plot = Plot("Plastic Cook's membrane: load and displacement", "$u_y$ at (48, 60) (mm)",
            "shear (kPa)")
plot.published([LOW_MM, HIGH_MM], [312.5, 312.5], "published range")
plot.ours(tip["Dy"] * 1e3, tip["Time"] * SHEAR_PER_STEP)
plot.save(CASE)
report.finish()
