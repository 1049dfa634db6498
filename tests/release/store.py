"""Stores what a release writes, in a folder named by its version. See README.md.

Usage, in tests/: python3 -m release.store BUILD
"""
import shutil
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from harness import meshes, tools
from harness.case import (CLAMPED, STEEL, Case, elastic, fixed, heated, moving,
                          patch_history, porous, probes, touching)
from harness.coupled import Pair, fluid_calls

from . import stored

HARDENING = "E 200e9; nu 0.3; rho 8e9; values ((0 2e8) (0.1 2e9));"
PLASTIC = "type linearElasticMisesPlastic;" + HARDENING
FINITE_PLASTIC = "type neoHookeanElasticMisesPlastic;" + HARDENING
HEAVY = elastic(1e10, 0.3, 8e9)
VISCOUS = "type viscousHookeanElastic; EInfinity 1e10; nu 0.3; E (1e10); relaxationTimes (2);"
COHESION = "type linear; sigmaMax 1; tauMax 3; GIc 1e-3;"
ENERGIES = "energies { type solidEnergies; }"
GAUGES = ("tip { type solidPointDisplacement; point (1 1 1); }"
          "root { type solidPointStress; point (0 1 1); }"
          "a { type solidForces; historyPatch left; }"
          "b { type solidDisplacements; historyPatch right; }"
          "c { type solidStresses; historyPatch left; }" + probes((0.4, 0.6, 0.3)))


def create(folder, mesh, patches, properties="", controls="", **options):
    """It ends at 4, and is stored at 2."""
    return Case(folder).create(
        mesh, patches, properties="tolerance 1e-10;" + properties, **options,
        controls="startFrom latestTime; endTime 4; deltaT 0.5; writeControl runTime;"
                 "writeInterval 2; writePrecision 10;" + controls)


def bent(folder, mesh=None, functions=ENERGIES, **options):
    """The load peaks before the stored time, and then reverses."""
    load = 'type solidTraction; traction expression ("3e8*y*sin(t)" "0" "1e7*t");'
    return create(folder, mesh or meshes.distorted(meshes.box((3, 2, 2)), 1 / 3),
                  {"left": CLAMPED, "right": load}, functions=patch_history("right") + functions,
                  **options)


def explicit(folder, model):
    case = bent(folder, model=model, law=FINITE_PLASTIC.replace("8e9", "2e11"),
                functions="balance { type energyBalance; }")
    return case.start_moving("uniform (0 1e-4 0)")


def tetrahedra(folder):
    """Linear and static, so the checkpoint has only its method to hand on."""
    return bent(folder, meshes.tetrahedra(0.6), GAUGES, law=STEEL)


def decomposed(folder):
    return bent(folder, meshes.box((4, 2, 2)), law=PLASTIC, scheme="backward").decompose(2)


def contact(folder):
    """It slides out and part of the way back, so that friction remembers."""
    lid = moving((0.5, (0, -1e-4, 0)), (2, (3e-4, -1e-4, 0)), (4, (2.5e-4, -1e-4, 0)))
    return create(folder, meshes.stack((5, 2), (4, 2), span=(0.5, 1.3)),
                  {"base": CLAMPED, "lid": lid, **touching(entries="frictionCoeff 0.2;")},
                  functions=patch_history("shoe"))


def torn(folder):
    """Partly cracked and unloaded at the stored time, and pulled further only in the last step."""
    pull = ('type fixedDisplacement; displacement expression'
            ' ("(t < 1.6 ? 3e-4*t : t < 3.9 ? 1e-4*t : 8e-4)*y" "0" "0");')
    return create(folder, meshes.sheet((4, 4)), {"left": CLAMPED, "right": pull},
                  law=elastic(1e4, 0.2, 1), functions=patch_history("right"))


def consolidating(folder):
    law = porous(elastic(1e10, 0.3), "hydraulicConductivity 1e-7; waterSpecificWeight 1e4;")
    case = bent(folder, law=law, functions=probes((0.4, 0.6, 0.3), fields="p"))
    return case.diffuse("p", 0, {"right": fixed(0)}, "backward")


def beside_rubber(folder):
    """One material has a pore pressure, and the other its mean stress as an unknown."""
    case = bent(folder, meshes.box((4, 2, 2)), functions=GAUGES)
    case.fill({"rubber": elastic(1e10, 0.49),
               "soil": porous(elastic(1e10, 0.3), "hydraulicConductivity 1e-7;")})
    return case.diffuse("p", 0, {"right": fixed(0)}, "backward")


