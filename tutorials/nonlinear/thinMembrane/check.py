#!/usr/bin/python3
"""Compares the shape of an inflated rubber disc with membrane theory."""
import sys
from pathlib import Path

import numpy as np

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Array, Plot, Report, read_set  # noqa: E402

RADIUS, THICKNESS, MU, PRESSURE = 0.05, 1e-4, 1e6, 2400
LOAD = PRESSURE * RADIUS / (MU * THICKNESS)
STATIONS = np.linspace(0, 1, 201)  # undeformed radius; lengths are in units of RADIUS


def slopes(station: float, state: Array) -> Array:
    """Returns the derivatives of the radius, the height, and the radius times the tension."""
    radius, _, force = state
    hoop, tension = radius / station, force / radius
    along = hoop
    for _ in range(6):  # Newton's method, for the meridional stretch that gives this tension
        along -= ((along / hoop - (along * hoop)**-3 - tension)
                  / (1 / hoop + 3 * along**-4 * hoop**-3))
    sine = LOAD * radius / (2 * tension)
    widening = along * np.sqrt(1 - sine**2)
    return np.array([widening, -along * sine, (hoop / along - (along * hoop)**-3) * widening])


def shoot(pole_stretch: float) -> Array:
    """Integrates from the pole to the rim by the midpoint rule, and returns every state."""
    step = STATIONS[1]
    radius, tension = pole_stretch * step, 1 - pole_stretch**-6
    states = [np.zeros(3), np.array([radius, -LOAD * radius**2 / (4 * tension), radius * tension])]
    for station in STATIONS[1:-1]:
        middle = states[-1] + step / 2 * slopes(station, states[-1])
        states.append(states[-1] + step * slopes(station + step / 2, middle))
    return np.array(states)


def membrane() -> tuple[Array, Array]:
    """Returns the radii and heights in mm, for the stretch at the pole that holds the rim still."""
    stretch = 1.2
    for _ in range(20):
        states = shoot(stretch)
        miss = states[-1, 0] - 1
        if abs(miss) < 1e-9:
            return states[:, 0] * RADIUS * 1e3, (states[:, 1] - states[-1, 1]) * RADIUS * 1e3
        stretch -= miss * 1e-6 / (shoot(stretch + 1e-6)[-1, 0] - 1 - miss)
    sys.exit("FAILED: the membrane equations have no solution at this pressure")


r, height = membrane()
line = read_set(CASE, "lines", "midSurface_D")
x = line["x"] * 1e3
radial, rise = line["D_x"] * 1e3, line["D_y"] * 1e3

report = Report()
report.compare("height of the pole (mm)", rise[0], height[0], 0.01)
report.compare_curve("height, pole to rim", rise,
                     np.interp(line["x"] / RADIUS, STATIONS, height), 0.01)
report.compare_curve("radius, pole to rim", x + radial,
                     np.interp(line["x"] / RADIUS, STATIONS, r), 0.01)

plot = Plot("Thin membrane: the inflated shape", "radius (mm)", "height (mm)")
plot.exact(r, height, "membrane theory")
plot.ours(x + radial, rise)
plot.save(CASE)
report.finish()
