"""Runs a stored case or program, alike when it is stored and when it is tested."""
import shutil
import subprocess
from pathlib import Path

import numpy as np

from harness import tools
from harness.case import Case
from harness.coupled import host_environment

FOLDER = Path(__file__).resolve().parent
CALLS = Path("fluidCalls")  # those of each step, in the unbroken run


def solid_in(folder):
    return Case(folder / "solid" if (folder / "solid").exists() else folder)


def parts(case):
    """The folders that hold the times."""
    return sorted(path.name for path in case.folder.glob("processor*")) or ["."]


def run(case, *options):
    """Unlike Case.run, it neither decomposes nor reconstructs, and lets a fluid find its host."""
    ranks = len(parts(case)) if len(parts(case)) > 1 else tools.default_ranks
    is_coupled = (case.folder / "constant/fsiProperties").exists()
    done = tools.run_program("solidFoam", "-case", case.folder, *options, ranks=ranks,
                             env=host_environment() if is_coupled else None)
    case.log = done.stdout
    assert done.returncode == 0, case.log[-3000:]
    return case


def compile_copy(source, include, output, *flags):
    """A copy, because the original would find the frozen headers beside it."""
    copy = shutil.copy(source, output.parent)
    tools.run_tool(output.parent, "cc", "-std=c11", "-Wall", "-Werror", f"-I{include}", copy,
                   "-o", output, *flags)
    return output


def build_program(release, include, folder):
    """Linked by the name that a program built with that release looks for."""
    library = tools.BIN.parent / "lib" / f"libsolidFoam.so.{release.name.split('.')[0]}"
    return compile_copy(release / "program.c", include, folder / "program", library,
                        f"-Wl,-rpath,{library.parent}")


def build_plugin(release, include, folder):
    return compile_copy(release / "plugin.c", include, folder / "libuser.so", "-shared", "-fPIC",
                        "-lm")


def call(program, command, folder):
    """What the program printed, and its results by name."""
    done = subprocess.run([program, command, folder], env=tools.solver_environment(), text=True,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, timeout=tools.TIME_LIMIT)
    assert done.returncode == 0, done.stdout[-3000:]
    rows = (line.split() for line in done.stdout.splitlines() if line.startswith("= "))
    return done.stdout, {row[1]: np.array(row[2:], float) for row in rows}
