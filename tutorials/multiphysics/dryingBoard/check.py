#!/usr/bin/python3
"""Compares the moisture content with Crank's series, and the stress with that of a flat board."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_set  # noqa: E402

HALF_THICKNESS, DIFFUSIVITY, TRANSFER = 0.0125, 1e-9, 4e-7
GREEN, DRY, MODULUS, SWELLING = 0.28, 0.12, 0.5e9, 0.27
BIOT = TRANSFER * HALF_THICKNESS / DIFFUSIVITY

# The roots of b tan b = Bi.
roots = np.pi * np.arange(50) + 0.5
for _ in range(100):
    roots = np.pi * np.arange(50) + np.arctan2(BIOT, roots)

report = Report()
plot = Plot("A drying board", "distance from the core (mm)", "moisture content (%)")
for hours in 6, 12, 24:
    content = read_set(CASE, "lines", "depth_M", str(3600 * hours))
    stress = read_set(CASE, "lines", "depth_sigma", str(3600 * hours))
    decay = np.exp(-roots ** 2 * DIFFUSIVITY * 3600 * hours / HALF_THICKNESS ** 2)
    modes = (GREEN - DRY) * 2 * BIOT * decay / ((roots ** 2 + BIOT ** 2 + BIOT) * np.cos(roots))
    excess = np.cos(np.outer(content["y"] / HALF_THICKNESS, roots)) @ modes
    mean = np.sin(roots) / roots @ modes
    report.compare_curve(f"loss of moisture at {hours} h", GREEN - content["M"],
                         GREEN - DRY - excess, 0.01)
    report.compare_curve(f"stress at {hours} h", stress["sigma_xx"],
                         MODULUS * SWELLING * (mean - excess), 0.01)
    plot.exact(1e3 * content["y"], 100 * (DRY + excess), "Crank" if hours == 6 else "")
    plot.ours(1e3 * content["y"], 100 * content["M"], f"{hours} h")
plot.save(CASE)
report.finish()
