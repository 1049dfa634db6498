"""Runs our programs and OpenFOAM's."""
import os
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("SOLIDFOAM_BUILD", ROOT / "build")).resolve() / "bin"
PEER_CASES = ROOT.parent / "shared" / "peer-cases"

TIME_LIMIT = float(os.environ.get("SOLIDFOAM_TIME_LIMIT", 3600))  # s; against hangs

default_ranks = 1
default_folders = False
# Launchers that end together would remove a shared temporary folder under each other.
_scratch = tempfile.TemporaryDirectory()


def header(class_name, name):
    return f"FoamFile {{ version 2.0; format ascii; class {class_name}; object {name}; }}\n"


def run_tool(folder, *command):
    """Runs a host tool that must succeed, and returns what it printed."""
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "PWD": str(folder)}
    done = subprocess.run(command, cwd=folder, env=environment, text=True, errors="replace",
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=900)
    assert done.returncode == 0, done.stdout[-3000:]
    return done.stdout


def launcher(ranks):
    if ranks == 1:
        return []
    return ["mpirun", "--quiet", "--oversubscribe", "--bind-to", "none", "-np", str(ranks),
            *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]


def solver_environment():
    """No OpenFOAM, and an Open MPI that starts and stops quickly on a crowded machine."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("WM_", "FOAM_"))}
    return {**kept, "OMPI_MCA_mpi_yield_when_idle": "1", "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "self,vader", "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
            "OMPI_MCA_odls_base_sigkill_timeout": "0", "OMPI_MCA_ess_singleton_isolated": "1",
            "OMPI_MCA_orte_tmpdir_base": _scratch.name, "HWLOC_PLUGINS_PATH": _scratch.name}


def run_program(name, *arguments, ranks=1, env=None, **options):
    command = [*launcher(ranks), str(BIN / name), *map(str, arguments)]
    return subprocess.run(command + ["-parallel"] * (ranks > 1), env=env or solver_environment(),
                          text=True, errors="replace", stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=TIME_LIMIT,
                          **options)
