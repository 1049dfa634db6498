"""Cases that other people wrote, and our tutorials."""
import math
import shutil
from pathlib import Path

import numpy as np
import pytest

from harness import tools
from harness.case import Case
from harness.exact import E, LAMBDA, MU, NU, assert_close

EXAMPLES = Path("/usr/share/doc/openfoam-examples/examples/stressAnalysis")
TUTORIALS = tools.ROOT / "tutorials"


def host_case(tmp_path, name):
    if not (EXAMPLES / name).exists():
        pytest.skip("this system leaves out /usr/share/doc")
    case = Case(tmp_path / "case").copy_of(EXAMPLES / name)
    case.tool("blockMesh")
    return case


def test_openfoam_plate_hole(tmp_path):
    case = host_case(tmp_path, "solidDisplacementFoam/plateHole")
    peer = Case(tmp_path / "peer").copy_of(case.folder)
    peer.edit("system/controlDict", "endTime         100", "endTime 1000")
    peer.tool("solidDisplacementFoam")
    assert case.run().times() == ["0", "20", "40", "60", "80", "100"]
    assert "Warning" not in case.log
    assert_close(case.field("D"), peer.field("D"), 0.01)
    assert "sigmaEq" in case.tool("foamToVTK", "-latestTime")


def test_openfoam_thermal_stress(tmp_path):
    """Heat enters at the hole. Its solver takes one sweep a step, unless it is given more."""
    case = host_case(tmp_path, "solidDisplacementFoam/plateHole")
    case.append("constant/thermalProperties", "thermalStress yes;")
    case.append("0/T", "boundaryField { hole { type fixedValue; value uniform 800; } }")
    case.append("system/controlDict", "deltaT 500; endTime 5000; writeInterval 10;")
    peer = Case(tmp_path / "peer").copy_of(case.folder)
    peer.append("system/fvSolution", "stressAnalysis { nCorrectors 200; D 1e-9; }")
    peer.tool("solidDisplacementFoam")
    assert "Warning" not in case.run().log
    assert_close(case.field("T") - 300, peer.field("T") - 300, 0.01)
    assert_close(case.field("D"), peer.field("D"), 0.01)


def test_openfoam_beam_end_load(tmp_path):
    """Beam theory gives 4PL³/(Eh³) = 5.4 mm. The mesh has just 6 x 2 cells."""
    case = host_case(tmp_path, "solidEquilibriumDisplacementFoam/beamEndLoad").run()
    assert case.times()[-1] == "5000" and "Warning" not in case.log
    assert_close(case.field("D", patch="tractionEnd")[:, 1], 5.4e-3, 0.05)
    assert "sigmaEq" in case.tool("foamToVTK", "-latestTime")


def peer_case(tmp_path, name):
    if not (tools.PEER_CASES / name).exists():
        pytest.skip("solids4foam's cases are not beside the project")
    return Case(tmp_path / "case").copy_of(tools.PEER_CASES / name).run(folders=False)


def largest_displacement(case):
    return np.linalg.norm(case.field("D"), axis=1).max()


def peer_figure(name):
    rows = (line.split("\t") for line in (tools.PEER_CASES / "peer-results.tsv").open())
    return float(next(row[2] for row in rows if row[0] == name))


@pytest.mark.parametrize("name", [
    "linear/patchTest", "linear/plateHole", "linear/cooksMembrane", "nonlinear/viscoTube",
    "nonlinear/rotatingBlock", "nonlinear/rotatingCylinder", "coupled/layeredPipe",
    "coupled/hotCylinder", "coupled/hotCylinderPredefinedTFieldMultipleMaterials",
    "contact/contactPatchTest", pytest.param("coupled/hotSphere", marks=pytest.mark.full),
    pytest.param("contact/cylinderCrush", marks=pytest.mark.full)])
def test_peer_case_agrees_with_the_peer(tmp_path, name):
    assert_close(largest_displacement(peer_case(tmp_path, name)), peer_figure(name), 0.05)


