"""The beam in FEniCSx: times fenicsx_program.py."""

import sys
from pathlib import Path

from beam import Beam
from measure import Measurement, execute, measure
from options import Options

# solidFoam sets these for itself in a serial run. They shorten Open MPI's start-up.
SERIAL_MPI = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": "self"}


def command(beam: Beam) -> list[str]:
    program = Path(__file__).resolve().with_name("fenicsx_program.py")
    return [sys.executable, str(program), str(beam.depth), str(beam.along), str(beam.across)]


def solve(beam: Beam, folder: Path, options: Options, smoothed: bool) -> tuple[Measurement, float]:
    """Smoothed aggregation takes fewer iterations than plain, but longer to set up."""
    environment = {**SERIAL_MPI, "XDG_CACHE_HOME": str(folder / "cache"),
                   "PETSC_OPTIONS": f"-pc_gamg_agg_nsmooths {int(smoothed)}"}
    execute(command(Beam(beam.depth, 20, 2)), folder, environment)  # compiles the forms
    measurement = measure(command(beam), folder, options.repeats, environment=environment)
    return measurement, float((folder / "deflection").read_text())
