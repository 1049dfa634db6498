#!/usr/bin/python3
"""Compares the movement of the ventricle's apex with the finite elements of reference.py."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

# From reference.py: z of the apex in mm, at each kilopascal from 0 to 10.
APEX = {
    "inner": [-17, -17.890, -20.117, -21.945, -23.207, -24.126, -24.832, -25.399, -25.870,
              -26.269, -26.615],
    "outer": [-20, -20.684, -22.597, -24.168, -25.259, -26.062, -26.686, -27.191, -27.612,
              -27.971, -28.283],
}

report = Report()
plot = Plot("Ventricle: position of the apex", "pressure (kPa)", "z (mm)")
for side, z in APEX.items():
    apex = read_history(CASE, f"solidPointDisplacement_{side}Apex")
    ours, reference = apex["Dz"] * 1e3, np.interp(apex["Time"], np.arange(11), z) - z[0]
    report.compare(f"u_z of the {side} apex (mm)", ours[-1], z[-1] - z[0], 0.01)
    report.compare_curve("  and at every pressure", ours, reference, 0.01)
    plot.ours(apex["Time"], z[0] + ours, f"solidFoam, {side}")
plot.published(2 * list(range(11)), APEX["inner"] + APEX["outer"], "finite elements")
plot.save(CASE)
report.finish()
