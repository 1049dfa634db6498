"""Large rotations and strains, follower loads, fibres and incompressibility."""
import re

import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, patch_history, probes, traction
from harness.exact import E, assert_close, beam_deflection, six
from harness.files import expressions, vector
from harness.variants import CELL_CENTRED, HYBRID

OCTANT = {'"left|bottom|back"': ROLLER}
RUBBER = "type neoHookeanElastic; mu 1e6; K 3e6; rho 1000;"
INCOMPRESSIBLE = "type neoHookeanElastic; mu 1e6; nu 0.5; rho 1000;"
JACOBIAN_MESHES = {
    "distorted": lambda: meshes.unit_cube("distorted", 4),
    "tetrahedra": lambda: meshes.unit_cube("tetrahedra", 3),
    "planeStrain": lambda: meshes.distorted(meshes.sheet((5, 4)), 0.2),
    "planeStress": lambda: meshes.distorted(meshes.sheet((5, 4)), 0.2),
    "wedge": lambda: meshes.wedge((4, 5), 0.5, 1, 1),
}


@pytest.mark.small
@pytest.mark.parametrize("law",
                         [RUBBER, INCOMPRESSIBLE, "type linearElastic; E 1e6; nu 0.49; rho 1;"],
                         ids=["rubber", "incompressible", "linear"])
@pytest.mark.parametrize("kind", JACOBIAN_MESHES)
def test_jacobian_with_follower_loads_pressure_and_inertia(new_case, kind, law):
    load = "type solidTraction; traction (2e5 1e5 0); pressure 4e5;"
    patches = {"bottom": CLAMPED, "right": ROLLER, "top": load,
               "left": load + "useUndeformedArea yes;"}
    case = new_case(JACOBIAN_MESHES[kind](), patches, law=law, plane_stress=kind == "planeStress",
                    controls="deltaT 0.01;", properties=CELL_CENTRED + "dampingCoeff 30;",
                    scheme="Newmark")
    assert float(case.run(program="checkJacobian").log.split()[-1]) < 2e-6


@pytest.mark.sampled
@pytest.mark.small
@pytest.mark.parametrize("steps", [1, 6])
@pytest.mark.parametrize("law", [
    RUBBER, INCOMPRESSIBLE, "type neoHookeanElasticMisesPlastic; mu 1e6; K 3e6; values ((0 1e4));"],
    ids=["rubber", "incompressible", "plastic"])
def test_a_rigid_half_turn_leaves_no_stress(new_case, model, law, steps):
    turn = f"type fixedRotation; rotationAxis (1 2 3); rotationAngle table ((0 0) ({steps} 180));"
    case = new_case(meshes.unit_cube("distorted", 3), {"left": turn}, model, law,
                    controls=f"endTime {steps};").run()
    assert_close(case.field("pointD"),
                 case.points() @ (meshes.rotation((1, 2, 3), 180) - np.eye(3)).T, 1e-7)
    assert_close(case.field("sigma"), 0, 1e-7, scale=1e6)


def test_a_bent_beam_turns_with_its_support(new_case):
    """The damping is anisotropic on long cells, and has to turn with them."""
    def stress(degrees):
        turn = f"type fixedRotation; rotationAxis (0 0 1); rotationAngle {degrees};"
        return new_case(meshes.sheet((10, 4), (1, 0.1)),
                        {"left": turn, "top": "type solidTraction; pressure 300;"},
                        law=RUBBER).run().field("sigmaEq")
    assert_close(stress(70), stress(0), 1e-6)


