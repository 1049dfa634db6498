"""The crank's lowest natural frequencies: solidFoam, and CalculiX's C3D10 on the same cells."""

from functools import partial
from pathlib import Path

import numpy as np

import calculix
import foam_case
from beam import POISSON, YOUNG
from calculix import card
from comparison import OURS, Comparison, Outcome
from measure import SOLIDFOAM, execute, measure
from options import Options
from parts import DENSITY, PARTS, Mesh, Quadratic, make_mesh
from report import Report

PROGRAMS = [OURS, "calculix"]
N_MODES = 6


def shown(frequencies: list[float]) -> list[str]:
    """The geometry's numbers are millimetres."""
    return [" ".join(f"{1000 * frequency:.1f}" for frequency in frequencies)]


def solidfoam(mesh: Mesh, repeats: int, case: Path) -> Outcome:
    foam_case.write_system(case, "solidFoam", 1)
    foam_case.write(case, "constant/mechanicalProperties", "mechanical (steel { type linearElastic;"
                    f" E {YOUNG}; nu {POISSON}; rho {DENSITY}; }});")
    foam_case.write(case, "constant/solidProperties", f"analysis frequencies; nModes {N_MODES};")
    foam_case.write_displacement(case, {"held": "type fixedDisplacement;",
                                        '"free|loaded"': "type solidTraction;"})
    execute(["gmshToFoam", str(mesh.path)], case)
    measurement = measure([SOLIDFOAM], case, repeats)
    return measurement, shown(list(np.loadtxt(case / "postProcessing/0/frequencies.dat")[:, 1]))


def quadratic(mesh: Mesh, repeats: int, folder: Path) -> Outcome:
    """The first table of its .dat has each mode's eigenvalue, rad/s and Hz."""
    cards = [*Quadratic(mesh).cards, card("STEP"), card("FREQUENCY", [(N_MODES,)]),
             "*NODE FILE\nU\n*EL FILE\nS", card("END STEP")]
    measurement, _ = calculix.solve_for_vectors(cards, folder, repeats)
    rows = [line.split() for line in (folder / "job.dat").read_text().splitlines()]
    return measurement, shown([float(row[3]) for row in rows if row and row[0].isdigit()][:N_MODES])


def run(options: Options, folder: Path, report: Report) -> None:
    mesh = make_mesh("crank", PARTS["crank"].size / options.scale, folder)
    table = Comparison(report, folder, "Modes of the crank",
                       f"{len(mesh.cells):,} tetrahedra. Both programs write each mode's "
                       "displacement and stress.", ["Frequencies, Hz"])
    for program in options.chosen(PROGRAMS):
        if program == OURS:
            table.row(OURS, OURS, partial(solidfoam, mesh, options.repeats))
        else:
            table.row(program, "CalculiX, ARPACK and SPOOLES",
                      partial(quadratic, mesh, options.repeats))
