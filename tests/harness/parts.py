"""Real parts, thin shells and random cantilevers: the meshes that are hard for a solver.

A part has the patches held, loaded and free. Beams and shells have those of a box.
"""
import functools
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from . import files, meshes
from .exact import E
from .meshes import _mesh_in, _workshop
from .tools import ROOT, run_tool


def patch_ranges(mesh):
    found = re.findall(r"(\w+)\s*\{[^}]*nFaces\s+(\d+);\s*startFace\s+(\d+);",
                       files.list_body(mesh / "boundary").decode())
    return {name: slice(int(start), int(start) + int(count)) for name, count, start in found}


def _sums(labels, rows):
    return np.column_stack([np.bincount(labels, column) for column in rows.T])


class Facets:
    """A mesh's faces, each as a fan of triangles about the mean of its points."""

    def __init__(self, mesh):
        faces = [np.array(text.split(), int)
                 for text in re.findall(rb"\(([^()]*)\)", files.list_body(mesh / "faces"))]
        self.sizes = np.array([len(face) for face in faces])
        self.face_of = np.repeat(np.arange(len(faces)), self.sizes)
        self.starts = np.concatenate(faces)
        self.ends = np.concatenate([np.roll(face, -1) for face in faces])
        self.owner, self.neighbour = (files.numbers(files.list_body(mesh / name)).astype(int)
                                      for name in ("owner", "neighbour"))

    def triangles(self, points):
        """Their corners, by corner and triangle, and their area vectors."""
        hubs = (_sums(self.face_of, points[self.starts]) / self.sizes[:, None])[self.face_of]
        a, b = points[self.starts], points[self.ends]
        return np.array([hubs, a, b]), np.cross(a - hubs, b - hubs) / 2

    def faces(self, points):
        """Their centres and area vectors."""
        corners, areas = self.triangles(points)
        weights = np.linalg.norm(areas, axis=1)[:, None]
        return (_sums(self.face_of, weights * corners.mean(0)) / _sums(self.face_of, weights),
                _sums(self.face_of, areas))

    def is_valid(self, points):
        """Whether each face and the centre of each of its cells span a pyramid of some volume."""
        centres, areas = self.faces(points)
        inner = slice(len(self.neighbour))
        cells = np.r_[self.owner, self.neighbour]
        centres, areas = np.r_[centres, centres[inner]], np.r_[areas, -areas[inner]]

        def pyramids(apexes):
            return ((centres - apexes) * areas).sum(1, keepdims=True) / 3
        guess = (_sums(cells, centres) / np.bincount(cells)[:, None])[cells]
        volumes = _sums(cells, pyramids(guess))
        centroids = _sums(cells, pyramids(guess) * (3 * centres + guess) / 4) / volumes
        return volumes.min() > 0 and pyramids(centroids[cells]).min() > 0


def patch_faces(mesh, patch):
    """The centres and areas of a patch's faces."""
    centres, areas = Facets(mesh).faces(files.read_points(mesh))
    chosen = patch_ranges(mesh)[patch]
    return centres[chosen], np.linalg.norm(areas[chosen], axis=1)


def mean_displacement(case, patch):
    """Weighted by area."""
    areas = patch_faces(case.mesh, patch)[1]
    return (areas[:, None] * case.field("D", patch=patch)).sum(0) / areas.sum()


# Parts from CAD

class Part(NamedTuple):
    """Its geometry is in benchmarks/geometry."""
    size: float  # of its tetrahedra
    inside: tuple  # a point
    traction: tuple
    deflection: float  # in steel; by finite elements of degree 2 to 4, and good to 0.3%


PARTS = {"bentSheet": Part(5, (20.1, 20.1, 1.1), (0, 0, 1e6), 7.795),
         "channel": Part(10, (200.1, 1.6, 30.1), (0, 0, 1e6), 0.484),
         "crank": Part(6, (100.1, 0.1, -113.4), (0, 1e6, 3e5), 0.670)}


def tetrahedral_part(name):
    return meshes.gmsh_mesh((ROOT / "benchmarks" / "geometry" / f"{name}.geo").read_text()
                            + f"Mesh.MeshSizeMax = {PARTS[name].size};\n")


