"""Meshes from real meshers, each made once in a test run.

A box has the patches left, right (x), bottom, top (y) and back, front (z).
"""
import functools
import itertools
import shutil

import numpy as np

from .files import read_points, write_points
from .tools import header, run_tool

cache = None
_numbers = itertools.count()

SIDES = {"left": "0 4 7 3", "right": "1 2 6 5", "bottom": "0 1 5 4", "top": "3 7 6 2",
         "back": "0 3 2 1", "front": "4 5 6 7"}
SYSTEM = {
    "controlDict": "deltaT 1; writeInterval 1; writePrecision 17;",
    "fvSchemes": "gradSchemes {} divSchemes {} laplacianSchemes {}",
    "fvSolution": "",
}


def _workshop(source=None, **dictionaries):
    folder = cache / str(next(_numbers))
    (folder / "system").mkdir(parents=True)
    for name, text in {**SYSTEM, **dictionaries}.items():
        (folder / "system" / name).write_text(header("dictionary", name) + text)
    if source:
        shutil.copytree(source, _mesh_in(folder))
    return folder


def _mesh_in(folder):
    return folder / "constant" / "polyMesh"


@functools.cache
def block_mesh(description):
    folder = _workshop(blockMeshDict=description)
    run_tool(folder, "blockMesh")
    return _mesh_in(folder)


def _boundary(types):
    patches = (f"{name} {{ type {types.get(name, 'patch')}; faces (({corners})); }}"
               for name, corners in SIDES.items())
    return f"boundary ({' '.join(patches)});"


def _vertices(corners):
    return "vertices (" + " ".join("(%.17g %.17g %.17g)" % corner for corner in corners) + ");"


def hexahedron(corners, cells, edges="", zone="", **types):
    return block_mesh(f"{_vertices(corners)} edges ({edges}); blocks (hex (0 1 2 3 4 5 6 7) {zone}"
                      f" ({' '.join(map(str, cells))}) simpleGrading (1 1 1)); {_boundary(types)}")


def box(cells, size=(1, 1, 1), **types):
    """`types` gives patches a type other than `patch`."""
    a, b, c = size
    corners = [(x, y, z) for z in (0, c) for x, y in ((0, 0), (a, 0), (a, b), (0, b))]
    return hexahedron(corners, cells, **types)


def sheet(cells, size=(1, 1), **types):
    return box((*cells, 1), (*size, 1), back="empty", front="empty", **types)


def line(cells):
    return box((cells, 1, 1), **dict.fromkeys(["bottom", "top", "back", "front"], "empty"))


def periodic(first, second):
    """Patch types for box() that join two sides."""
    return {first: f"cyclic; neighbourPatch {second}", second: f"cyclic; neighbourPatch {first}"}


def wedge(cells, inner, outer, height, degrees=4):
    """About the y axis, with the given radii in its mid-plane. `left` is the inner side."""
    slope = np.tan(np.radians(degrees / 2))
    outline = ((inner, 0), (outer, 0), (outer, height), (inner, height))
    corners = [(r, y, side * slope * r) for side in (-1, 1) for r, y in outline]
    if inner > 0:
        return hexahedron(corners, (*cells, 1), back="wedge", front="wedge")
    text = (f"blocks (hex (0 1 2 3 4 5 6 7) ({cells[0]} {cells[1]} 1) simpleGrading (1 1 1));"
            f" mergeType points; {_boundary(dict(back='wedge', front='wedge', left='empty'))}")
    return block_mesh(_vertices(corners) + text)


def moved(mesh, move):
    """A copy whose points are move(points)."""
    copy = _mesh_in(_workshop(mesh))
    write_points(copy, move(read_points(mesh)))
    return copy


def quarter_ring(cells, outer=2):
    """A sheet round the z axis. `left` is its bore, of radius 1."""
    def bend(points):
        r, angle = 1 + (outer - 1) * points[:, 0], np.pi / 2 * points[:, 1]
        return np.column_stack([r * np.cos(angle), r * np.sin(angle), points[:, 2]])
    return moved(sheet(cells), bend)


