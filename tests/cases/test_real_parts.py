"""Real parts, thin shells and hard meshes, with default settings."""
import numpy as np
import pytest

from harness import meshes, parts
from harness.case import CLAMPED, ROLLER, elastic, traction
from harness.exact import E, assert_close, beam_deflection

X, Y, Z = np.eye(3)
DIAPHRAGM = "type solidAntisymmetry;"  # holds both directions in its plane


def full(*values):
    return pytest.param(*values, marks=pytest.mark.full)


def assert_ratio(found, expected, tolerance):
    print(f"ratio {found / expected:.4f}")
    assert_close(found, expected, tolerance)


def spread(mesh, patch, force):
    """The uniform traction that adds up to the force."""
    return traction(force / parts.patch_faces(mesh, patch)[1].sum())


def deflection(case, patch, force):
    """The patch's mean displacement along the force."""
    return parts.mean_displacement(case, patch) @ force / np.linalg.norm(force)


def tip_deflection(new_case, mesh, force, **options):
    case = new_case(mesh, {"left": CLAMPED, "right": spread(mesh, "right", force)}, **options)
    return deflection(case.run(), "right", force)


def check_part(new_case, name, mesh):
    """Each mesh carries the same force, though a mesher may round off some of the loaded face."""
    part = parts.PARTS[name]
    area = parts.patch_faces(parts.tetrahedral_part(name), "loaded")[1].sum()
    assert_close(parts.patch_faces(mesh, "loaded")[1].sum(), area, 0.3)  # it has lost no wall
    force = area * np.array(part.traction)
    case = new_case(mesh, {"held": CLAMPED, "loaded": spread(mesh, "loaded", force)}).run()
    assert_ratio(deflection(case, "loaded", force), part.deflection, 0.03)


@pytest.mark.parametrize("name", parts.PARTS)
def test_part_in_tetrahedra(new_case, name):
    check_part(new_case, name, parts.tetrahedral_part(name))


@pytest.mark.parametrize("name", ["bentSheet", full("channel"), full("crank")])
def test_part_in_polyhedra(new_case, name):
    check_part(new_case, name, parts.split_dual(parts.tetrahedral_part(name)))


@pytest.mark.parametrize("name, spacing", [
    ("bentSheet", (1.66, 2.5, 1.66)), full("bentSheet", 1.3), full("channel", 2.3),
    full("crank", 1.1)])
def test_snapped_part(new_case, name, spacing):
    check_part(new_case, name, parts.snapped_part(name, spacing))


@pytest.mark.parametrize("force, expected", [(Y, 0.1081), (Z, 0.4321)], ids=["depth", "across"])
@pytest.mark.parametrize("shape", ["square", "parallelogram", "trapezoid"])
def test_straight_beam(new_case, shape, force, expected):
    """This and the next two are MacNeal and Harder's."""
    found = tip_deflection(new_case, parts.straight_beam(shape), force, law=elastic(1e7, 0.3))
    assert_ratio(found, expected, 0.05)


@pytest.mark.parametrize("force, expected", [(Z, 0.005424), (Y, 0.001754)], ids=["width", "across"])
def test_twisted_beam(new_case, force, expected):
    found = tip_deflection(new_case, parts.twisted_beam(), force, law=elastic(29e6, 0.22))
    assert_ratio(found, expected, 0.05)


@pytest.mark.parametrize("force, expected", [(X, 0.08734), (Z, 0.5022)], ids=["radial", "across"])
def test_curved_beam(new_case, force, expected):
    found = tip_deflection(new_case, parts.curved_beam(), force, law=elastic(1e7, 0.25))
    assert_ratio(found, expected, 0.05)


def test_scordelis_lo_roof(new_case):
    """The free edge's face at mid-span stands for its middle."""
    case = new_case(parts.roof(), {'"left|bottom"': ROLLER, "right": DIAPHRAGM},
                    law=elastic(4.32e8, 0), properties=f"bodyForce (0 0 {-90 / 0.25});").run()
    nearest = parts.patch_faces(case.mesh, "top")[0][:, 0].argmin()
    assert_ratio(-case.field("D", patch="top")[nearest, 2], 0.3024, 0.05)


def test_pinched_cylinder(new_case):
    """The octant's quarter of a force is spread over one face, which grading makes 2 x 3.

    A double Fourier series of Sanders's shell theory gives 1.8276e-5 under point forces, and 0.9%
    less for the mean over that face. A face of an even mesh would blunt the peak too much."""
    mesh, force = parts.pinched_cylinder(), -Z / 4
    patches = {'"left|bottom|top"': ROLLER, "right": DIAPHRAGM,
               "loaded": spread(mesh, "loaded", force)}
    case = new_case(mesh, patches, law=elastic(3e6, 0.3)).run()
    assert_ratio(deflection(case, "loaded", force), 1.8248e-5, 0.05)


def test_hemisphere(new_case):
    """Half of each force is spread over the equator's face beside a plane of symmetry, which
    grading makes 3° long. Nothing holds or loads the shell along its axis."""
    mesh = parts.hemisphere()
    patches = {'"left|right"': ROLLER, "pulled": spread(mesh, "pulled", X),
               "pushed": spread(mesh, "pushed", -Y)}
    case = new_case(mesh, patches, law=elastic(6.825e7, 0.3)).run()
    assert_ratio(deflection(case, "pulled", X), 0.094, 0.05)
    assert_ratio(deflection(case, "pushed", -Y), 0.094, 0.05)


def test_cantilever_graded_through_its_depth(new_case):
    found = tip_deflection(new_case, parts.graded_beam(1000), 1e3 * Y)
    assert_ratio(found, beam_deflection(1e3, 1, 0.1, 0.1), 0.03)


def test_thin_sheet_of_tetrahedra(new_case):
    """The cells are larger than the sheet is thick. With nu = 0, beam theory holds for a plate."""
    length, width, thickness, force = 0.1, 0.03, 0.002, -10 * Z
    mesh = meshes.tetrahedra(0.0025, (length, width, thickness))
    case = new_case(mesh, {"left": CLAMPED, "right": spread(mesh, "right", force)},
                    law=elastic(E, 0)).run()
    assert_ratio(deflection(case, "right", force),
                 beam_deflection(10, length, width, thickness, nu=0), 0.03)
    centres, areas = parts.patch_faces(mesh, "front")
    exact = 6 * 10 * (length - centres[:, 0]) / (width * thickness ** 2)
    found = case.field("sigma", patch="front")[:, 0]
    assert_ratio(areas @ found, areas @ exact, 0.03)
    assert_close(found, exact, 0.03)


def test_rod_one_cell_wide(new_case):
    """Under its own weight, its end drops by ρ g L²/(2 E)."""
    case = new_case(meshes.sheet((1, 12), (0.2, 3)), {"top": CLAMPED}, law=elastic(70e9, 0, 2700),
                    plane_stress=True)
    case.write("constant/g", "dimensions [0 1 -2 0 0 0 0]; value (0 -9.81 0);",
               "uniformDimensionedVectorField").run()
    assert_ratio(deflection(case, "bottom", -Y), 2700 * 9.81 * 3 ** 2 / (2 * 70e9), 0.03)
