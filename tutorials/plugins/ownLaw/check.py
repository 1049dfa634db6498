#!/usr/bin/python3
"""Compares the pull on a bar of Arruda and Boyce's rubber with the closed form."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_history  # noqa: E402

MU, LOCKING_STRETCH, LENGTH, AREA = 0.4e6, 2.8, 0.01, 1e-4
COEFFICIENTS = [1 / 2, 1 / 20, 11 / 1050, 19 / 7000, 519 / 673750]

end = read_history(CASE, "solidForcesDisplacementsend")
stretch, nominal = 1 + end["dispX"] / LENGTH, end["forceX"] / AREA

invariant = stretch**2 + 2 / stretch
slope = MU * sum(i * c * (invariant / LOCKING_STRETCH**2)**(i - 1)
                 for i, c in enumerate(COEFFICIENTS, 1))
exact = 2 * slope * (stretch - stretch**-2)

report = Report()
report.compare("last stretch", stretch[-1], 5, 0.001)
report.compare("last nominal stress (MPa)", nominal[-1] / 1e6, exact[-1] / 1e6, 0.001)
report.compare_curve("  and at every stretch", nominal, exact, 0.001)

plot = Plot("A law of one's own: uniaxial tension", "stretch", "nominal stress (MPa)")
plot.exact(stretch, exact / 1e6, "closed form")
plot.ours(stretch, nominal / 1e6)
plot.save(CASE)
report.finish()