@functools.cache
def split_dual(mesh):
    """Keeps the edges of over 30°, and splits the cells on the concave ones."""
    folder = _workshop(mesh)
    (_mesh_in(folder) / "cellZones").unlink(missing_ok=True)
    run_tool(folder, "polyDualMesh", "30", "-concaveMultiCells", "-overwrite")
    return _mesh_in(folder)


def _write_surface(mesh, path):
    """The patches of a mesh of tetrahedra, as the groups of an OBJ file."""
    triangles = Facets(mesh).starts.reshape(-1, 3)
    lines = ["v %.17g %.17g %.17g" % tuple(point) for point in files.read_points(mesh)]
    for patch, chosen in patch_ranges(mesh).items():
        lines += [f"g {patch}", *("f %d %d %d" % tuple(row + 1) for row in triangles[chosen])]
    path.parent.mkdir(parents=True)
    path.write_text("\n".join(lines) + "\n")


def _background(points, spacing):
    """A block that is centred on the points, with a cell to spare on each side."""
    cells = np.ceil(np.ptp(points, axis=0) / spacing).astype(int) + 2
    centre = (points.min(0) + points.max(0)) / 2
    return meshes.moved(meshes.box(tuple(cells)),
                        lambda unit: centre + cells * spacing * (unit - 0.5))


SNAPPY = """castellatedMesh true; snap true; addLayers false; mergeTolerance 1e-6;
geometry { part.obj { type triSurfaceMesh; name part;
    regions { held { name held; } loaded { name loaded; } free { name free; } } } }
castellatedMeshControls { locationInMesh %s; features ({ file "part.eMesh"; level 0; });
    refinementSurfaces { part { level (0 0); patchInfo { type patch; } } } refinementRegions {}
    maxLocalCells 1000000; maxGlobalCells 1000000; minRefinementCells 0; nCellsBetweenLevels 1;
    resolveFeatureAngle 30; allowFreeStandingZoneFaces false; }
snapControls { nSmoothPatch 3; tolerance 2; nSolveIter 30; nRelaxIter 5; nFeatureSnapIter 10;
    explicitFeatureSnap true; implicitFeatureSnap false; multiRegionFeatureSnap true; }
addLayersControls {}
meshQualityControls { #includeEtc "caseDicts/meshQualityDict"
    nSmoothScale 4; errorReduction 0.75; }
"""


@functools.cache
def snapped_part(name, spacing):
    """By snappyHexMesh, from the surface of the part's tetrahedra. `spacing` is one number or
    three, and must put two cell centres in each wall: snappyHexMesh removes a single layer."""
    source = tetrahedral_part(name)
    folder = _workshop(
        _background(files.read_points(source), spacing),
        snappyHexMeshDict=SNAPPY % files.vector(PARTS[name].inside),
        surfaceFeatureExtractDict="part.obj { extractionMethod extractFromSurface;"
                                  " includedAngle 150; }")
    _write_surface(source, folder / "constant" / "triSurface" / "part.obj")
    run_tool(folder, "surfaceFeatureExtract")
    run_tool(folder, "snappyHexMesh", "-overwrite")
    return _mesh_in(folder)


# Beams and shells

def _mapped(cells, place):
    """A box whose points are place(u, v, w), of the coordinates of a unit cube."""
    return meshes.moved(meshes.box(cells), lambda unit: np.column_stack(place(*unit.T)))


def _graded(u, ratio):
    """Maps [0, 1] onto itself, with a slope that grows by that ratio."""
    return u if np.isclose(ratio, 1) else (ratio ** u - 1) / (ratio - 1)


def _turned(y, z, angle):
    return y * np.cos(angle) - z * np.sin(angle), y * np.sin(angle) + z * np.cos(angle)


def straight_beam(shape):
    """MacNeal and Harder's, 6 x 0.2 x 0.1 in six cells, whose inner cuts may slant at 45°."""
    slopes = np.array({"square": [0] * 7, "parallelogram": [0, 1, 1, 1, 1, 1, 0],
                       "trapezoid": [0, 1, -1, 1, -1, 1, 0]}[shape])
    return _mapped((6, 1, 1), lambda u, v, w: (
        6 * u + slopes[np.rint(6 * u).astype(int)] * 0.2 * (v - 0.5), 0.2 * v, 0.1 * w))