@pytest.mark.parametrize("name, expected", [
    # In plane strain, PL³(1 − ν²)/(3EI) + 6PL/(5GA).
    ("linear/segregatedCantilever2d", 0.016 * (1 - NU ** 2) + 3.12e-5),
    ("linear/coupledCantilever2d", 0.016 * (1 - NU ** 2) + 3.12e-5),
    # A thin quarter ring moves PR³/(EI) (π/4, 1/2) under a radial end load.
    ("linear/curvedCantilever", 4 * 0.32 ** 3 * 12 / (100 * 0.02 ** 3) * np.hypot(np.pi / 4, 0.5)),
])
def test_peer_case_agrees_with_beam_theory(tmp_path, name, expected):
    assert_close(largest_displacement(peer_case(tmp_path, name)), expected, 0.025)


@pytest.mark.full
def test_peer_cantilever_meets_the_elastica(tmp_path):
    """The peer stops at 1% of this. A follower load lets us integrate in from the free end."""
    ds, load, rigidity = 0.5 / 5000, 5 * 0.01, 3e6 * 0.01 ** 4 / 12
    angle, moment, force, tip = 0, 0, np.zeros(2), np.zeros(2)
    for _ in range(5000):
        along = np.array([np.cos(angle), np.sin(angle)])
        force += ds * load * np.array([-along[1], along[0]])
        moment += ds * np.cross(along, force)
        angle -= ds * moment / rigidity
        tip += ds * along
    expected = np.linalg.norm(tip - 0.5 * np.array([np.cos(angle), np.sin(angle)]))
    case = peer_case(tmp_path, "nonlinear/cantileverBeam")
    assert_close(np.linalg.norm(case.field("pointD"), axis=1).max(), expected, 0.015)


def test_peer_plastic_cook_is_nearer_the_published_value_than_the_peer(tmp_path):
    """The peer's largest whole displacement is less than the published uy alone."""
    case = peer_case(tmp_path, "nonlinear/cooksMembrane")
    assert_close(case.history("solidPointDisplacement_pointDisp")[-1, 1], 6.97e-3, 0.05)


def test_peer_pressure_vessel_meets_rivlin(tmp_path):
    """His solution is incompressible, and the case has ν = 0.49."""
    case = peer_case(tmp_path, "nonlinear/cylindricalPressureVessel")
    a, b, moved = 7, 18.625, case.history("solidPointDisplacement_disp")[-1, 0]
    inner, outer = (1 + ((a + moved) ** 2 - a * a) / radius ** 2 for radius in (a, b))
    assert_close(1e8 * (np.log(inner / outer) + 1 / outer - 1 / inner), 1e8, 0.02)


def test_peer_perforated_plate_agrees_with_calculix(tmp_path):
    """CalculiX 2.20 with 10,800 CPE4R elements, at the peak load and after unloading."""
    moved = peer_case(tmp_path,
                      "nonlinear/perforatedPlate").history("solidForcesDisplacementsright")
    assert_close(moved[99, 0], 4.932e-5, 0.01)
    assert_close(moved[-1, 0], 3.680e-6, 0.05)


@pytest.mark.full
def test_peer_necking_bar_meets_considere(tmp_path):
    """The greatest load is at the knee of the hardening table. The wedge is of one degree."""
    force = peer_case(tmp_path, "nonlinear/neckingBar").history("solidForcesloading")[:, 0]
    assert_close(360 * force.max(), 0.710e9 * np.exp(-0.147) * np.pi * 6.413e-3 ** 2, 0.01)
    assert force[-1] < 0.7 * force.max()


def test_peer_vertex_cantilever_agrees_with_the_peer(tmp_path):
    name = "vertex/vertexCentredCantilever2d"
    found = np.linalg.norm(peer_case(tmp_path, name).field("pointD"), axis=1).max()
    assert_close(found, peer_figure(name), 0.05)
    assert_close(found, np.hypot(16.0275e-3, 0.6e-3), 1e-3)  # Timoshenko and Goodier, at a corner


