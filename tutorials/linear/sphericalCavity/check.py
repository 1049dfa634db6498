#!/usr/bin/python3
"""Compares the stress beside the cavity with Southwell and Gough's solution."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Array, Plot, Report, read_last, read_set  # noqa: E402

RADIUS = 0.2
TENSION = 1e6
NU = 0.3


def axial_stress(r: Array) -> Array:
    """The exact sigma_zz in the plane of the equator."""
    ratio = RADIUS / r
    return TENSION * (1 + ((4 - 5 * NU) * ratio**3 + 9 * ratio**5) / (14 - 10 * NU))


peak = read_last(CASE, "solidPointStress_equator")["ZZ"]
line = read_set(CASE, "lines", "xAxis_sigma")
norms = read_last(CASE, "errorNorms_errors")
r = np.linspace(RADIUS, 1, 201)
exact = axial_stress(r)

report = Report()
report.compare("sigma_zz at the equator (MPa)", peak / 1e6, exact[0] / 1e6, 0.02)
report.compare_curve("sigma_zz along the x axis", line["sigma_zz"], axial_stress(line["x"]), 0.02)
report.compare_norm("displacement in all cells (rms)", norms, "D", 0.001)

plot = Plot("Spherical cavity: stress along the x axis", "x (m)", r"$\sigma_{zz}$ (MPa)")
plot.exact(r, exact / 1e6, "Southwell and Gough")
plot.ours(line["x"], line["sigma_zz"] / 1e6)
plot.save(CASE)
report.finish()