def twisted_beam():
    """12 x 1.1 x 0.32. Its width lies along y at the root, and along z at the tip."""
    return _mapped((12, 2, 1), lambda u, v, w: (
        12 * u, *_turned(1.1 * (v - 0.5), 0.32 * (w - 0.5), np.pi / 2 * u)))


def curved_beam():
    """A quarter ring in six cells, from its root on the y axis to its tip on the x axis."""
    return _mapped((6, 1, 1), lambda u, v, w: (
        *_turned(0, 4.12 + 0.2 * v, -np.pi / 2 * u), 0.1 * w))


def graded_beam(ratio):
    """1 x 0.1 x 0.1, with its top cells deeper than its bottom ones by that ratio."""
    return _mapped((20, 12, 4),
                   lambda u, v, w: (u, 0.1 * _graded(v, ratio ** (12 / 11)), 0.1 * w))


def with_patches(mesh, **places):
    """Each new patch is the one boundary face that is nearest to its place."""
    facets = Facets(mesh)
    centres = facets.faces(files.read_points(mesh))[0]
    centres[:len(facets.neighbour)] = np.inf
    actions = "".join(
        f"{{ name {name}; type faceSet; action new; source labelToFace;"
        f" value ({np.linalg.norm(centres - place, axis=1).argmin()}); }}"
        for name, place in places.items())
    patches = "".join(f"{{ name {name}; patchInfo {{ type patch; }} constructFrom set;"
                      f" set {name}; }}" for name in places)
    folder = _workshop(mesh, topoSetDict=f"actions ({actions});",
                       createPatchDict=f"pointSync false; patches ({patches});")
    run_tool(folder, "topoSet")
    run_tool(folder, "createPatch", "-overwrite")
    return _mesh_in(folder)


def _cylinder(n, length, radius, thickness, degrees, ratio=1):
    """About the x axis, from the crown on the z axis towards y. `front` is its outside."""
    return _mapped((n, n, 1), lambda u, v, w: (
        length * _graded(u, ratio),
        *_turned(0, radius + thickness * (w - 0.5), -np.radians(degrees) * _graded(v, ratio))))


def roof(n=16):
    """A quarter of Scordelis and Lo's: `left` is at mid-span, and `top` is the free edge."""
    return _cylinder(n, 25, 25, 0.25, 40)


def pinched_cylinder(n=16):
    """An octant, graded towards the face `loaded`, which is outside on the z axis."""
    mesh = _cylinder(n, 300, 300, 3, 90, ratio=40)
    return with_patches(mesh, loaded=patch_faces(mesh, "front")[0][0])


def hemisphere(n=16):
    """A quarter. The equator's faces at the x and y axes are `pulled` and `pushed`."""
    def place(u, v, w):
        longitude = np.pi / 2 * (u - np.sin(2 * np.pi * u) / (4 * np.pi))  # halves the end cells
        r, z = _turned(10 + 0.04 * (w - 0.5), 0, np.radians(72) * v)
        return *_turned(r, 0, longitude), z
    mesh = _mapped((n, n, 1), place)
    equator = patch_faces(mesh, "bottom")[0]
    return with_patches(mesh, pulled=equator[0], pushed=equator[-1])


# Random cantilevers

CANTILEVER_LAW = f"type linearElastic; E {E}; nu 0; rho 8000;"
KINDS = ["hexahedra", "distorted", "prisms", "tetrahedra", "polyhedra"]
MOST_CELLS = 1500
# The edges along x, y and z of Gmsh's boxes. They are few, so that most seeds find theirs made.
GMSH_COUNTS = {
    "prisms": [(8, 1, 1), (30, 1, 3), (40, 2, 1), (20, 2, 2), (12, 4, 8), (32, 4, 4), (24, 8, 3)],
    "tetrahedra": [(8, 1, 1), (40, 1, 1), (24, 1, 3), (40, 1, 2), (24, 2, 2), (12, 2, 5),
                   (20, 3, 3), (8, 4, 6)],
    "polyhedra": [(8, 1, 1), (40, 1, 1), (24, 1, 3), (24, 2, 2), (20, 3, 3), (24, 4, 6)],
}


