"""A case folder that a test writes, runs and reads."""
import hashlib
import re
import shutil
import stat

from . import files, meshes, tools

STEEL = "type linearElastic; E 200e9; nu 0.3; rho 8000;"
BAR = "type linearElastic; E 1; nu 0; rho 1;"  # its waves have a speed of 1
CLAMPED = "type fixedDisplacement; value uniform (0 0 0);"
ROLLER = "type solidSymmetry;"
FREE = "type solidTraction;"

# What OpenFOAM's tools have made of each mesh, since they are slow to start.
_geometries, _zones = {}, {}


def traction(value):
    return f"type solidTraction; traction uniform {files.vector(value)};"


def moving(*rows, kind="fixedDisplacement"):
    """From rest, through rows of a time and a displacement."""
    table = " ".join(f"({time} {files.vector(value)})" for time, value in [(0, (0, 0, 0)), *rows])
    return f"type {kind}; displacement table ({table});"


def pressed(pressure):
    return f"type solidTraction; pressure {pressure};"


def touching(master="anvil", slave="shoe", entries=""):
    return {master: f"type solidContact; master yes; shadowPatch {slave}; {entries}",
            slave: f"type solidContact; master no; shadowPatch {master};"}


def elastic(young, nu, rho=1000):
    return f"type linearElastic; E {young}; nu {nu}; rho {rho};"


def heated(law, alpha=1e-5, reference=300):
    """The law's density moves to the wrapper, as in porous()."""
    return _wrapped(f"type thermoMechanicalLaw; alpha {alpha}; T0 {reference}; mechanicalLaw", law)


def moist(law, beta=0.2, reference=0.3, entries="diffusivity 1;"):
    return _wrapped(f"type hygroMechanicalLaw; swellingCoeff {beta}; M0 {reference}; {entries}"
                    " mechanicalLaw", law)


def porous(law, entries):
    return _wrapped(f"type poroMechanicalLaw; {entries} effectiveStressMechanicalLaw", law)


def _wrapped(opening, law):
    density = re.search(r"rho [^;]*;|$", law)[0]
    return f"{density} {opening} {{ {law.replace(density, '') if density else law} }}"


def fixed(value):
    return f"type fixedValue; value uniform {value};"


def probes(*positions, fields="D sigma"):
    places = " ".join(map(files.vector, positions))
    return f"probes {{ type probes; fields ({fields}); probeLocations ({places}); }}"


def patch_history(patch):
    return f"on_{patch} {{ type solidForcesDisplacements; historyPatch {patch}; }}"