@pytest.mark.sampled
@pytest.mark.small
@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra", "planeStress"])
@pytest.mark.parametrize("condition, load", [
    ("type solidTraction; pressure {};", -3.5e6),
    ("type solidTraction; traction ({} 0 0);", 3.5e6),
    ("type solidTraction; traction ({} 0 0); useUndeformedArea yes;", 1.75e6),
    ("type fixedDisplacementZeroShear; value ({} 0 0);", 1),
], ids=["pressure", "traction", "dead", "displacement"])
def test_incompressible_rubber_doubles_its_length(new_case, model, kind, condition, load):
    """σ = μ (λ² − 1/λ), in one step."""
    mesh = meshes.sheet((3, 3)) if kind == "planeStress" else meshes.unit_cube(kind, 3)
    case = new_case(mesh, {**OCTANT, "right": condition.format(load)}, model, INCOMPRESSIBLE,
                    plane_stress=kind == "planeStress").run()
    assert_close(case.field("sigma"), (3.5e6, 0, 0, 0, 0, 0), 1e-5)
    assert_close(case.field("sigma", patch="right"), (3.5e6, 0, 0, 0, 0, 0), 1e-5)
    assert_close(case.field("pointD")[:, :2], case.points()[:, :2] * [1, 0.5 ** 0.5 - 1], 1e-5)
    assert_close(case.field("epsilon"), (1.5, 0, 0, -0.25, 0, -0.25), 1e-5)


def test_elastica(new_case, model):
    """At PL²/EI = 2 the tip drops 0.49346 L and draws in 0.16064 L (Bisshopp and Drucker)."""
    end = f"type solidTraction; traction (0 {-2 * E * 0.02 ** 2 / 12} 0); useUndeformedArea yes;"
    case = new_case(meshes.sheet((100, 4), (1, 0.02)), {"left": CLAMPED, "right": end}, model,
                    f"type StVenantKirchhoffElastic; E {E}; nu 0;",
                    functions=patch_history("right")).run()
    assert_close(case.displacement_of("right"), (-0.16064, -0.49346, 0), 0.01)


def test_newton_converges_quadratically(new_case):
    case = new_case(meshes.box((8, 3, 3), (3, 1, 1)),
                    {"left": CLAMPED, "top": "type solidTraction; pressure 2e4;"}, law=RUBBER,
                    properties="logIterations yes; tolerance 1e-12;").run()
    errors = [float(text) for text in re.findall(r"iteration \d+: force imbalance (\S+)", case.log)]
    pairs = [(a, b) for a, b in zip(errors, errors[1:]) if a < 0.05 and b > 1e-11]
    assert pairs[-1][0] < 1e-3 and all(b < 30 * a * a for a, b in pairs), errors


@pytest.mark.parametrize("nu, cells, model", [
    (0.45, 40, "blockCoupled"), (0.4999, 40, "blockCoupled"), (0.5, 20, "blockCoupled"),
    (0.5, 40, "blockCoupled"), (0.5, 20, "segregated")])
def test_incompressible_beam_does_not_lock(new_case, model, nu, cells):
    case = new_case(meshes.box((cells, 4, 4), (1, 0.1, 0.1)),
                    {"left": CLAMPED, "right": traction((0, -1e5, 0))}, model,
                    f"type linearElastic; E {E}; nu {nu};", functions=patch_history("right")).run()
    ratio = -case.displacement_of("right")[1] / beam_deflection(1e3, 1, 0.1, 0.1, nu)
    print(f"ratio {ratio:.4f}")
    assert_close(ratio, 1, 0.05)


@pytest.mark.sampled
@pytest.mark.parametrize("volumes, solver, sizes", [
    (CELL_CENTRED, "direct", (5, 10)), (CELL_CENTRED, "multigrid", (5, 10)),
    (HYBRID, "direct", (3, 6))])