class Cantilever(NamedTuple):
    """Of CANTILEVER_LAW, to be clamped on `left` and sheared uniformly on `right`."""
    mesh: Path
    direction: np.ndarray  # of the load
    compliance: float  # the tip's mean deflection along it, per unit force
    area: float  # of the tip
    description: str


class Beam(NamedTuple):
    """Along x, with its section centred, and turning steadily from the root."""
    size: np.ndarray
    twist: float
    load: np.ndarray  # a unit force, in y and z

    def bending_stress(self, x, y, z):
        """At y and z in the axes of the section."""
        length, depth, width = self.size
        along_y, along_z = _turned(*self.load, -self.twist * x / length)
        return (12 * (length - x) / (depth * width)
                * (along_y * y / depth ** 2 + along_z * z / width ** 2))

    def compliance(self):
        """By Timoshenko's theory. With nu = 0, the clamp hinders no contraction."""
        length, depth, width = self.size
        x = (np.arange(1000) + 0.5) / 1000 * length
        gauss = 1 / np.sqrt(12)
        squares = (self.bending_stress(x, gauss * depth, 0) ** 2
                   + self.bending_stress(x, 0, gauss * width) ** 2)
        return self.size.prod() * squares.mean() / E + length / (5 / 6 * E / 2 * depth * width)

    def twisted(self, points):
        x, y, z = points.T
        return np.column_stack([x, *_turned(y, z, self.twist * x / self.size[0])])

    def faceting_error(self, facets, points):
        """The share by which flat facets change the compliance: the energy in the gap between
        them and the true sides, and a margin of second order in that gap."""
        corners, areas = facets.triangles(self.twisted(points))
        is_side = ((facets.face_of >= len(facets.neighbour))
                   & (np.ptp(corners[..., 0], axis=0) > 1e-9 * self.size[0]))
        midpoints = (corners + np.roll(corners, 1, axis=0))[:, is_side] / 2
        x, y, z = self._replace(twist=-self.twist).twisted(midpoints.reshape(-1, 3)).T
        axis = np.tile(np.abs(facets.triangles(points)[1][is_side, 1:]).argmax(1), 3)
        half = self.size[1 + axis] / 2
        gap = np.abs(np.where(axis == 0, y, z)) - half
        energy = (np.tile(np.linalg.norm(areas[is_side], axis=1), 3) / 3
                  * self.bending_stress(x, y, z) ** 2 / E)
        return (abs(energy @ gap) + 4 * energy @ (gap ** 2 / half)) / self.compliance()


def _log_uniform(random, low, high):
    return low * (high / low) ** random.random()


def _gmsh_box(kind, counts):
    if kind == "prisms":
        return meshes.gmsh_mesh(
            'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, %d, %d};' % counts[:2]
            + "Extrude {0, 0, 1} { Surface{1}; Layers{%d}; Recombine; }" % counts[2]
            + "Mesh.MeshSizeMin = 1; Mesh.MeshSizeMax = 1;"
            + meshes._named_sides((5, 3, 2, 4, 1, 6)))
    mesh = meshes.tetrahedra(1, counts)
    return split_dual(mesh) if kind == "polyhedra" else mesh


def _random_box(random, kind, twist):
    """A mesh, and its edges along x, y and z."""
    if kind in GMSH_COUNTS:
        counts = GMSH_COUNTS[kind][random.integers(len(GMSH_COUNTS[kind]))]
        return _gmsh_box(kind, counts), np.array(counts)
    across = [int(_log_uniform(random, 1, 9)) for _ in range(2)]
    fewest = max(4, abs(np.degrees(twist)) / 8)
    counts = (int(_log_uniform(random, fewest, min(100, MOST_CELLS / np.prod(across)))), *across)
    return meshes.box(counts), np.array(counts)


def _most(is_allowed):
    """The largest share, from a falling series that ends in 0, that is allowed."""
    return next((share for share in 0.8 ** np.arange(30) if is_allowed(share)), 0)


def _shaken(random, facets, unit, counts):
    """By up to 0.3 of a cell, within the sides."""
    shift = 0.3 / counts * random.uniform(-1, 1, unit.shape) * (np.abs(unit - 0.5) < 0.5 - 1e-9)
    return unit + shift * _most(lambda share: facets.is_valid(unit + share * shift))