def conducting(folder):
    case = bent(folder, law=heated(STEEL), functions=probes((0.4, 0.6, 0.3), fields="T"))
    case.write("constant/thermalProperties", "thermal { k 500; C 1; }")
    return case.diffuse("T", 300, {"top": "type thermalConvection; alpha 1e3; Tinf 900;",
                                   "left": fixed(350)}, "backward")


def coupled(folder):
    Pair(folder).until(0.005).control("writeInterval 3;")
    for name in "Allrun", "README.md", "check.py":
        (folder / name).unlink()


RUNS = {
    "plastic": partial(bent, law=PLASTIC, functions=ENERGIES + GAUGES),
    "finitePlastic": partial(bent, law=FINITE_PLASTIC, model="segregated",
                             controls="writeFormat binary;"),
    "viscous": partial(bent, law=VISCOUS, controls="writeCompression on;"),
    "Newmark": partial(bent, law=HEAVY, scheme="Newmark"),
    "explicitGodunov": partial(explicit, model="explicitGodunov"),
    "explicitDisplacement": partial(explicit, model="explicitDisplacement"),
    "vertexCentred": partial(bent, law=PLASTIC, scheme="Newmark",
                             properties="controlVolumes vertexCentred;"),
    "tetrahedra": tetrahedra,
    "decomposed": decomposed,
    "contact": contact,
    "cohesiveZone": lambda folder: torn(folder).glue(COHESION),
    "solidCohesive": lambda folder: torn(folder).let_crack(COHESION),
    "porous": consolidating,
    "porousBesideRubber": beside_rubber,
    "heat": conducting,
    "coupled": coupled,
}


def run_half(folder, time):
    case = stored.solid_in(folder)
    controls = case.folder / "system/controlDict"
    text = controls.read_text()
    stored.run(case.append("system/controlDict", f"endTime {time};"))
    controls.write_text(text)
    for log in folder.rglob("log.*"):  # a fluid's log names the machine
        log.unlink()


def keep_end(whole, end):
    """Only what the test compares: the last time's fields, the histories and the fluid's calls."""
    for part in stored.parts(whole):
        last = Path(part, whole.times(part)[-1])
        shutil.copytree(whole.folder / last, end / last, ignore=shutil.ignore_patterns("uniform"))
    shutil.copytree(whole.folder / "postProcessing", end / "postProcessing")
    (end / stored.CALLS).write_text(" ".join(map(str, fluid_calls(whole.log))))


def pack(folder, archive):
    """With no dates, owners or paths of the machine that made it."""
    def anonymous(entry):
        entry.mtime, entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, 0, "", ""
        return entry
    for path in folder.rglob("*"):
        assert path.is_dir() or bytes(folder.parent) not in path.read_bytes(), path
    archive.parent.mkdir(exist_ok=True)
    with tarfile.open(archive, "w:xz") as tar:
        tar.add(folder, ".", filter=anonymous)


def store_run(name, scratch, release):
    folder, unbroken = scratch / name, scratch / f"{name}.unbroken"
    RUNS[name](folder / "case")
    whole = stored.run(stored.solid_in(shutil.copytree(folder / "case", unbroken)))
    run_half(folder / "case", whole.times(stored.parts(whole)[0])[1])
    keep_end(whole, folder / "end")
    pack(folder, release / "runs" / f"{name}.tar.xz")


def store_interface(build, scratch, release):
    cache = (build / "CMakeCache.txt").read_text()
    source = Path(cache.split("CMAKE_HOME_DIRECTORY:INTERNAL=")[1].splitlines()[0])
    shutil.copytree(source / "include/solidFoam", release / "solidFoam")
    program = stored.build_program(release, release, scratch)
    stored.call(program, "save", release / "saved")


def main(build):
    tools.BIN = build / "bin"
    release = stored.FOLDER / tools.run_program("solidFoam", "-version").stdout.split()[1]
    if (release / "runs").exists():
        sys.exit(f"{release} is stored already, and must not change")
    with tempfile.TemporaryDirectory() as scratch:
        meshes.cache = Path(scratch, "meshes")
        store_interface(build, Path(scratch), release)
        for name in RUNS:
            store_run(name, Path(scratch), release)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
