#!/usr/bin/python3
"""Compares the tip of a shaken cantilever with beam theory."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

tip = read_history(CASE, "solidPointDisplacement_tip")
frequency, gain = tip["Time"], tip["Dy"] / 1e-4
fine = np.union1d(frequency, np.linspace(1, 90, 2000))
k = ((2 * np.pi * fine) ** 2 * 12 * 8000 / (200e9 * (1 + 0.04j) * 0.005 ** 2)) ** 0.25
exact = np.abs((np.cos(k) + np.cosh(k)) / (1 + np.cos(k) * np.cosh(k)))

report = Report()
report.compare("height of the first resonance", gain.max(), exact.max(), 0.01)
report.compare_curve("amplitude, 1 to 90 Hz", gain, np.interp(frequency, fine, exact), 0.01)

plot = Plot("Shaken cantilever", "frequency (Hz)", "motion of the tip, over the root's")
plot.exact(fine, exact, "beam theory")
plot.ours(frequency, gain)
plot.save(CASE)
report.finish()