def _randomly_graded(random, facets, unit, counts):
    """Also returns the ratio of the last cell to the first, along each axis."""
    ratios = np.ones(3)
    axis = random.integers(3)
    if random.random() < 0.6 and counts[axis] > 1:
        ratios[axis] = 100 ** random.uniform(-1, 1)

    def graded(share):
        slopes = ratios ** (share * counts / np.maximum(counts - 1, 1))
        return np.column_stack([*map(_graded, unit.T, slopes)])
    share = _most(lambda share: facets.is_valid(graded(share)))
    return graded(share), ratios ** share


def _randomly_slanted(random, facets, points, size, signs):
    """Tilts the inner cuts by up to 45°, less near the ends. Also returns that angle."""
    axis, slope = random.integers(1, 3), random.uniform(-1, 1) * (random.random() < 0.5)
    ramp = np.minimum(1, np.minimum(points[:, 0], size[0] - points[:, 0]) / size[axis])
    shift = np.outer(slope * signs * ramp * points[:, axis], [1, 0, 0])
    share = _most(lambda share: facets.is_valid(points + share * shift))
    return points + share * shift, np.arctan(share * slope)


def _random_beam(random):
    """5 to 40 times as long as the longer side of its section, which is up to 4:1. It twists by at
    most 10° in the length of that side, which keeps beam theory within 0.5% of CalculiX."""
    slenderness = _log_uniform(random, 5, 40)
    section = random.permutation([0.1, 0.1 / _log_uniform(random, 1, 4)])
    twist = np.radians(min(90, 10 * slenderness)) * random.uniform(-1, 1) * (random.random() < 0.5)
    load = np.array(_turned(1, 0, random.uniform(0, 2 * np.pi)))
    return Beam(np.array([0.1 * slenderness, *section]), twist, load)


def _twisted_as_facets_allow(beam, facets, points):
    def is_allowed(share):
        trial = beam._replace(twist=share * beam.twist)
        return (trial.faceting_error(facets, points) < 0.008
                and facets.is_valid(trial.twisted(points)))
    return beam._replace(twist=_most(is_allowed) * beam.twist)


def regular_cantilever(cells):
    beam = Beam(np.array([1, 0.1, 0.1]), 0, np.array([1, 0]))
    return Cantilever(meshes.box(cells, tuple(beam.size)), np.array([0, 1, 0]), beam.compliance(),
                      0.01, f"{_triple(cells)} hexahedra")


@functools.cache
def random_cantilever(seed):
    """No draw is rejected. A distortion is eased only if it would turn a cell inside out, or if
    the facets of a twisted beam would make it another body."""
    random = np.random.default_rng(seed)
    kind, beam = KINDS[random.integers(len(KINDS))], _random_beam(random)
    mesh, counts = _random_box(random, kind, beam.twist)
    facets, unit = Facets(mesh), files.read_points(mesh)
    unit /= unit.max(0)
    alternates = kind == "hexahedra" and random.random() < 0.5  # trapezoids
    signs = (-1) ** np.rint(counts[0] * unit[:, 0]) if alternates else 1
    if kind == "distorted":
        unit = _shaken(random, facets, unit, counts)
    unit, ratios = _randomly_graded(random, facets, unit, counts)
    points, slant = _randomly_slanted(random, facets, (unit - [0, 0.5, 0.5]) * beam.size,
                                      beam.size, signs)
    beam = _twisted_as_facets_allow(beam, facets, points)
    turn = meshes.rotation(random.normal(size=3), random.uniform(0, 180))
    description = (f"{facets.owner.max() + 1} {kind}, {_triple(counts)}, size {_triple(beam.size)},"
                   f" graded {_triple(ratios)}, slant {round(np.degrees(slant))}°"
                   f"{' alternating' * alternates}, twist {round(np.degrees(beam.twist))}°")
    return Cantilever(meshes.moved(mesh, lambda _: beam.twisted(points) @ turn.T),
                      turn[:, 1:] @ beam.load, beam.compliance(), beam.size[1:].prod(), description)


def _triple(values):
    return " x ".join(f"{value:.3g}" for value in values)
