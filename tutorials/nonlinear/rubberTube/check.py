#!/usr/bin/python3
"""Compares an inflated rubber tube with Rivlin's solution."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Array, Plot, Report, read_history, read_set  # noqa: E402

MU, INNER, OUTER, STRETCH = 1.0, 10.0, 20.0, 1.5  # MPa and mm


def hoop_stretch(radius: Array) -> Array:
    """Returns the stretch at undeformed radii, which follows from the constant volume."""
    return np.asarray(np.sqrt(1 + (STRETCH**2 - 1) * (INNER / radius)**2))


def radial_stress(radius: Array) -> Array:
    """Returns the radial Cauchy stress at undeformed radii."""
    here, outside = hoop_stretch(radius), hoop_stretch(np.array(OUTER))
    return np.asarray(-MU * (np.log(here / outside) + (outside**-2 - here**-2) / 2))


bore = read_history(CASE, "solidPointDisplacement_bore")["Dx"][-1] * 1e3
wall = read_set(CASE, "lines", "wall_sigma")
r = wall["x"] * 1e3
radial = radial_stress(r)
hoop = radial + MU * (hoop_stretch(r)**2 - hoop_stretch(r)**-2)

report = Report()
report.compare("u_r at the bore (mm)", bore, (STRETCH - 1) * INNER, 0.01)
report.compare_curve("hoop stress through the wall", wall["sigma_yy"] / 1e6, hoop, 0.01)
report.compare_curve("radial stress through the wall", wall["sigma_xx"] / 1e6, radial, 0.01)

plot = Plot("Rubber tube: Cauchy stress in the wall", "undeformed radius (mm)", "stress (MPa)")
plot.exact(r, hoop, "Rivlin")
plot.exact(r, radial, "")
plot.ours(r, wall["sigma_yy"] / 1e6, "solidFoam, hoop")
plot.ours(r, wall["sigma_xx"] / 1e6, "solidFoam, radial")
plot.save(CASE)
report.finish()
