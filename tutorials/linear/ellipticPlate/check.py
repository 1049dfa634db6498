#!/usr/bin/python3
"""Compares the von Mises stress with that of Demirdžić, Muzaferija and Perić (1997)."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_probes, read_set  # noqa: E402

ANGLES = [0.4, 38.2, 89.4]  # degrees, as the probes in system/controlDict
PUBLISHED_MPA = [1.29, 2.25, 3.53]  # read from a plot, hence the wide tolerance
LOAD = 1e6 * np.pi / 4 * (3.25 * 2.75 - 2 * 1)

stresses = read_probes(CASE, "published", "sigmaEq")[:, 0]
force = read_last(CASE, "solidForcesouter")["forceZ"]
circle = read_set(CASE, "lines", "circle_sigmaEq")

report = Report()
for angle, ours, published in zip(ANGLES, stresses, PUBLISHED_MPA, strict=True):
    report.compare(f"von Mises at {angle} degrees (MPa)", ours / 1e6, published, 0.05)
report.compare("force on the clamp (MN)", force / 1e6, LOAD / 1e6, 0.005)

plot = Plot("Elliptic plate: stress on r = 2.1 m at mid-height", "angle from the x axis (degrees)",
            "von Mises stress (MPa)")
plot.published(ANGLES, PUBLISHED_MPA, "Demirdžić et al. (1997)")
plot.ours(np.degrees(np.arctan2(circle["y"], circle["x"])), circle["sigmaEq"] / 1e6)
plot.save(CASE)
report.finish()
