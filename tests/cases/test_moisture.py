"""Moisture: its diffusion, its evaporation, and the swelling that it causes."""
import numpy as np
import pytest

from harness import files, meshes
from harness.case import CLAMPED, ROLLER, elastic, fixed, heated, moist, porous, probes
from harness.exact import assert_close
from harness.variants import CELL_CENTRED, HYBRID, SOLVERS

SOFT = elastic(1e9, 0.3)
RUBBER = "type neoHookeanElastic; E 1e6; nu 0.45;"
CORNER = {'"left|bottom|back"': ROLLER}
BETA = np.array([0.01, 0.15, 0.3])
WOOD = """type orthotropicLinearElastic; E1 1e10; E2 8e8; E3 5e8; nu12 0.4; nu23 0.4; nu31 0.02;
    G12 7e8; G23 5e7; G31 6e8;"""
DRYING = {"right": "type evaporation; transferCoeff 2; Meq 0.1;"}


def given(formula):
    return f'type fixedMoisture; moisture expression "{formula}";'


def crank_mean(biot, times):
    """The share of its excess that a slab has left, from Crank's series for evaporation."""
    roots = np.pi * np.arange(50) + 0.5
    for _ in range(100):
        roots = np.pi * np.arange(50) + np.arctan2(biot, roots)
    return np.exp(-np.outer(times, roots ** 2)) @ (
        2 * biot ** 2 / (roots ** 2 * (roots ** 2 + biot ** 2 + biot)))


@pytest.mark.parametrize("kind", ["hexahedra", "tetrahedra", "polyhedra"])
def test_a_slab_dries_as_in_cranks_series(new_case, kind):
    case = new_case(meshes.unit_cube(kind, 6), CORNER, law=moist(SOFT), properties=CELL_CENTRED,
                    controls="deltaT 0.02; endTime 0.4; writeInterval 20;")
    volumes = case.diffuse("M", 0.3, DRYING, "backward").geometry()[1]
    left = (case.run().field("M") * volumes).sum() - 0.1
    assert_close(left, 0.2 * crank_mean(2, [0.4])[0], 0.01)


@pytest.mark.parametrize("diffusivity, potential", [
    ('expression "1e-9*exp(8*M)"', lambda m: np.exp(8 * m)),
    ("table ((0 1e-10) (1 2.1e-9))", lambda m: m + 10 * m ** 2)], ids=["expression", "table"])
def test_steady_flow_follows_kirchhoffs_potential(new_case, diffusivity, potential):
    """The integral of D over M is linear along the flow, however the cells are graded."""
    mesh = meshes.moved(meshes.line(8), lambda points: points ** [3, 1, 1])
    case = new_case(mesh, {"left": CLAMPED}, law=moist(SOFT, entries=f"diffusivity {diffusivity};"))
    case.diffuse("M", 0.2, {"left": fixed(0.05), "right": fixed(0.4)}, "steadyState")
    x = case.geometry()[0][:, 0]
    assert_close(potential(case.run().field("M")[:, 0]),
                 (1 - x) * potential(0.05) + x * potential(0.4), 1e-6)


def test_barenblatts_profile_spreads_on_tetrahedra(new_case):
    """It solves ∂M/∂t = ∇·(M ∇M). Between 0.3 at the start and its end, M falls by a fifth."""
    formula = "0.3*(1 + t)^(-1/3) - x^2/(6*(1 + t))"
    case = new_case(meshes.unit_cube("tetrahedra", 6), CORNER, properties=CELL_CENTRED,
                    law=moist(SOFT, entries='diffusivity expression "M";'),
                    controls="deltaT 0.1; writeInterval 10;",
                    functions=f'error {{ type errorNorms; M expression "{formula}"; }}')
    case.append("system/fvSchemes", "ddtSchemes { default backward; }")
    case.write_scalar("M", 'expression "0.3 - x^2/6"', {"right": given(formula)})
    assert case.run(folders=False).history("errorNorms_error")[-1, 1] < 0.01 * 0.06


@pytest.mark.parametrize("model, volumes",
                         [*SOLVERS, ("blockCoupled", "controlVolumes vertexCentred;")])
def test_wood_shrinks_freely_along_its_own_axes(new_case, model, volumes):
    axes = meshes.rotation((1, 2, 3), 40)
    law = WOOD + "".join(f"materialDirection{name} {files.vector(axes[:, i])};"
                         for i, name in enumerate("XY"))
    case = new_case(meshes.unit_cube("tetrahedra", 3), {}, model, properties=volumes,
                    law=moist(law, files.vector(BETA)))
    case.diffuse("M", 0.3, {'".*"': fixed(0.2)}, "steadyState").run()
    strain = -0.1 * axes @ np.diag(BETA) @ axes.T
    assert_close(case.field("epsilon"), strain[np.triu_indices(3)], 1e-5)
    assert case.field("sigmaEq").max() < 1e-5 * 5e8 * 0.03 and "Warning" not in case.log


