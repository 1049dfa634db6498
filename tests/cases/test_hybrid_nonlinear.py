"""Hybrid volumes in finite strain, in plastic flow and in motion, on meshes that nobody shaped."""
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, moving, patch_history, pressed, probes
from harness.exact import E, assert_close
from harness.variants import HYBRID

YIELD = 250e6
PERFECT = f"type linearElasticMisesPlastic; E {E}; nu 0.3; values ((0 {YIELD}));"
RUBBER = "type neoHookeanElastic; mu 1e6; K 3e6; rho 1000;"
INCOMPRESSIBLE = "type neoHookeanElastic; mu 1e6; nu 0.5; rho 1000;"
METAL = "type neoHookeanElasticMisesPlastic; mu 1e6; K 3e6; values ((0 1e4) (1 3e4)); rho 1000;"
MESHES = {"distorted": lambda: meshes.unit_cube("distorted", 2),
          "polyhedra": lambda: meshes.unit_cube("polyhedra", 2),
          "planeStress": lambda: meshes.rough_sheet((4, 3)),
          "wedge": lambda: meshes.wedge((3, 3), 0.5, 1, 1)}


@pytest.mark.small
@pytest.mark.parametrize("law", [RUBBER, INCOMPRESSIBLE, METAL, PERFECT + "rho 1e7;"],
                         ids=["rubber", "incompressible", "metal", "smallStrain"])
@pytest.mark.parametrize("kind", MESHES)
def test_the_jacobian_is_exact(new_case, kind, law):
    """A sheet's thickness follows the cell's mean strain in the matrix, so it takes no pressure."""
    load = "type solidTraction; traction (2e5 1e5 0); pressure 4e5;"
    patches = {"bottom": CLAMPED, "right": ROLLER, "left": load + "useUndeformedArea yes;",
               "top": load if kind != "planeStress" else ROLLER}
    case = new_case(MESHES[kind](), patches, law=law, plane_stress=kind == "planeStress",
                    controls="deltaT 0.01;", properties=HYBRID + "dampingCoeff 30;",
                    scheme="Newmark")
    assert float(case.run(program="checkJacobian").log.split()[-1]) < 2e-6


def test_a_strip_of_tetrahedra_meets_the_elastica(new_case):
    """At PL²/EI = 2 the tip drops 0.49346 L and draws in 0.16064 L (Bisshopp and Drucker)."""
    depth = 1 / 150
    end = f"type solidTraction; traction (0 {-2 * E * depth ** 2 / 12} 0); useUndeformedArea yes;"
    case = new_case(meshes.tetrahedra(0.04, (1, depth, 0.08)), {"left": CLAMPED, "right": end},
                    law=f"type StVenantKirchhoffElastic; E {E}; nu 0;",
                    functions=patch_history("right")).run()
    assert case.method() == "hybrid"
    assert_close(case.displacement_of("right")[:2] / (-0.16064, -0.49346), 1, 0.02)


@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra"])
def test_one_layer_forms_its_hinge_at_the_plastic_moment(new_case, kind):
    """Its end is turned until the curvature is 20 times that of first yield. M = σ b h²/4."""
    depth, width = 0.02, 0.04
    turn = 20 * 2 * YIELD / (E * depth) * 0.3
    mesh = (meshes.box((8, 1, 1), (0.3, depth, width)) if kind == "hexahedra"
            else meshes.tetrahedra(0.03, (0.3, depth, width)))
    case = new_case(
        mesh, {"left": ROLLER, "right": "type fixedDisplacementZeroShear; displacement expression "
               f'("{turn}*(y - {depth / 2})*t/10" "0" "0");'}, law=PERFECT, controls="endTime 10;",
        functions="m { type solidTorque; historyPatch right; pointOnAxis (0 0.01 0);"
                  " axisDirection (0 0 1); }").run()
    moment = abs(case.history("solidTorqueright")[-1, 0]) / (YIELD * width * depth ** 2 / 4)
    assert_close(moment, 1, 0.03)
    assert_close(case.field("sigma", patch="top")[:, 0].mean(), YIELD, 0.03)


def test_prandtl_s_punch_on_tetrahedra(new_case):
    """A smooth punch of half-width 1 sinks at a pressure of (2 + π) k."""
    mesh = meshes.gmsh_mesh("""
        Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.02}; Point(3) = {5, 0, 0, 0.7};
        Point(4) = {5, -3, 0, 1}; Point(5) = {0, -3, 0, 1};
        For i In {1:4}
        Line(i) = {i, i + 1};
        EndFor
        Line(5) = {5, 1};
        Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; made[] = Extrude {0, 0, 0.1} {Surface{1};};
        Physical Surface("punch") = {made[2]}; Physical Surface("free") = {made[3]};
        Physical Surface("far") = {made[4], made[5]}; Physical Volume("solid") = {made[1]};
        Physical Surface("planes") = {1, made[0], made[6]};""")
    sink = moving((10, (0, -0.03, 0)), kind="fixedDisplacementZeroShear")
    case = new_case(mesh, {"far": CLAMPED, "planes": ROLLER, "punch": sink}, law=PERFECT,
                    controls="endTime 10; writeInterval 10;", functions=patch_history("punch"))
    ratios = -case.run().history("solidForcesDisplacementspunch")[:, 4] / (
        0.1 * (2 + np.pi) * YIELD / np.sqrt(3))
    assert_close(ratios[-3:], 1, 0.03)


