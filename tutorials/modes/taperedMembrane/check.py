#!/usr/bin/python3
"""Compares the natural frequencies of a tapered membrane with NAFEMS's."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

REFERENCE = np.array([44.623, 130.03, 162.70, 246.05, 379.90, 391.44])  # Hz
modes = read_history(CASE, "frequencies")

report = Report()
for mode, ours, theirs in zip(modes["mode"], modes["frequency_Hz"], REFERENCE):
    report.compare(f"mode {mode:.0f} (Hz)", ours, theirs, 0.005)

plot = Plot("Tapered membrane: natural frequencies", "mode", "frequency (Hz)")
plot.published(modes["mode"], REFERENCE, "NAFEMS")
plot.ours(modes["mode"], modes["frequency_Hz"])
plot.save(CASE)
report.finish()
