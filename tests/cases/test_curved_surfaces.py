"""Flat faces that stand for a smooth surface: under rollers, in contact, and for its stress."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, elastic, moving, patch_history, probes, touching, traction
from harness.exact import E, MU, NU, assert_close
from harness.variants import CELL_CENTRED, HYBRID


def within(*box):
    """Gmsh's surfaces that lie in a box, from its low corner to its high one."""
    margins = np.add(box, [-1e-4] * 3 + [1e-4] * 3)
    return f"Surface In BoundingBox{{{', '.join(map(str, margins))}}}"


def solid_of(geometry, **patches):
    names = "".join(f'Physical Surface("{name}") = {{{faces}}};\n'
                    for name, faces in patches.items())
    return f'SetFactory("OpenCASCADE");\n{geometry}\n{names}Physical Volume("v") = Volume{{:}};\n'


def shaft(new_case, properties, bearing=ROLLER):
    """Its end is twisted by a shear of r, and it runs in a bearing all along."""
    mesh = meshes.gmsh_mesh(solid_of("Cylinder(1) = {0, 0, 0, 0, 0, 2, 1}; Mesh.MeshSizeMax = 0.3;",
                                     bearing=1, end=2, root=3))
    twist = 'type solidTraction; traction expression ("-1e6*y" "1e6*x" "0");'
    return new_case(mesh, {"root": CLAMPED, "bearing": bearing, "end": twist},
                    properties=properties, functions=probes((0.5, 0, 2)))


@pytest.mark.parametrize("volumes, bearing, ranks, tolerance", [
    (HYBRID, ROLLER, 1, 0.01), (HYBRID, ROLLER, 3, 0.01), (CELL_CENTRED, ROLLER, 1, 0.03),
    (HYBRID, "type fixedDisplacementZeroShear;", 1, 0.01)])
def test_a_bearing_takes_no_torque(new_case, volumes, bearing, ranks, tolerance):
    case = shaft(new_case, volumes, bearing).run(ranks=ranks)
    assert_close(case.probed("D")[0, 0, 1], 1e6 / MU, tolerance)


def test_kinks_above_the_feature_angle_are_corners(new_case):
    """So the facets then hold the shaft, as a spanner holds a nut."""
    assert shaft(new_case, "featureAngle 0;").run().probed("D")[0, 0, 1] < 0.9e6 / MU
    shaft(new_case, "featureAngle 90;").is_refused("over 60 degrees")


def ring_in_ring(inner, outer, interference):
    """Quarters, with so many faces where they meet at a radius of 2."""
    points, blocks, edges, faces = "", "", "", dict.fromkeys(["anvil", "shoe", "cuts", "ends"], "")
    for body, (a, b, count) in enumerate([(1, 2 + interference, inner), (2, 3, outer)]):
        def quad(*labels, first=8 * body):
            return f"({' '.join(str(first + i) for i in labels)})"
        points += "".join(f"({x} {y} {z})" for z in (0, 1) for x,
                          y in ((a, 0), (b, 0), (0, b), (0, a)))
        blocks += f"hex {quad(*range(8))} (8 {count} 1) simpleGrading (1 1 1)"
        edges += "".join(f"arc {8 * body + i + 4 * z} {8 * body + j + 4 * z}"
                         f" ({r / np.sqrt(2)!r} {r / np.sqrt(2)!r} {z})"
                         for z in (0, 1) for i, j, r in ((0, 3, a), (1, 2, b)))
        faces["shoe" if body else "anvil"] = quad(0, 4, 7, 3) if body else quad(1, 2, 6, 5)
        faces["cuts"] += quad(0, 1, 5, 4) + quad(3, 7, 6, 2)
        faces["ends"] += quad(0, 3, 2, 1) + quad(4, 5, 6, 7)
    patches = "".join(f"{name} {{ type {'empty' if name == 'ends' else 'patch'};"
                      f" faces ({listed}); }}"
                      for name, listed in faces.items())
    return meshes.block_mesh(f"vertices ({points}); blocks ({blocks}); edges ({edges});"
                             f" boundary ({patches}); defaultPatch {{ name free; type patch; }}")


@pytest.mark.parametrize("volumes", [HYBRID, CELL_CENTRED])
@pytest.mark.parametrize("inner, outer", [(16, 24), (24, 31), (29, 17)])
def test_a_press_fit_between_unlike_facets_meets_lame(new_case, volumes, inner, outer):
    """The interference is a tenth of the facets' sag."""
    case = new_case(ring_in_ring(inner, outer, 2.5e-4), {"cuts": ROLLER, **touching()},
                    plane_stress=True, properties=volumes).run()
    ratios = case.field("contactPressure", patch="shoe") / (E * 2.5e-4 / (2 * (13 / 5 + 5 / 3)))
    assert_close(ratios.mean(), 1, 0.01)
    assert_close(ratios, 1, 0.03)
    assert "Warning" not in case.log