@functools.cache
def distorted(mesh, spacing, share=0.25):
    """Moves each point of a box at random by up to `share` of the spacing, within its sides."""
    def shake(points):
        inside = (points > points.min(0) + 1e-9) & (points < points.max(0) - 1e-9)
        noise = np.random.default_rng(1).uniform(-1, 1, points.shape)
        return points + share * spacing * inside * noise
    return moved(mesh, shake)


def rough_sheet(cells, share=0.25):
    """A distorted sheet whose back is the same as its front."""
    def straighten(points):
        points[len(points) // 2:, :2] = points[:len(points) // 2, :2]
        return points
    return moved(distorted(sheet(cells), 1 / max(cells), share), straighten)


def rotation(axis, degrees):
    k = np.cross(np.eye(3), np.array(axis) / np.linalg.norm(axis))
    angle = np.radians(degrees)
    return np.eye(3) + np.sin(angle) * k + (1 - np.cos(angle)) * k @ k


@functools.cache
def gmsh_mesh(geometry):
    folder = _workshop()
    (folder / "mesh.geo").write_text(geometry)
    run_tool(folder, "gmsh", "-3", "-format", "msh2", "mesh.geo")
    run_tool(folder, "gmshToFoam", "mesh.msh")
    return _mesh_in(folder)


def _named_sides(tags):
    names = "".join(f'Physical Surface("{name}") = {{{tag}}};' for name, tag in zip(SIDES, tags))
    return names + 'Physical Volume("solid") = {1};\n'


def tetrahedra(spacing, size=(1, 1, 1)):
    return gmsh_mesh('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, %g, %g, %g};' % size
                     + f"Mesh.MeshSizeMin = {spacing}; Mesh.MeshSizeMax = {spacing};"
                     + _named_sides(range(1, 7)))


@functools.cache
def prisms(spacing, size=(1, 1, 1), layers=1):
    """Triangles, extruded along z; 2-D if there is one layer."""
    mesh = gmsh_mesh(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, %g, %g};' % size[:2]
        + f"Extrude {{0, 0, {size[2]}}} {{ Surface{{1}}; Layers{{{layers}}}; Recombine; }}"
        + f"Mesh.MeshSizeMin = {spacing}; Mesh.MeshSizeMax = {spacing};"
        + _named_sides((5, 3, 2, 4, 1, 6)))
    return with_empty_ends(mesh) if layers == 1 else mesh


def with_empty_ends(mesh):
    for side in "back", "front":
        run_tool(mesh, "sed", "-i", f"/^ *{side}$/,/}}/s/ type .*/ type empty;/", "boundary")
    return mesh


def extruded(surface):
    """A 2-D mesh, one unit thick, from Gmsh's text for surface 1. Its rim is the patch `rim`."""
    return with_empty_ends(gmsh_mesh(surface + """
        made[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };
        Physical Surface("back") = {1}; Physical Surface("front") = {made[0]};
        Physical Surface("rim") = {made[{2:#made[] - 1}]}; Physical Volume("solid") = {made[1]};
        """))


@functools.cache
def dual(mesh):
    folder = _workshop(mesh)
    (_mesh_in(folder) / "cellZones").unlink(missing_ok=True)
    run_tool(folder, "polyDualMesh", "60", "-overwrite")
    return _mesh_in(folder)


@functools.cache
def half_refined(mesh):
    """Splits the cells with x below 0.5 in eight, which leaves hanging nodes."""
    folder = _workshop(
        mesh,
        topoSetDict="actions ({ name fine; type cellSet; action new; source boxToCell;"
                    " box (-1 -1 -1) (0.5 2 2); });")
    run_tool(folder, "topoSet")
    run_tool(folder, "refineHexMesh", "fine", "-overwrite")
    return _mesh_in(folder)


