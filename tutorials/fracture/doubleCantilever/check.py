#!/usr/bin/python3
"""Compares the load with corrected beam theory, and the work lost with the fracture energy."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_cells, read_history  # noqa: E402

TOUGHNESS, WIDTH, DEPTH, FIRST_CRACK, FACE = 500, 0.01, 0.002, 0.04, 0.0004
RIGIDITY, ROOT = 200e9 * WIDTH * DEPTH ** 3 / 12, 0.67 * DEPTH  # the root turns as if this longer
MOMENT = np.sqrt(TOUGHNESS * WIDTH * RIGIDITY)  # at the tip of a growing crack
history = read_history(CASE, "solidForcesDisplacementsupper")
lift, load = np.append(0, history["dispY"]), np.append(0, history["forceY"])
theory = np.minimum(3 * RIGIDITY * lift / (FIRST_CRACK + ROOT) ** 3,
                    np.sqrt(MOMENT ** 3 / (3 * RIGIDITY * np.maximum(lift, 1e-12))))
# Of both arms: the work done, less what unloading would give back.
lost = np.append(0, np.cumsum(np.diff(lift) * (load[1:] + load[:-1]))) - lift * load


def cracked_area(time: int, only_broken: bool = False) -> float:
    """Each face shows in two cells."""
    damage = read_cells(CASE, str(time), "crackDamage")
    return float(((damage >= 1) if only_broken else damage).sum()) / 2 * FACE * WIDTH


report = Report()
report.compare_curve("load", load, theory, 0.05)
for time in 20, 35, 50:
    report.compare(f"load for the crack of step {time}", load[time],
                   MOMENT / (FIRST_CRACK + cracked_area(time) / WIDTH + ROOT), 0.05)
report.compare("work lost", lost[50], TOUGHNESS * cracked_area(50), 0.02)
report.compare("work lost from step 20", lost[50] - lost[20],
               TOUGHNESS * (cracked_area(50, True) - cracked_area(20, True)), 0.02)

plot = Plot("Double cantilever", "lift of each arm (mm)", "load (N)")
plot.exact(1e3 * lift, theory, "corrected beam theory")
plot.ours(1e3 * lift, load)
plot.save(CASE)
report.finish()
