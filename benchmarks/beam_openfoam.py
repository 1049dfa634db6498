"""The beam in OpenFOAM's solidDisplacementFoam, for a fixed number of iterations."""

import re
import struct
from pathlib import Path
from statistics import fmean

import beam_solidfoam
import foam_case
from beam import DENSITY, POISSON, YOUNG, Beam
from measure import Measurement, RunFailed, measure
from options import Options

# With steadyState a time step is one iteration. The tolerances never stop the run early.
SOLUTION = """
solvers { D { solver GAMG; smoother GaussSeidel; tolerance 1e-12; relTol 0.9; } }
stressAnalysis { nCorrectors 1; D 1e-12; compactNormalStress yes; }
"""


def write_case(case: Path, beam: Beam, iterations: int) -> None:
    foam_case.write_system(case, "solidDisplacementFoam", iterations)
    foam_case.write(case, "system/fvSolution", SOLUTION)
    constants = "".join(f"{name} {{ type uniform; value {value}; }}\n"
                        for name, value in (("rho", DENSITY), ("E", YOUNG), ("nu", POISSON)))
    foam_case.write(case, "constant/mechanicalProperties", f"{constants}planeStress no;")
    foam_case.write(case, "constant/thermalProperties", "thermalStress no;")
    beam_solidfoam.write_loads(case, beam_solidfoam.ALIGNED, "fixedValue", "tractionDisplacement")
    beam_solidfoam.mesh(case, beam, beam_solidfoam.ALIGNED)


def tip_deflection(field: Path) -> float:
    """The mean over the tip's faces, from a binary field file."""
    data = field.read_bytes()
    found = re.search(rb"\btip\s*\{.*?\bvalue\s+nonuniform\s+List<vector>\s*(\d+)\s*\(", data,
                      re.DOTALL)
    if not found:
        raise RunFailed(f"{field} has no list of values on the tip")
    return fmean(struct.unpack_from(f"{3 * int(found[1])}d", data, found.end())[1::3])


def solve(beam: Beam, case: Path, options: Options) -> tuple[Measurement, float]:
    write_case(case, beam, options.iterations)
    measurement = measure(["solidDisplacementFoam"], case, options.repeats)
    return measurement, tip_deflection(case / str(options.iterations) / "D")