def test_peer_seabed_heaves_as_a_column_does(tmp_path):
    """Its first pore pressure is unbalanced, and swells the soil with no time to drain. The peer
    freezes the vertical stress of this law, and moves 70 times less."""
    case = peer_case(tmp_path, "coupled/rodAndSeabed")
    compliance = np.array([[1, -0.2, -0.24], [-0.2, 1, -0.24], [-0.24, -0.24, 0.6]]) / 1.2e7
    modulus, storage = np.linalg.inv(compliance)[2, 2], 0.2 * (0.9 / 2.15e9 + 0.1 / 1e5)
    heave = 10 * 79290 / (modulus + 1 / storage)
    assert_close(case.field("D", patch="seabed")[:, 2], heave, 0.02)


@pytest.mark.full
def test_peer_footing_agrees_with_fenicsx_until_it_yields(tmp_path):
    """FEniCSx 0.5, Taylor-Hood on 100 x 80 quadrilaterals, at the centre at 0.25 s. By the end
    the soil has collapsed."""
    case = peer_case(tmp_path, "coupled/stripFooting")
    assert case.times()[-1] == "0.38" and "collapsing" in case.log
    assert_close(case.field("D", "0.25", "soilStructureInterface")[:, 2].min(), -0.02623, 0.01)


@pytest.mark.full
def test_peer_wave_bar_meets_d_alembert(tmp_path):
    """A pulse of 1 MPa has run up and down the bar 23 times. The sides make it uniaxial strain."""
    case = peer_case(tmp_path, "explicit/waveBar")
    speed, x = np.sqrt((LAMBDA + 2 * MU) / 7800), (np.arange(100) + 0.5) * 0.002

    def exact(t, x):
        return -1e6 / (7800 * speed) * sum(
            (-1) ** k * (np.clip(t - (0.4 * k + x) / speed, 0, 1.668e-5)
                         - np.clip(t - (0.4 * k + 0.4 - x) / speed, 0, 1.668e-5))
            for k in range(30))
    found, expected = largest_displacement(case), np.abs(exact(1.6e-3, x)).max()
    print(f"{found:.4g} m; exact {expected:.4g} m")
    assert_close(found, expected, 0.05)
    assert abs(found - expected) < abs(peer_figure("explicit/waveBar") - expected)


@pytest.mark.full
def test_peer_explicit_cantilever_meets_beam_theory(tmp_path):
    """Bending has not reached the root, so the tip moves as that of an endless beam:
    P (2at)^1.5/(2 EI Γ(2.5)), with a² = EI/ρA. The axial wave has been back once."""
    tip = peer_case(tmp_path, "explicit/explicitCantilever2d").field("D", patch="right").mean(0)
    modulus = E / (1 - NU ** 2)
    rigidity, speed = modulus * 0.1 ** 3 / 12, np.sqrt(modulus / 7800)
    reach = 2 * np.sqrt(rigidity / 780) * 0.01
    print(tip)
    assert_close(tip[1], -1e5 * reach ** 1.5 / (2 * rigidity * math.gamma(2.5)), 0.01)
    assert_close(tip[0], 1e6 / modulus * (4 * 20 - speed * 0.01), 0.01)


@pytest.mark.full
def test_peer_explicit_perforated_plate_agrees_with_calculix(tmp_path):
    """It is loaded so slowly that the static figures above hold."""
    case = peer_case(tmp_path, "explicit/explicitPerforatedPlate")
    moved = [case.field("D", time, "right")[:, 0].mean() for time in ("0.001", "0.002")]
    print(moved)
    assert_close(moved[0], 4.932e-5, 0.01)
    assert_close(moved[1], 3.680e-6, 0.05)


def test_peer_brick_agrees_with_the_peer_under_its_soft_cylinder(tmp_path):
    name = "contact/rigidCylinderContactBrick"
    found = np.linalg.norm(peer_case(tmp_path, name).field("D", "10"), axis=1).max()
    assert_close(found, peer_figure(name), 0.05)


