"""Forces and moments that are given for a whole patch."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, STEEL, patch_history, probes
from harness.exact import E, MU, assert_close
from harness.variants import FAMILIES, VARIANTS

FORCES = ("a { type solidForces; historyPatch left; }"
          "b { type solidForces; historyPatch right; }")
FORCE, MOMENT, POINT = np.array([[300, -200, 100], [50, 70, -20], [2, 0.3, -1]])
REMOTE = "type remoteLoad; force (300 -200 100); moment (50 70 -20); point (2 0.3 -1);"
NEO_HOOKEAN = "type neoHookeanElastic; E 1e6; nu 0;"


def resultant(case, patch):
    row = case.history(f"solidForces{patch}")[-1]
    return np.array([row[:3], row[4:]])


@pytest.mark.small
@pytest.mark.parametrize("volumes", ["hybrid", "cellCentred"])
@pytest.mark.parametrize("kind", ["distorted", "tetrahedra"])
def test_a_remote_load_is_applied_in_full(new_case, kind, volumes):
    case = new_case(meshes.unit_cube(kind, 3), {"left": CLAMPED, "right": REMOTE}, functions=FORCES,
                    properties=f"controlVolumes {volumes}; tolerance 1e-10;").run()
    exact = np.array([FORCE, MOMENT + np.cross(POINT, FORCE)])
    assert_close(resultant(case, "right"), exact, 1e-7)
    if volumes == "hybrid":  # cellCentred balances moments only as its mesh is refined
        assert_close(resultant(case, "left"), -exact, 1e-7)


def test_a_force_on_a_lever_bends_a_beam_of_tetrahedra(new_case):
    """An axial force 1 m off the axis: a uniform stretch, and a uniform curvature M/EI."""
    case = new_case(meshes.tetrahedra(0.5, (4, 1, 1)),
                    {"left": CLAMPED,
                     "right": "type remoteLoad; force (1e6 0 0); point (9 1.5 0.5);"},
                    law=f"type linearElastic; E {E}; nu 0;", functions=probes((4, 0.5, 0.5))).run()
    assert_close(case.probed("D")[-1, 0], 1e6 / E * np.array([4, -12 * 4 ** 2 / 2, 0]), 1e-3)


@pytest.mark.parametrize("variant", FAMILIES)
def test_every_variant_takes_a_total(new_case, variant):
    """The lever's traction is known. Face centres see 1/64 less of its moment, which is made up."""
    def moved(condition):
        return new_case(meshes.box((4, 8, 1), (2, 1, 1), back="empty", front="empty"),
                        {"left": CLAMPED, "right": condition},
                        properties=VARIANTS[variant]).run().field("D")
    assert_close(moved("type remoteLoad; force (1e6 0 0); point (9 1.5 0.5);"),
                 moved('type solidTraction; traction expression ("1e6*(1 + 12*64/63*(y - 0.5))" '
                       '"0" "0");'), 1e-5)


def test_a_shaft_of_tetrahedra_twists_under_a_torque(new_case):
    shaft = meshes.gmsh_mesh("""SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 1, 0, 0, 0.5};
        Mesh.MeshSizeMax = 0.3; Mesh.MeshSizeFromCurvature = 48;
        Mesh.MeshSizeExtendFromBoundary = 0;
        Physical Surface("wall") = {1}; Physical Surface("right") = {2};
        Physical Surface("left") = {3}; Physical Volume("solid") = {1};
        """)
    case = new_case(shaft, {"left": CLAMPED, "right": "type remoteLoad; moment (1e6 0 0);"},
                    functions=FORCES + probes((1, 0.4, 0))).run()
    assert_close(case.probed("D")[-1, 0, 2], 0.4 * 1e6 / (MU * np.pi * 0.5 ** 4 / 2), 0.01)
    assert_close(resultant(case, "left"), [[0, 0, 0], [-1e6, 0, 0]], 1e-5)