@pytest.mark.parametrize("kind", ["hexahedra", "distorted", "tetrahedra", "polyhedra"])
def test_pressure_is_smooth_and_converges(new_case, kind, volumes, solver, sizes):
    """u = (sin y, sin z, sin x) changes no volume. With the mean stress xyz, μ = 1 and ν = ½."""
    def error(n):
        shear = {"xy": "cos(y)", "xz": "cos(x)", "yz": "cos(z)"}
        stress = expressions("x*y*z", shear["xy"], shear["xz"], "x*y*z", shear["yz"], "x*y*z")
        patches = {'".*"': "type fixedDisplacement; displacement "
                           + expressions("sin(y)", "sin(z)", "sin(x)") + ";",
                   "right": "type solidTraction; traction "
                            + expressions("x*y*z", shear["xy"], shear["xz"]) + ";"}
        force = expressions("sin(y) - y*z", "sin(z) - x*z", "sin(x) - x*y")
        case = new_case(meshes.unit_cube(kind, n), patches, law="type linearElastic; mu 1; nu 0.5;",
                        properties=f"{volumes} bodyForce {force}; linearSolver {solver};",
                        functions=f"e {{ type errorNorms; sigma {stress}; }}").run()
        norms = case.history("errorNorms_e")[0]
        return norms[1] / norms[3]
    coarse, fine = map(error, sizes)
    assert fine < 0.02 and fine < 0.6 * coarse


def test_multigrid_solves_an_incompressible_bar(new_case):
    case = new_case(meshes.box((60, 12, 12), (1, 0.2, 0.2)),
                    {"left": CLAMPED, "right": traction((0, -1e5, 0))},
                    law=f"type linearElastic; E {E}; nu 0.5;", properties="linearSolver multigrid;",
                    functions=patch_history("right")).run()
    assert_close(-case.displacement_of("right")[1], beam_deflection(4e3, 1, 0.2, 0.2, 0.5), 0.05)


def test_enclosed_incompressible_body_is_refused(new_case):
    new_case(meshes.box((3, 3, 3)), {'".*"': CLAMPED},
             law=INCOMPRESSIBLE).is_refused("its pressure")


def test_free_rotation_is_refused_in_finite_strain(new_case):
    new_case(meshes.box((3, 3, 3)), {"left": ROLLER}, law=RUBBER).is_refused("free to rotate")


def test_preset_must_suit_the_law(new_case):
    case = new_case(meshes.box((2, 2, 2)), OCTANT, "linearGeometryTotalDisplacement", RUBBER)
    case.is_refused("solidProperties:2: .* is for small strain, but the law neoHookeanElastic")


@pytest.mark.small
@pytest.mark.parametrize("as_field", [False, True])
def test_material_axes(new_case, model, as_field):
    turn = meshes.rotation((1, 2, 3), 40)
    stress = 1e6 * np.outer(turn[:, 1], turn[:, 1])
    first = "field" if as_field else vector(-3 * turn[:, 0])
    law = ("type orthotropicLinearElastic; E1 3e9; E2 2e9; E3 1e9; nu12 0.3; nu23 0.2; nu31 0.1;"
           f"G12 7e8; G23 6e8; G31 5e8; materialDirectionX {first};"
           f"materialDirectionY {vector(turn[:, 1] + turn[:, 0])};")
    normals = np.kron(np.eye(3), [[-1], [1]])
    case = new_case(meshes.box((2, 2, 2)),
                    {side: traction(stress @ n) for side, n in zip(meshes.SIDES, normals)}, model,
                    law)
    fibres = " ".join(vector((-1) ** i * turn[:, 0]) for i in range(8))
    case.write("0/materialDirectionX", "dimensions [0 0 0 0 0 0 0];"
               f"internalField nonuniform List<vector> 8({fibres});"
               'boundaryField { ".*" { type zeroGradient; }'
               '#includeEtc "caseDicts/setConstraintTypes"\n}', "volVectorField").run()
    strain = 1e6 * np.diag([-0.3 / 3e9, 1 / 2e9, -0.2 / 2e9])
    assert_close(case.field("epsilon"), six(turn @ strain @ turn.T), 1e-6)


