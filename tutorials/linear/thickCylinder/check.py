#!/usr/bin/python3
"""Compares the cylinder with Lamé's solution."""
import sys
from pathlib import Path

CASE = Path(__file__).resolve().parent
sys.path.insert(0, str(CASE.parents[1] / "tools"))
from checking import Plot, Report, read_last, read_set  # noqa: E402

INNER, OUTER, LENGTH = 7.0, 18.625, 1.0
PRESSURE = 10e6
E, NU = 10e9, 0.3

# The radial and hoop stresses are MEAN * (1 -+ OUTER^2 / r^2).
MEAN = PRESSURE * INNER**2 / (OUTER**2 - INNER**2)
BORE_HOOP = MEAN * (1 + (OUTER / INNER) ** 2)
BORE_DISPLACEMENT = INNER * (BORE_HOOP + NU * PRESSURE) / E

stress = read_last(CASE, "solidPointStress_boreStress")["YY"]
displacement = read_last(CASE, "solidPointDisplacement_boreDisplacement")["Dx"]
force = read_last(CASE, "solidForcesbottom")["normalForce"]
line = read_set(CASE, "lines", "wall_sigma")
r = line["x"]
radial, hoop = MEAN * (1 - (OUTER / r) ** 2), MEAN * (1 + (OUTER / r) ** 2)

report = Report()
report.compare("hoop stress at the bore (MPa)", stress / 1e6, BORE_HOOP / 1e6, 0.01)
report.compare("displacement of the bore (mm)", displacement * 1e3, BORE_DISPLACEMENT * 1e3, 0.01)
report.compare("force on the cut y = 0 (MN)", force / 1e6, PRESSURE * INNER * LENGTH / 1e6, 0.001)
report.compare_curve("radial stress through the wall", line["sigma_xx"], radial, 0.01)
report.compare_curve("hoop stress through the wall", line["sigma_yy"], hoop, 0.01)

plot = Plot("Thick cylinder: stress through the wall", "r (m)", "stress (MPa)")
plot.exact(r, hoop / 1e6, "Lamé")
plot.exact(r, radial / 1e6, "")
plot.ours(r, line["sigma_yy"] / 1e6, "solidFoam, hoop")
plot.ours(r, line["sigma_xx"] / 1e6, "solidFoam, radial")
plot.save(CASE)
report.finish()
