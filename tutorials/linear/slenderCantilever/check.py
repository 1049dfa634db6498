#!/usr/bin/python3
"""Compares the cantilever with Timoshenko and Goodier's solution."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Array, Plot, Report, read_last, read_set  # noqa: E402

LENGTH, DEPTH = 2.0, 0.1
LOAD = 1e5
E, NU = 200e9, 0.3
INERTIA = DEPTH**3 / 12


def deflection(x: Array) -> Array:
    """The exact u_y on the axis: bending, then shear."""
    shape: Array = (3 * LENGTH - x) * x**2 + (4 + 5 * NU) * DEPTH**2 * x / 4
    return LOAD / (6 * E * INERTIA) * shape


tip = read_last(CASE, "solidPointDisplacement_tip")["Dy"]
stress = read_last(CASE, "solidPointStress_root")["XX"]
norms = read_last(CASE, "errorNorms_errors")
axis = read_set(CASE, "lines", "axis_D")
x = np.linspace(0, LENGTH, 101)
exact = deflection(x)

report = Report()
report.compare("tip deflection (mm)", tip * 1e3, exact[-1] * 1e3, 0.01)
report.compare("peak stress (MPa)", stress / 1e6, LOAD * LENGTH * DEPTH / (2 * INERTIA) / 1e6, 0.01)
report.compare_norm("displacement in all cells (rms)", norms, "D", 0.01)
report.compare_norm("stress in all cells (rms)", norms, "sigma", 0.01)

plot = Plot("Slender cantilever: deflection of the axis", "x (m)", "$u_y$ (mm)")
plot.exact(x, exact * 1e3, "Timoshenko and Goodier")
plot.ours(axis["x"], axis["D_y"] * 1e3)
plot.save(CASE)
report.finish()