def test_the_stress_at_a_hole_with_twelve_faces_on_a_quarter(new_case):
    """Kirsch's 3, in a slab of tetrahedra that is 30 radii wide."""
    mesh = meshes.gmsh_mesh(solid_of(
        "Box(1) = {0, 0, 0, 30, 30, 0.4}; Cylinder(2) = {0, 0, 0, 0, 0, 0.4, 1};"
        "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}"
        'Field[1] = MathEval; Field[1].F = "0.132*(x*x + y*y)^0.6"; Background Field = 1;'
        "Mesh.MeshSizeExtendFromBoundary = 0;",
        hole=within(0, 0, 0, 1, 1, 0.4), far=within(30, 0, 0, 30, 30, 0.4),
        planes=f"{within(0, 0, 0, 0, 30, 0.4)}, {within(0, 0, 0, 30, 0, 0.4)},"
               f" {within(0, 0, 0, 30, 30, 0)}"))
    case = new_case(mesh, {"planes": ROLLER, "far": traction((1e6, 0, 0))}, law=elastic(E, 0),
                    functions=probes(*[(0, 1, z) for z in (0.1, 0.2, 0.3)])).run()
    assert_close(case.probed("sigma")[0, :, 0], 3e6, 0.03)
    assert_close(case.field("sigma", patch="hole")[:, 0].max(), 3e6, 0.03)


def test_hertz_s_sphere_in_tetrahedra(new_case):
    """An eighth of a ball of radius 1, on a plane. p = (6 F E*²/π³)^(1/3)."""
    mesh = meshes.gmsh_mesh(solid_of(
        "Sphere(1) = {0, 0, 0, 1}; Box(2) = {0, -1, 0, 1, 1, 1};"
        "BooleanIntersection{Volume{1}; Delete;}{Volume{2}; Delete;}"
        'Field[1] = MathEval; Field[1].F = "Max(0.01, 0.4*Sqrt(x*x + (y + 1)^2 + z*z) - 0.014)";'
        "Background Field = 1; Mesh.MeshSizeExtendFromBoundary = 0; Mesh.MeshSizeMax = 0.3;",
        ball=1, lid=within(0, 0, 0, 1, 0, 1),
        planes=f"{within(0, -1, 0, 0, 0, 1)}, {within(0, -1, 0, 1, 0, 0)}"))
    case = new_case(mesh,
                    {"planes": ROLLER, "ball": "type rigidWall; point (0 -1 0); normal (0 1 0);",
                     "lid": moving((1, (0, -0.0025, 0)))},
                    functions=patch_history("lid")).run()
    peak = np.cbrt(-24 * case.force_on("lid")[1] * (E / (1 - NU ** 2)) ** 2 / np.pi ** 3)
    assert_close(case.field("contactPressure", patch="ball").max(), peak, 0.03)


@pytest.mark.parametrize("volumes", [HYBRID, CELL_CENTRED])
@pytest.mark.parametrize("friction, depth", [
    (0, 1), (0.2, 1), (0.5, 1), pytest.param(0.2, 3, marks=pytest.mark.full)])
def test_a_lug_lands_on_its_pin(new_case, volumes, friction, depth):
    """It starts with a clearance of 0.01. Statics gives the pin's force."""
    thick = "Layers{1}; Recombine;" if depth == 1 else ""
    mesh = meshes.gmsh_mesh(solid_of(
        "Rectangle(1) = {-5, -2, 0, 7, 4}; Disk(2) = {0, 0, 0, 1};"
        "BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};"
        f"Mesh.MeshSizeMax = 0.6; Mesh.MeshSizeFromCurvature = {36 if depth == 1 else 24};"
        f"Extrude {{0, 0, 0.6}} {{ Surface{{3}}; {thick} }}",
        hole=within(-1, -1, 0, 1, 1, 0.6), end=within(-5, -2, 0, -5, 2, 0.6),
        back=within(-5, -2, 0, 2, 2, 0), front=within(-5, -2, 0.6, 2, 2, 0.6)))
    pin = ("type rigidCylinderContact; cylinderRadius 0.99; cylinderCentre (0 0 0);"
           f" frictionCoeff {friction};")
    case = new_case(meshes.with_empty_ends(mesh) if depth == 1 else mesh,
                    {"hole": pin, "end": traction((-1e8, 0, 0)),
                     **({} if depth == 1 else {"back": ROLLER})},
                    properties=volumes,
                    functions=patch_history("hole") + patch_history("end")).run()
    assert_close(case.force_on("hole")[0], 2.4e8, 1e-5)
    assert 0.01 < -case.displacement_of("end")[0] < 0.025