class Case:
    def __init__(self, folder):
        self.folder = folder
        self.mesh = folder / "constant" / "polyMesh"
        self.log, self.status = "", None

    def create(self, mesh, patches, model="blockCoupled", law=STEEL, plane_stress=False,
               properties="", controls="", functions="", scheme="steadyState"):
        """Ordinary patches that `patches` does not name are free."""
        shutil.copytree(mesh, self.mesh, ignore=shutil.ignore_patterns("sets"))
        self.write("system/fvSolution", "")
        self.write("system/fvSchemes",
                   f"d2dt2Schemes {{ default {scheme}; }} {meshes.SYSTEM['fvSchemes']}")
        self.write("system/controlDict", "startFrom startTime;\nstartTime 0;\nendTime 1;\ndeltaT 1;"
                   "\nwriteControl timeStep;\nwriteInterval 1;\nwritePrecision 17;\n"
                   f"{controls}\nfunctions\n{{\n{functions}\n}}\n")
        self.write("constant/solidProperties", f"solidModel {model};\n{properties}\n")
        self.write("constant/mechanicalProperties",
                   f"planeStress {'yes' if plane_stress else 'no'};\n"
                   f"mechanical\n(\nmaterial\n{{\n{law}\n}}\n);\n")
        self.write_displacement(patches)
        return self

    def copy_of(self, source):
        shutil.copytree(source, self.folder)
        for path in [self.folder, *self.folder.rglob("*")]:
            path.chmod(path.stat().st_mode | stat.S_IWUSR)
        return self

    def write_displacement(self, patches, name="D"):
        entries = "\n".join(f"{patch} {{ value uniform (0 0 0); {text} }}"
                            for patch, text in {'".*"': FREE, **patches}.items())
        self.write(f"0/{name}", "dimensions [0 1 0 0 0 0 0];\ninternalField uniform (0 0 0);\n"
                   'boundaryField\n{\n#includeEtc "caseDicts/setConstraintTypes"\n'
                   f"{entries}\n}}\n", "volVectorField")

    def fill(self, laws, ends=None, axis=0, plane_stress=False):
        """Several materials. `ends` gives each one's range along an axis, by default in halves."""
        def corner(value, far):
            return files.vector([value if i == axis else far for i in range(3)])
        self.write("system/topoSetDict", "actions (" + "".join(
            f"{{ name {name}; type cellZoneSet; action new; source boxToCell;"
            f" box {corner(low, -1e9)} {corner(high, 1e9)}; }}"
            for name, (low, high) in (ends or dict(zip(laws, [(0, 0.5), (0.5, 1)]))).items())
            + ");")
        self._make_zones()
        return self.write("constant/mechanicalProperties",
                          f"planeStress {'yes' if plane_stress else 'no'};\nmechanical (\n"
                          + "".join(f"{name} {{ {law} }}\n" for name, law in laws.items()) + ");")

    def glue(self, law, x=0.5):
        """Makes the faces at that x a cohesive zone."""
        self.write("system/topoSetDict", "actions ({ name glue; type faceSet; action new;"
                   f" source boxToFace; box ({x - 1e-6} -9 -9) ({x + 1e-6} 9 9); }}"
                   "{ name glue; type faceZoneSet; action new; source setToFaceZone;"
                   " faceSet glue; });")
        self._make_zones()
        return self.append("constant/solidProperties", f"cohesiveZones {{ glue {{ {law} }} }}")

    def let_crack(self, law):
        """Anywhere, through an empty patch."""
        text = (self.mesh / "boundary").read_text()
        count, end = re.search(r"\n(\d+)\n\(", text), text.rindex(")")
        last = sum(int(re.findall(rf"{key} +(\d+)", text)[-1]) for key in ("startFace", "nFaces"))
        (self.mesh / "boundary").write_text(
            f"{text[:count.start(1)]}{int(count[1]) + 1}{text[count.end(1):end]}"
            f"crack {{ type cohesive; nFaces 0; startFace {last}; }}\n)\n")
        return self.append("0/D", "boundaryField { crack { type solidCohesive;"
                           f" value uniform (0 0 0); cohesiveZoneModel {{ {law} }} }} }}")

    def write_scalar(self, name, value, patches=None, time="0"):
        """Patches that are not named are closed."""
        entries = "\n".join(f"{patch} {{ value uniform 0; {text} }}" for patch, text in
                            {'".*"': "type zeroGradient;", **(patches or {})}.items())
        text = f"internalField {value};\nboundaryField\n{{\n"
        units = {"T": "0 0 0 1", "k": "1 1 -3 -1", "M": "0 0 0 0"}.get(name, "1 -1 -2 0")
        return self.write(f"{time}/{name}", f"dimensions [{units} 0 0 0];\n{text}"
                          f'#includeEtc "caseDicts/setConstraintTypes"\n{entries}\n}}\n',
                          "volScalarField")

    def diffuse(self, name, start, patches, scheme):
        self.append("system/fvSchemes", f"ddtSchemes {{ default {scheme}; }}")
        return self.write_scalar(name, f"uniform {start}", patches)

    def start_moving(self, value):
        return self.write("0/U", f"dimensions [0 1 -1 0 0 0 0]; internalField {value};"
                          'boundaryField { ".*" { type zeroGradient; }\n'
                          '#includeEtc "caseDicts/setConstraintTypes"\n}', "volVectorField")

    def start_displaced(self, value):
        return self.edit("0/D", "internalField uniform (0 0 0)", f"internalField {value}")

    def write(self, name, text, class_name="dictionary"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(tools.header(class_name, path.name) + text)
        return self

    def append(self, name, text):
        """Later entries replace earlier ones, and dictionaries merge."""
        with (self.folder / name).open("a") as file:
            file.write(f"\n{text}\n")
        return self

    def edit(self, name, old, new):
        text = (self.folder / name).read_text()
        assert old in text
        (self.folder / name).write_text(text.replace(old, new))
        return self

    def tool(self, *command):
        return tools.run_tool(self.folder, *command)

    def decompose(self, ranks):
        split = {4: "2 2 1", 6: "3 2 1"}.get(ranks, f"{ranks} 1 1")
        self.write("system/decomposeParDict", f"numberOfSubdomains {ranks}; method hierarchical;"
                   f" coeffs {{ n ({split}); delta 0.001; order xyz; }}")
        self.tool("decomposePar", "-force")
        return self

    def run(self, *options, status=0, ranks=None, folders=None, program="solidFoam"):
        """`ranks` and `folders` default to the options of the test run. `status` may be a tuple."""
        ranks = ranks or tools.default_ranks
        folders = ranks > 1 and (tools.default_folders and status != 1 if folders is None
                                 else folders)
        if folders and not (self.folder / "processor0").exists():
            self.decompose(ranks)
        done = tools.run_program(program, "-case", self.folder, *options, ranks=ranks)
        self.log, self.status = done.stdout, done.returncode
        assert self.status in (status if isinstance(status, tuple) else [status]), self.log[-3000:]
        if folders and len(self.times("processor0")) > 1:
            self.tool("reconstructPar")
        return self

    def is_refused(self, pattern, *options):
        """Asserts status 1, one message that matches, and no change to the case."""
        before = sorted(self.folder.rglob("*"))
        self.run(*options, status=1)
        assert self.log.count("Error: ") == 1, self.log
        assert re.search(pattern, self.log[self.log.index("Error: "):]), self.log
        assert sorted(self.folder.rglob("*")) == before

    def estimate(self):
        return float(re.search(r"^Estimated error: ([\d.]+)%", self.log, re.M)[1]) / 100

    def method(self):
        """The last that the log names."""
        return re.findall(r"^Method: +(\w+)", self.log, re.M)[-1]

    def times(self, below="."):
        names = (path.name for path in (self.folder / below).iterdir())
        return sorted((name for name in names if re.fullmatch(r"-?\d[\d.e+-]*", name)), key=float)

    def field(self, name, time=None, patch=None):
        return files.read_field(self.folder / (time or self.times()[-1]) / name, patch)

    def geometry(self):
        """The cells' centres and volumes, by OpenFOAM."""
        key = self._fingerprint()
        if key not in _geometries:
            self.tool("postProcess", "-time", "0", "-funcs", "(writeCellCentres writeCellVolumes)")
            _geometries[key] = self.field("C", "0"), self.field("V", "0")
        return tuple(values.copy() for values in _geometries[key])

    def _fingerprint(self):
        return hashlib.sha1(b"".join(path.read_bytes() for path in sorted(self.mesh.iterdir())
                                     if path.is_file())).digest()

    def _make_zones(self):
        key = self._fingerprint(), (self.folder / "system/topoSetDict").read_text()
        if key not in _zones:
            self.tool("topoSet")
            shutil.rmtree(self.mesh / "sets")
            _zones[key] = {path.name: path.read_bytes() for path in self.mesh.glob("*Zones")}
        for name, content in _zones[key].items():
            (self.mesh / name).write_bytes(content)

    def points(self):
        return files.read_points(self.mesh)

    def table(self, name):
        return files.read_table(self.folder / "postProcessing" / name)

    def history(self, name, start="0"):
        """Without the column of times."""
        return self.table(f"{start}/{name}.dat")[:, 1:]

    def probed(self, field, start="0"):
        """By time, probe and component."""
        rows = self.table(f"probes/{start}/{field}")[:, 1:]
        return rows.reshape(len(rows), -1,
                            {"D": 3, "U": 3, "sigma": 6, "epsilon": 6}.get(field, 1))

    def displacement_of(self, patch):
        return self.history(f"solidForcesDisplacements{patch}")[-1, :3]

    def force_on(self, patch):
        return self.history(f"solidForcesDisplacements{patch}")[-1, 3:]
