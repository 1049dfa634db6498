"""Three parts from CAD, in Gmsh's tetrahedra: solidFoam, and CalculiX's C3D10 on the same cells."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import calculix
import foam_case
from beam import POISSON, YOUNG
from calculix import card, node_set
from comparison import OURS, Comparison, Outcome
from foam_case import Array, Vector
from measure import SOLIDFOAM, execute, measure
from options import Options
from report import Report

Labels = NDArray[np.int64]

GEOMETRY = Path(__file__).resolve().parent / "geometry"
SOLVERS = {"calculix": ("direct (SPOOLES)", "SPOOLES"),
           "calculixIterative": ("CG with incomplete Cholesky", "ITERATIVE CHOLESKY")}
PROGRAMS = [OURS, *SOLVERS]
DENSITY = 7850
EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]  # in C3D10's order


class Part(NamedTuple):
    size: float  # of the cells, for about 20,000
    traction: Vector


PARTS = {"bentSheet": Part(1.43, (0, 0, 1e6)), "channel": Part(4.05, (0, 0, 1e6)),
         "crank": Part(2.25, (0, 1e6, 3e5))}


class Mesh(NamedTuple):
    path: Path
    points: Array
    cells: Labels
    held: Labels  # triangles, as is the next
    loaded: Labels

    def areas(self) -> Array:
        """Of the loaded triangles."""
        a, b, c = (self.points[self.loaded[:, i]] for i in range(3))
        areas: Array = np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2
        return areas


def make_mesh(name: str, size: float, folder: Path) -> Mesh:
    """An element's line has its type (2 for a triangle, 4 for a tetrahedron), and its group."""
    path = folder / f"{name}.msh"
    execute(["gmsh", "-3", "-format", "msh2", "-clmax", str(size), "-o", str(path),
             str(GEOMETRY / f"{name}.geo")], folder)
    text = path.read_text()
    nodes, elements = (text.split(f"${section}")[1].split("$")[0].splitlines()[2:]
                       for section in ("Nodes", "Elements"))
    rows = [line.split() for line in elements]

    def corners(kind: str, group: str) -> Labels:
        return np.array([row[5:] for row in rows if row[1] == kind and group in (row[3], "")],
                        dtype=np.int64) - 1
    return Mesh(path, np.loadtxt(nodes)[:, 1:], corners("4", ""), corners("2", "1"),
                corners("2", "2"))


def accuracy(part: Part, mesh: Mesh, work: float) -> list[str]:
    """The loaded face's mean displacement along its load, from ∮ t·u dA."""
    deflection = work / (mesh.areas().sum() * np.linalg.norm(part.traction))
    return [f"{deflection:.4f}"]


def solidfoam(part: Part, mesh: Mesh, repeats: int, case: Path) -> Outcome:
    foam_case.write_system(case, "solidFoam", 1, "energies { type solidEnergies; }")
    foam_case.write(case, "constant/mechanicalProperties",
                    f"mechanical (steel {{ type linearElastic; E {YOUNG}; nu {POISSON}; }});")
    foam_case.write_displacement(case, {
        "held": "type fixedDisplacement;", "free": "type solidTraction;",
        "loaded": f"type solidTraction; traction uniform {foam_case.foam_list(part.traction)};"})
    execute(["gmshToFoam", str(mesh.path)], case)
    measurement = measure([SOLIDFOAM], case, repeats)
    work = foam_case.last_row(case, "solidEnergies_energies")[2]
    return measurement, accuracy(part, mesh, work)


class Quadratic:
    """CalculiX's C3D10 on a mesh's cells, with straight edges."""

    def __init__(self, mesh: Mesh) -> None:
        ends = np.sort(mesh.cells[:, EDGES], axis=2)
        edges, numbers = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
        self._middles = {(a, b): len(mesh.points) + i for i, (a, b) in enumerate(edges.tolist())}
        points = np.vstack([mesh.points, mesh.points[edges].mean(axis=1)])
        cells = np.hstack([mesh.cells, len(mesh.points) + numbers.reshape(-1, 6)])
        self.cards = [card("NODE", ([i + 1, *x] for i, x in enumerate(points))),
                      card("ELEMENT, TYPE=C3D10, ELSET=PART",
                           ([i + 1, *c] for i, c in enumerate(cells + 1))),
                      node_set("HELD", np.union1d(mesh.held, self.middles_of(mesh.held)) + 1),
                      card("MATERIAL, NAME=STEEL"), card("ELASTIC", [(YOUNG, POISSON)]),
                      card("DENSITY", [(DENSITY,)]),
                      card("SOLID SECTION, ELSET=PART, MATERIAL=STEEL"), "*BOUNDARY\nHELD, 1, 3"]

    def middles_of(self, triangles: Labels) -> Labels:
        return np.array([[self._middles[a, b] for a, b in pairs]
                         for pairs in np.sort(triangles[:, EDGES[:3]], axis=2).tolist()])


def quadratic(part: Part, mesh: Mesh, solver: str, repeats: int, folder: Path) -> Outcome:
    """A uniform traction puts a third of its force on each middle node."""
    model = Quadratic(mesh)
    areas = np.bincount(model.middles_of(mesh.loaded).ravel(), np.repeat(mesh.areas() / 3, 3))
    forces = {int(node) + 1: areas[node] * np.array(part.traction) for node in areas.nonzero()[0]}
    cards = [*model.cards, node_set("LOADED", forces),
             card("STEP"), card(f"STATIC, SOLVER={solver}"),
             card("CLOAD", ((node, i + 1, force[i]) for node, force in forces.items()
                            for i in range(3))),
             "*NODE FILE\nU\n*EL FILE\nS\n*NODE PRINT, NSET=LOADED\nU", card("END STEP")]
    measurement, displacements = calculix.solve_for_vectors(cards, folder, repeats)
    work = sum(float(force @ displacements[node]) for node, force in forces.items())
    return measurement, accuracy(part, mesh, work)


def run(options: Options, folder: Path, report: Report) -> None:
    for name, part in PARTS.items():
        (folder / name).mkdir()
        mesh = make_mesh(name, part.size / options.scale, folder)
        table = Comparison(report, folder / name, f"Part: {name}",
                           f"{len(mesh.cells):,} tetrahedra. Both programs write the displacement "
                           "and the stress.", ["Mean deflection"])
        for program in options.chosen(PROGRAMS):
            if program == OURS:
                table.row(OURS, OURS, partial(solidfoam, part, mesh, options.repeats))
            else:
                label, solver = SOLVERS[program]
                table.row(program, f"CalculiX, {label}",
                          partial(quadratic, part, mesh, solver, options.repeats))