def test_a_gel_swells_freely_in_finite_strain(new_case):
    """Its warmth adds to that."""
    case = new_case(meshes.unit_cube("distorted", 3), CORNER, properties="temperature 400;",
                    law=heated(moist(RUBBER, files.vector(BETA)), 1e-3),
                    functions=probes((1, 1, 1)))
    case.diffuse("M", 0.3, {"right": fixed(1.3)}, "steadyState").run()
    assert_close(case.probed("D")[0, 0], BETA + 0.1, 1e-6)
    assert case.field("sigmaEq").max() < 1


def test_held_wood_swells_no_more_above_saturation(new_case):
    case = new_case(meshes.line(3), {'"left|right"': CLAMPED}, plane_stress=True,
                    law=moist(SOFT, 0.2, 0.1, "diffusivity 1; saturation 0.3;"))
    case.diffuse("M", 0.8, {"left": fixed(0.8)}, "steadyState").run()
    assert_close(case.field("sigma")[:, 0], -1e9 * 0.2 * 0.2, 1e-6)


@pytest.mark.parametrize("volumes", [HYBRID, CELL_CENTRED])
def test_a_board_that_is_dry_on_one_face_cups(new_case, volumes):
    """Only the shrinkage along it counts: its curvature is β ∂M/∂y."""
    case = new_case(meshes.sheet((40, 4), (1, 0.1)), {"left": ROLLER}, plane_stress=True,
                    law=moist(SOFT, "(0.02 0.3 0.1)"), properties=volumes,
                    functions=probes((0, 0.05, 0.5), (0.8, 0.05, 0.5)))
    case.diffuse("M", 0.3, {"bottom": fixed(0.3), "top": fixed(0.2)}, "steadyState").run()
    assert_close(np.diff(case.probed("D")[0, :, 1])[0], 0.02 * 0.8 ** 2 / 2, 0.01)


def test_another_material_is_sealed(new_case):
    """So the wet half loses just what its one open face lets out."""
    case = new_case(meshes.halved_cube("tetrahedra", 4), CORNER)
    case.fill({"glass": SOFT, "wood": moist(SOFT)})
    case.diffuse("M", 0.3, {"right": "type moistureFlux; flux -0.05;", "left": fixed(1)}, "Euler")
    centres, volumes = case.geometry()
    content, is_wood = case.run().field("M")[:, 0], centres[:, 0] > 0.5
    assert_close(content[is_wood] @ volumes[is_wood], 0.3 * 0.5 - 0.05, 1e-6)
    assert (content[~is_wood] == 0).all()


def drying_block(new_case):
    case = new_case(meshes.unit_cube("tetrahedra", 3), {"left": CLAMPED},
                    law=moist(WOOD, files.vector(BETA), entries='diffusivity expression "5*M";'),
                    properties="tolerance 1e-11;",
                    controls="startFrom latestTime; deltaT 0.05; endTime 0.2; writeInterval 2;")
    return case.diffuse("M", 0.3, DRYING, "backward")


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_split_run_equals_the_unbroken_one(new_case, ranks):
    whole, split = drying_block(new_case).run(ranks=1), drying_block(new_case)
    for end in 0.1, 0.2:
        split.append("system/controlDict", f"endTime {end};").run(ranks=ranks, folders=False)
    assert "from the checkpoint" in split.log
    for name in "M", "sigma":
        assert_close(split.field(name), whole.field(name), 1e-7)


@pytest.mark.small
def test_jacobian_with_all_scalars_matches_finite_differences(new_case):
    soil = porous(RUBBER, "hydraulicConductivity 1e-3;")
    case = new_case(meshes.halved_cube("distorted", 4), {"bottom": CLAMPED},
                    properties="temperature 400;")
    case.fill({"rubber": heated(moist(RUBBER, files.vector(BETA)), 1e-3),
               "soil": moist(soil, files.vector(BETA))})
    case.diffuse("p", 1e4, {"top": fixed(0)}, "Euler").write_scalar("M", 'expression "1 + x*y"')
    assert float(case.run(program="checkJacobian", folders=False).log.split()[-1]) < 1e-5


@pytest.mark.small
@pytest.mark.parametrize("options, patches, message", [
    (dict(model="explicitGodunov"), DRYING, "explicit model cannot solve moisture"),
    (dict(law=moist(SOFT, entries="")), DRYING, "needs an entry 'diffusivity'"),
    (dict(law=moist(SOFT, entries='diffusivity expression "M - 1";')), DRYING,
     "'diffusivity' must be positive.* M = 0.3"),
    (dict(law=SOFT + "swellingCoeff 0.2;"), DRYING, "Wrap the law in hygroMechanicalLaw"),
    ({}, {"right": "type evaporation; transferCoeff -1; Meq 0;"}, "cannot be negative"),
    ({}, {"right": "type heatFlux; flux 1;"}, "no condition for moisture 'heatFlux'"),
    ({}, {}, "nothing decides its steady moisture")])
def test_what_cannot_work_is_refused(new_case, options, patches, message):
    case = new_case(meshes.box((2, 2, 2)), CORNER, **{"law": moist(SOFT), **options})
    case.diffuse("M", 0.3, patches, "steadyState").is_refused(message)


def test_per_cent_draws_a_warning(new_case):
    case = new_case(meshes.line(2), {"left": CLAMPED}, law=moist(SOFT, reference=28))
    assert "divide it by 100" in case.diffuse("M", 28, {}, "Euler").run().log
