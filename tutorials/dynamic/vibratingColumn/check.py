#!/usr/bin/python3
"""Compares the swing of a suddenly loaded column with published values and CalculiX."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

PEAK_M, PEAK_TIME = 2.80, 0.318  # published

# CalculiX 2.20, at every 0.025 s.
TIMES = np.arange(1, 17) * 0.025
HISTORY_M = np.array([0.110, 0.305, 0.549, 0.815, 1.053, 1.329, 1.652, 2.001, 2.305, 2.532, 2.682,
                      2.769, 2.797, 2.743, 2.629, 2.451])

tip = read_history(CASE, "solidPointDisplacement_tip")
time, distance = tip["Time"], np.sqrt(tip["Dx"]**2 + tip["Dy"]**2 + tip["Dz"]**2)

# A parabola through the three highest samples finds the peak between steps.
top = np.argsort(distance)[-3:]
parabola = np.polyfit(time[top], distance[top], 2)
peak_time = -parabola[1] / (2 * parabola[0])

report = Report()
report.compare("peak displacement (m)", float(np.polyval(parabola, peak_time)), PEAK_M, 0.01)
report.compare("time of the peak (s)", peak_time, PEAK_TIME, 0.02)
report.compare_curve("history, against CalculiX", np.interp(TIMES, time, distance), HISTORY_M, 0.02)

plot = Plot("Vibrating column: displacement of the top's centre", "time (s)", "|u| (m)")
plot.exact(TIMES, HISTORY_M, "CalculiX")
plot.ours(time[::4], distance[::4])
plot.published([PEAK_TIME], [PEAK_M], "published peak")
plot.save(CASE)
report.finish()