def test_a_total_force_stays_as_its_face_shrinks(new_case):
    case = new_case(meshes.box((2, 2, 2)),
                    {'"left|bottom|back"': ROLLER, "right": "type remoteLoad; force (5e5 0 0);"},
                    law=NEO_HOOKEAN.replace("nu 0", "nu 0.5"),
                    functions=patch_history("right")).run()
    stretch = 1 + case.displacement_of("right")[0]
    assert_close(1e6 / 3 * (stretch - stretch ** -2), 5e5, 1e-5)


@pytest.mark.parametrize("solid_model", ["explicitDisplacement", "explicitGodunov"])
def test_a_total_that_varies_loads_an_explicit_run_as_its_traction_does(new_case, solid_model):
    def moved(condition):
        return new_case(meshes.sheet((4, 4), (1, 2)), {"left": CLAMPED, "right": condition},
                        solid_model, controls="endTime 2e-4; deltaT 2e-4;").run().field("D")
    depth = np.ptp(new_case(meshes.sheet((4, 4), (1, 2)), {}).points()[:, 2])
    assert_close(moved(f"type remoteLoad; force table ((0 (0 0 0)) (1 ({2e9 * depth} 0 0)));"),
                 moved("type solidTraction; traction table ((0 (0 0 0)) (1 (1e9 0 0)));"), 1e-8)


def ring(new_case, force):
    """A quarter, of radii 1 and 2, held at its rim."""
    return new_case(meshes.quarter_ring((8, 24)),
                    {"left": f"type bearingLoad; force {force};", "bottom": ROLLER,
                     "right": CLAMPED}, functions=FORCES)


@pytest.mark.small
def test_a_pin_presses_as_a_cosine(new_case):
    """On a quarter, ∫ cos θ sin θ is 2/π of ∫ cos² θ."""
    assert_close(resultant(ring(new_case, "(1e4 0 0)").run(), "left")[0],
                 [1e4, 2e4 / np.pi, 0], 1e-3)


@pytest.mark.parametrize("force, message", [("(-1e4 0 0)", "no side of patch 'left' faces"),
                                            ("(1e4 0 1e4)", "gives no force along its axis")])
def test_a_force_that_no_pin_could_give_is_refused(new_case, force, message):
    assert message in ring(new_case, force).run(status=1).log


@pytest.mark.parametrize("mesh, condition, law, message", [
    (meshes.box, REMOTE, NEO_HOOKEAN, "only a force at the patch's centre"),
    (meshes.box, REMOTE + "rigid yes;", STEEL, "cannot keep its patch rigid"),
    (meshes.box, "type remoteLoad; moments (1 0 0);", STEEL, "Did you mean 'moment'"),
    (meshes.box, "type bearingLoad; force (-1 0 0);", STEEL, "is flat"),
    (lambda _: meshes.sheet((2, 2)), "type remoteLoad; moment (0 1 0);", STEEL,
     "cannot carry a moment about"),
    (lambda _: meshes.wedge((2, 2), 1, 2, 1), "type remoteLoad; force (0 1 0);", STEEL,
     "the wedge's or the whole ring's")])
def test_what_cannot_be_spread_is_refused(new_case, mesh, condition, law, message):
    case = new_case(mesh((2, 2, 2)), {"left": CLAMPED, "right": condition}, law=law)
    assert message in case.run(status=1).log


def test_a_pin_loads_a_lug_of_tetrahedra(new_case):
    lug = meshes.gmsh_mesh("""SetFactory("OpenCASCADE");
        Cylinder(1) = {0, 0, 0, 0, 0, 0.5, 2}; Cylinder(2) = {0, 0, 0, 0, 0, 0.5, 1};
        BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
        Mesh.MeshSizeMax = 0.4; Physical Volume("solid") = {3};
        bore() = Surface In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};
        ends() = Surface In BoundingBox{-3, -3, -0.1, 3, 3, 0.1};
        rest() = Surface{:}; rest() -= bore(); rest() -= ends();
        Physical Surface("left") = {bore()}; Physical Surface("right") = {ends()};
        Physical Surface("rest") = {rest()};
        """)
    case = new_case(lug, {"left": "type bearingLoad; force (3e4 4e4 0);", "right": CLAMPED},
                    functions=FORCES).run()
    assert_close(resultant(case, "right")[0], [-3e4, -4e4, 0], 0.01)