def test_fibres_that_vary_in_space(new_case):
    """Hoop fibres in a quarter ring give what uniform ones give in a wedge."""
    def law(fibre):
        return f"type GuccioneElastic; k 1e4; cf 8; ct 2; cfs 4; f0 {fibre};"

    patches = {'"bottom|top"': ROLLER, "left": "type solidTraction; pressure 1.5e4;"}
    moved = [new_case(mesh, patches, law=law(fibre), functions=probes((1, 0, 0))).run().probed("D")
             for mesh, fibre in [
                 (meshes.quarter_ring((16, 32)), expressions("-y", "x", "0")),
                 (meshes.wedge((16, 2), 1, 2, 0.1), "(0 0 1)")]]
    assert moved[1][0, 0, 0] > 0.15
    assert_close(moved[0], moved[1], 0.005)


@pytest.mark.small
def test_incremental_cases_keep_their_meaning(new_case):
    """In DD, fixedDisplacement is a total and fixedValue is added in every step."""
    patches = {"left": "type fixedDisplacement; value uniform (-0.1 0 0);",
               "right": "type fixedValue; value uniform (0.2 0 0);", '"bottom|top"': ROLLER}
    case = new_case(meshes.sheet((3, 3)), {}, "nonLinearGeometryUpdatedLagrangian", RUBBER,
                    controls="endTime 2; startFrom latestTime;")
    (case.folder / "0/D").unlink()
    case.write_displacement(patches, "DD")
    case.run().edit("system/controlDict", "endTime 2", "endTime 3").run()
    assert_close(case.field("pointD")[:, 0], -0.1 + 0.7 * case.points()[:, 0], 1e-6)
    assert_close(case.field("DD", patch="right"), (0.2, 0, 0), 1e-6)


def test_an_increment_is_whole_when_its_step_is_cut(new_case):
    growing = "type uniformFixedValue; uniformValue table ((0 (0 0 0)) (1 (1.5 0 0)));"
    case = new_case(meshes.sheet((3, 3)), {}, "nonLinearGeometryUpdatedLagrangian", RUBBER)
    case.write_displacement({'"left|bottom"': ROLLER, "right": growing}, "DD")
    assert "substeps" in case.run().log
    assert_close(case.field("D", patch="right"), (1.5, 0, 0), 1e-9)


@pytest.mark.small
@pytest.mark.parametrize("condition", [
    "type solidTraction; traction " + expressions(0, "-8e4*(t > 1.4)", 0) + ";",
    "type fixedDisplacement; displacement " + expressions("-2*(t > 1.4)", "-4*(t > 1.4)", 0) + ";",
], ids=["traction", "displacement"])
def test_a_load_may_jump(new_case, condition):
    """An elastic solid ends as it does when that load is ramped from rest."""
    def moved(text):
        return new_case(meshes.sheet((12, 3), (6, 1)), {"left": CLAMPED, "right": text}, law=RUBBER,
                        controls="endTime 2;").run().field("D")
    assert_close(moved(condition), moved(condition.replace("(t > 1.4)", "t/2")), 1e-5)


def test_a_large_initial_stress_is_released(new_case):
    """With the initial stress λ²σ0 along x: μ (λ² − 1/λ²) + λ²σ0 = 0 in plane strain."""
    case = new_case(meshes.sheet((3, 3)), {'"left|bottom"': ROLLER},
                    law=INCOMPRESSIBLE + "sigma0 (15e6 0 0 0 0 0);").run()
    assert_close(case.field("pointD")[:, :2], case.points()[:, :2] * [-0.5, 1], 1e-5)


def test_surface_stress_of_a_fibre_law_turns_with_it(new_case):
    def stress(degrees):
        turn = f"type fixedRotation; rotationAxis (0 0 1); rotationAngle {degrees};"
        return new_case(meshes.sheet((6, 4)),
                        {"left": turn, "top": "type solidTraction; pressure 500;"},
                        law="type GuccioneElastic; k 1e4; cf 8; ct 2; cfs 4; f0 (1 0 0);"
                        ).run().field("sigmaEq", patch="top")
    assert_close(stress(90), stress(0), 1e-5)