def halved_cube(kind, n):
    """With faces all over the plane x = 0.5. `n` is even."""
    if kind == "tetrahedra":
        sides = "".join(
            f'Physical Surface("{name}") = Surface In BoundingBox{{'
            + ", ".join(str((i % 2 if k == i // 2 else end) + (end - 0.5) / 100)
                        for end in (0, 1) for k in range(3)) + "};" for i, name in enumerate(SIDES))
        return gmsh_mesh('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 0.5, 1, 1};'
                         "Box(2) = {0.5, 0, 0, 0.5, 1, 1}; Coherence;"
                         f"Mesh.MeshSizeMax = {1.2 / n};"
                         + sides + 'Physical Volume("solid") = {1, 2};\n')
    if kind != "distorted":
        return unit_cube(kind, n)
    is_middle = np.abs(read_points(box((n, n, n)))[:, :1] - 0.5) < 1e-9
    return moved(unit_cube(kind, n), lambda points: np.where(is_middle * [1, 0, 0], 0.5, points))


def unit_cube(kind, n):
    """With about n cells along an edge."""
    return {
        "hexahedra": lambda: box((n, n, n)),
        "distorted": lambda: distorted(box((n, n, n)), 1 / n),
        "tetrahedra": lambda: tetrahedra(1.2 / n),
        "polyhedra": lambda: dual(tetrahedra(1.2 / n)),
        "prisms": lambda: prisms(1 / n, layers=n),
        "hanging": lambda: half_refined(box((n, n, n))),
    }[kind]()


def stack(lower, upper, space="sheet", span=(0, 1), gap=0, grading=2, **types):
    """Two bodies, each 1 high, that meet at y = 0 with the patches `anvil` and `shoe`.

    `lower` and `upper` are their cells. The upper one stands over `span` in x, and ends in `lid`;
    the lower one over (0, 1), and ends in `base`. A wedge starts at a radius of 1."""
    types["back"] = types["front"] = {"sheet": "empty", "wedge": "wedge", "solid": "patch"}[space]
    corners = [(x + (space == "wedge"), y, (z - 0.5) * (x + 1) / 20 if space == "wedge" else z)
               for (a, b), low in (((0, 1), -1), (span, gap)) for z in (0, 1)
               for x, y in ((a, low), (b, low), (b, low + 1), (a, low + 1))]
    names = [{"bottom": "base", "top": "anvil"}, {"bottom": "shoe", "top": "lid"}]
    faces, blocks = {}, ""
    for body, cells in enumerate([lower, upper]):
        blocks += (f"hex ({' '.join(str(8 * body + i) for i in range(8))})"
                   f" ({' '.join(map(str, (*cells, 1)[:3]))})"
                   f" simpleGrading ({grading ** body} 1 1)")
        for side, labels in SIDES.items():
            faces.setdefault(names[body].get(side, side), []).append(
                f"({' '.join(str(8 * body + int(i)) for i in labels.split())})")
    return block_mesh(f"{_vertices(corners)} blocks ({blocks}); boundary (" + "".join(
        f"{name} {{ type {types.get(name, 'patch')};"
        f" faces ({' '.join(listed)}); }}" for name, listed in faces.items()) + ");")


def gmsh_stack(spacing):
    """The same in tetrahedra, of which the upper ones are finer."""
    sides = {"left": (1, 7), "right": (2, 8), "base": (3,), "anvil": (4,), "shoe": (9,),
             "lid": (10,), "back": (5, 11), "front": (6, 12)}
    return gmsh_mesh(
        'SetFactory("OpenCASCADE"); Box(1) = {0, -1, 0, 1, 1, 1}; Box(2) = {0, 0, 0, 1, 1, 1};'
        f"MeshSize{{1:8}} = {spacing}; MeshSize{{9:16}} = {0.7 * spacing};"
        + "".join(f'Physical Surface("{name}") = {{{", ".join(map(str, tags))}}};'
                  for name, tags in sides.items()) + 'Physical Volume("solid") = {1, 2};\n')