def test_peer_pipe_is_crushed_as_in_calculix(tmp_path):
    """CalculiX 2.20 with 6 x 24 CPE8R, at a stroke of 28 mm."""
    case = peer_case(tmp_path, "contact/pipeCrush")
    assert_close(case.field("D", "0.8", "pipeContact")[:, 0].max(), 18.85e-3, 0.03)
    assert_close(case.field("D", "0.8", "inside")[:, 1].min(), -28.37e-3, 0.03)
    assert_close(case.history("solidForcesDisplacementspipeContact")[79, 4], -529, 0.05)


@pytest.mark.full
def test_peer_impact_bar_lies_in_the_published_range(tmp_path):
    moved = peer_case(tmp_path, "contact/impactBar").field("pointD")
    assert 6.95e-3 < 3.2e-3 + moved[:, 1].max() < 7.14e-3
    assert_close(32.4e-3 - moved[:, 0].max(), 21.4e-3, 0.02)


@pytest.mark.full
def test_peer_ball_slides_by_coulomb_s_law(tmp_path):
    """The bodies are only twice as thick as the contact is wide, so Hertz is rough."""
    case = peer_case(tmp_path, "contact/slidingFrictionBall")
    for time, direction in ("25", 1), ("75", -1):
        shear, normal = case.field("sigma", time, "bottomBrickDown")[:, [1, 3]].mean(0) * 0.02
        assert_close(-shear / normal, 0.1 * direction, 0.005)
        assert_close(case.field("contactPressure", time, "bottomBrickUp").max(),
                     np.sqrt(-normal * E / (2 - 2 * NU ** 2) / (np.pi * 0.0505)), 0.1)


@pytest.mark.parametrize("name, patch, area, forces", [
    pytest.param("crackingBeams", "topLoading", 1e-5, [77.68, 57.83, 46.76, 40.11],
                 marks=pytest.mark.full),
    ("crackingPlateHole", "left", 0.75, [400.4e3, 513.4e3, 675.8e3, 873.5e3])])
def test_peer_crack_agrees_with_fenicsx(tmp_path, name, patch, area, forces):
    """FEniCSx 0.5 on 120,000 and 192,000 triangles of the half body, with Dugdale's law at the
    nodes of the crack's plane."""
    case = peer_case(tmp_path, f"fracture/{name}")
    assert_close([-area * case.field("sigma", str(time), patch)[:, 1].mean()
                  for time in (5, 10, 15, 20)], forces, 0.05)


@pytest.mark.full
def test_the_rim_of_a_fine_rubber_membrane_holds(tmp_path):
    """Its corner is squeezed to three fifths. Membrane theory lifts the pole by 29.887 mm."""
    case = Case(tmp_path / "case").copy_of(TUTORIALS / "nonlinear/thinMembrane")
    case.edit("system/blockMeshDict", "radial  100;\nacross  4;", "radial 200; across 8;")
    case.tool("blockMesh")
    assert_close(case.run().field("pointD")[:, 1].max(), 29.887e-3, 0.01)


def tutorial(script):
    name = str(script.parent.relative_to(TUTORIALS))
    is_long = name.startswith((
        "fsi/", "fracture/", "multiphysics/weld", "linear/ellipticPlate",
        "linear/sphericalCavity", "multiphysics/stripFooting",
        "explicit/taylorBar", "explicit/twisting"))
    return pytest.param(name, marks=[pytest.mark.full] * is_long)


@pytest.mark.parametrize("name", map(tutorial, sorted(TUTORIALS.glob("*/*/Allrun"))))
def test_tutorial_meets_its_reference(tmp_path, monkeypatch, name):
    if name == "fsi/turekHronFsi3":
        pytest.skip("it takes hours: run its Allrun")
    for folder in "tools", name:
        shutil.copytree(TUTORIALS / folder, tmp_path / "my tutorials" / folder)
    for key, value in {**tools.solver_environment(), "SOLIDFOAM": tools.BIN / "solidFoam",
                       "SOLIDFOAM_INCLUDE": tools.ROOT / "include",
                       "SOLIDFOAM_RANKS": tools.default_ranks}.items():
        monkeypatch.setenv(key, str(value))
    print(tools.run_tool(tmp_path, tmp_path / "my tutorials" / name / "Allrun"))
    assert (tmp_path / "my tutorials" / name / "plot.png").exists()