def test_rivlin_s_tube_in_tetrahedra(new_case):
    """p/μ = ln(aB/(Ab)) + (a² − A²)(1/a² − 1/b²)/2, with A = 1, B = 2.5 and a = 1.6."""
    a, b = 1.6, np.sqrt(2.5 ** 2 + 1.56)
    pressure = 1e6 * (np.log(a * 2.5 / b) + 1.56 * (1 / a ** 2 - 1 / b ** 2) / 2)
    mesh = meshes.gmsh_mesh("""SetFactory("OpenCASCADE");
        Cylinder(1) = {0, 0, 0, 0, 0, 0.3, 2.5, Pi/2}; Cylinder(2) = {0, 0, 0, 0, 0, 0.3, 1};
        BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;} Mesh.MeshSizeMax = 0.25;
        bore[] = Surface In BoundingBox{-0.1, -0.1, -1, 1.1, 1.1, 1};
        planes[] = Surface In BoundingBox{-3, -3, -0.1, 3, 3, 0.1};
        planes[] += Surface In BoundingBox{-3, -3, 0.2, 3, 3, 0.4};
        planes[] += Surface In BoundingBox{-0.1, -3, -1, 0.1, 3, 1};
        planes[] += Surface In BoundingBox{-3, -0.1, -1, 3, 0.1, 1};
        Physical Surface("bore") = bore[]; Physical Surface("planes") = planes[];
        Physical Volume("solid") = {1};""")
    case = new_case(mesh, {"planes": ROLLER, "bore": pressed(pressure)}, law=INCOMPRESSIBLE).run()
    moved = np.linalg.norm(case.field("D", patch="bore"), axis=1)
    assert_close(moved, 0.6, 0.03)


@pytest.mark.parametrize("law", [RUBBER, INCOMPRESSIBLE], ids=["rubber", "incompressible"])
def test_newton_converges_quadratically(new_case, law):
    case = new_case(meshes.tetrahedra(0.6, (3, 1, 1)), {"left": CLAMPED, "top": pressed(2e4)},
                    law=law, properties="logIterations yes; tolerance 1e-12;").run()
    errors = [float(text) for text in re.findall(r"iteration \d+: force imbalance (\S+)", case.log)]
    pairs = [(a, b) for a, b in zip(errors, errors[1:]) if a < 0.05 and b > 1e-10]
    assert case.method() == "hybrid"
    assert pairs[-1][0] < 1e-3 and all(b < 30 * a * a for a, b in pairs), errors


def test_newmark_keeps_the_energy_on_a_graded_mesh(new_case):
    mesh = meshes.moved(meshes.box((6, 3, 2), (4, 1, 1)), lambda points: points ** [1, 3, 1])
    case = new_case(mesh, {"left": CLAMPED}, scheme="Newmark",
                    controls="deltaT 1e-4; endTime 0.3; writeInterval 3000;",
                    functions="e { type solidEnergies; }")
    energies = case.start_moving('expression ("0" "x*x" "x*y")').run().history("solidEnergies_e")
    total = energies[:, 0] + energies[:, 1]
    assert len(total) == 3000 and energies[:, 0].max() > 0.5 * total[0]
    assert_close(total, total[0], 1e-8)


def test_ten_cells_give_a_cantilever_s_frequency(new_case):
    """It starts in its first mode, at ω = 1.8751² √(EI/ρAL⁴)."""
    omega, k = 1.8751 ** 2 * np.sqrt(E * 0.01 ** 2 / (12 * 8000)), 1.8751
    shape = f"cosh({k}*x) - cos({k}*x) - 0.7341*(sinh({k}*x) - sin({k}*x))"
    case = new_case(meshes.box((10, 1, 1), (1, 0.01, 0.02)), {"left": CLAMPED}, scheme="Newmark",
                    controls=f"deltaT {0.05 / omega}; endTime {7 / omega}; writeInterval 140;",
                    functions=probes((1, 0.005, 0.01), fields="D U"))
    case.start_moving(f'expression ("0" "{shape}" "0")').run()
    phases = 0.05 * np.arange(1, 141)
    assert_close(case.probed("D")[:, 0, 1], 2 / omega * np.sin(phases), 0.03)
    assert_close(case.probed("U")[:, 0, 1], 2 * np.cos(phases), 0.03)


@pytest.mark.parametrize("scheme", ["steadyState", "Euler"])
def test_a_confined_rubber_pad_leaves_hybrid_volumes(new_case, scheme):
    """Bonded, 20 wide and 1 thick, it carries μ ε (4 + 20²) on average (Gent and Lindley)."""
    def made(volumes, steps):
        return new_case(meshes.sheet((40, 6), (10, 1)),
                        {"left": ROLLER, "bottom": CLAMPED, "top": moving((5, (0, -0.01, 0)))},
                        law="type neoHookeanElastic; mu 1e6; K 2e10; rho 1000;", scheme=scheme,
                        properties=volumes, controls=f"endTime {steps};",
                        functions=patch_history("top")).run()
    case = made("", 5)
    forces = case.history("solidForcesDisplacementstop")[:, 4]
    assert case.method() == "cellCentred" and "is confined" in case.log
    assert_close(forces, -10 * 1e6 * 404 * 0.002 * np.arange(1, 6), 0.03)
    assert "Warning" not in case.log and "Choose 'controlVolumes cellC" in made(HYBRID, 1).log


@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra", "long"])
def test_cells_in_a_die_are_stable_until_they_count_as_confined(new_case, kind):
    mesh = meshes.box((3, 3, 3), (1, 8, 1)) if kind == "long" else meshes.unit_cube(kind, 2)
    case = new_case(mesh, {'".*"': ROLLER, "right": pressed('expression "1e5*t"')},
                    properties=HYBRID,
                    law="type neoHookeanElastic; mu 1e6; K 2e9;",
                    controls="endTime 12; writeInterval 12;").run()
    assert "is confined" in case.log and "unstable" not in case.log
    assert_close(case.field("sigma")[:, 0], -1.2e6, 1e-5)
