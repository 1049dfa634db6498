#!/usr/bin/python3
"""Compares the buckling factors of a square plate with thin plate theory."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

UNIT = np.pi ** 2 * 200e9 * 0.005 ** 2 / (12 * (1 - 0.3 ** 2)) / 1e6  # the factor for k = 1
modes = read_history(CASE, "bucklingFactors")
exact = UNIT * (modes["mode"] + 1 / modes["mode"]) ** 2

report = Report()
for mode, ours, theirs in zip(modes["mode"], modes["load_factor"], exact):
    report.compare(f"factor of mode {mode:.0f}", ours, theirs, 0.015)

plot = Plot("Square plate: buckling factors", "half waves along the load", "load factor")
waves = np.linspace(0.6, 3.2, 50)
plot.exact(waves, UNIT * (waves + 1 / waves) ** 2, "thin plate theory")
plot.ours(modes["mode"], modes["load_factor"])
plot.save(CASE)
report.finish()
