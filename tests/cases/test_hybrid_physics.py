"""Heat, pores, soils, contact and cracks on hybrid volumes."""
import numpy as np
import pytest

from harness import meshes, parts
from harness.case import (CLAMPED, ROLLER, elastic, fixed, heated, moist, moving, patch_history,
                          porous, pressed, probes, touching)
from harness.exact import E, NU, assert_close
from harness.variants import CELL_CENTRED, HYBRID

CORNER = {'"left|bottom|back"': ROLLER}
METAL = "type neoHookeanElasticMisesPlastic; mu 1e6; K 3e6; values ((0 1e4) (1 3e4)); rho 1000;"
SOIL = ("type linearElasticMohrCoulombPlastic; E 3e7; nu 0.3; cohesion 6e4; frictionAngle 32;"
        " dilationAngle {};")


def conducting(case, patches, scheme="steadyState", k=10):
    case.write("constant/thermalProperties", f"thermal {{ type constant; C 100; k {k}; }}")
    return case.diffuse("T", 300, patches, scheme)


def test_heat_crosses_concave_cells(new_case):
    """The temperature is linear in x, so the free part bends into a sphere with no stress."""
    linear = 'type fixedTemperature; temperature expression "300 + 2*x";'
    case = new_case(parts.split_dual(parts.tetrahedral_part("bentSheet")), {},
                    law=heated(elastic(E, NU)))
    conducting(case, {'".*"': linear}).run()
    assert_close(case.field("T")[:, 0] - 300, 2 * case.geometry()[0][:, 0], 2e-3)
    assert case.method() == "hybrid"


def test_a_layered_wall_of_tetrahedra_under_a_flow_of_heat(new_case):
    """It is held along its layers, so each has σ = −E α (T − T0)/(1 − ν)."""
    case = new_case(meshes.halved_cube("tetrahedra", 4), {'"left|bottom|top|back|front"': ROLLER},
                    functions=probes((0.2, 0.3, 0.4), (0.9, 0.6, 1)))
    case.fill({"steel": heated(elastic(E, 0.3), 1e-5), "glass": heated(elastic(E / 3, 0.2), 4e-6)})
    case.write("constant/thermalProperties",
               "thermal { steel { type constant; k 30; } glass { type constant; k 10; } }")
    case.diffuse("T", 300, {"left": fixed(500), "right": fixed(300)}, "steadyState").run()
    assert_close(case.probed("sigma")[0, :, 3] / [-E * 1e-5 * 180 / 0.7, -E / 3 * 4e-6 * 30 / 0.8],
                 1, 1e-4)


def test_terzaghi_s_column_in_tetrahedra(new_case):
    """The coefficient of consolidation is 1."""
    law = porous(elastic(1e6, 0), "hydraulicConductivity 1e-6; waterSpecificWeight 1;")
    case = new_case(meshes.tetrahedra(0.1, (0.2, 1, 0.2)),
                    {'"left|right|bottom|back|front"': ROLLER, "top": pressed(1e3)}, law=law,
                    controls="deltaT 0.005; endTime 0.2; writeInterval 40;",
                    functions=patch_history("top"))
    case.diffuse("p", 0, {"top": fixed(0)}, "backward").run()
    waves, y = np.pi * (np.arange(40) + 0.5), case.geometry()[0][:, 1]
    decay = np.exp(-0.2 * waves ** 2)
    assert case.method() == "hybrid"
    assert_close(case.field("p")[:, 0], 2e3 * np.sin(np.outer(1 - y, waves)) @ (decay / waves),
                 0.01)
    assert_close(case.displacement_of("top")[1], -1e-3 * (1 - 2 * decay @ waves ** -2), 0.01)


@pytest.mark.parametrize("volumes", [HYBRID, CELL_CENTRED])
@pytest.mark.parametrize("dilation", [0, 32])
def test_a_soil_is_pulled_to_the_apex_of_its_cone(new_case, volumes, dilation):
    """No traction can exceed c cot φ, and under a wide plate it tends to that."""
    corners = "".join(f"({x} {y} {z})" for z in (0, 1) for y in (0, 0.5) for x in (0, 1, 2))
    mesh = meshes.block_mesh(
        f"vertices ({corners}); blocks (hex (0 1 4 3 6 7 10 9) (8 5 1) simpleGrading (1 1 1)"
        " hex (1 2 5 4 7 8 11 10) (8 5 1) simpleGrading (1 1 1)); boundary ("
        "left { type patch; faces ((0 6 9 3)); } plate { type patch; faces ((3 9 10 4)); }"
        "free { type patch; faces ((4 10 11 5)); }"
        "rock { type patch; faces ((0 1 7 6) (1 2 8 7) (2 5 11 8)); });"
        "defaultPatch { name ends; type empty; }")
    case = new_case(mesh, {"left": ROLLER, "rock": CLAMPED, "plate": moving((5, (0, 0.05, 0)))},
                    law=SOIL.format(dilation), properties=volumes, controls="endTime 5;",
                    functions=patch_history("plate")).run()
    pull = case.history("solidForcesDisplacementsplate")[:, 4] * np.tan(np.radians(32)) / 6e4
    assert 0.9 < pull[-1] < 1.02 and abs(pull[-1] - pull[-2]) < 0.01


def clip(new_case, shoe, **options):
    """A C, whose jaws are 0.1 thick and 0.02 apart. Its upper one is pressed down."""
    mesh = meshes.gmsh_mesh("""SetFactory("OpenCASCADE");
        Rectangle(1) = {0, -0.11, 0, 1, 0.22}; Rectangle(2) = {0.1, -0.01, 0, 1, 0.02};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;}; Mesh.MeshSizeMax = 0.05;
        Extrude {0, 0, 1} { Surface{3}; Layers{1}; Recombine; }
        back[] = Surface In BoundingBox{-1, -1, -0.1, 2, 1, 0.1};
        front[] = Surface In BoundingBox{-1, -1, 0.9, 2, 1, 1.1};
        base[] = Surface In BoundingBox{-1, -0.12, -1, 2, -0.1, 2};
        lid[] = Surface In BoundingBox{-1, 0.1, -1, 2, 0.12, 2};
        shoe[] = Surface In BoundingBox{-1, 0, -1, 2, 0.02, 2};
        rest[] = Surface{:}; rest[] -= {back[], front[], base[], lid[]};
        Physical Surface("back") = back[]; Physical Surface("front") = front[];
        Physical Surface("base") = base[]; Physical Surface("lid") = lid[];
        Physical Volume("solid") = {1};""" + (
        'rest[] -= shoe[]; Physical Surface("shoe") = shoe[];' if shoe else "")
        + 'Physical Surface("anvil") = rest[];\n')
    contact = touching() if shoe else {"anvil": "type solidContact; master yes; shadowPatch anvil;"}
    return new_case(meshes.with_empty_ends(mesh), {"base": CLAMPED, "lid": pressed(1e8), **contact},
                    functions=patch_history("lid"), **options)


@pytest.mark.parametrize("volumes, ranks", [(HYBRID, 1), (HYBRID, 3), (CELL_CENTRED, 1)])
def test_a_patch_touches_itself_as_two_patches_would(new_case, volumes, ranks):
    """Alone, the jaw would drop by 0.45. The two runs may choose different slaves."""
    whole = clip(new_case, False, properties=volumes).run(ranks=ranks)
    assert_close(whole.field("D"), clip(new_case, True, properties=volumes).run(ranks=1).field("D"),
                 0.01)
    assert_close(whole.field("D", patch="lid")[:, 1].min(), -0.02, 0.02)


def heated_stack(new_case, conductance, kind="sheet", law=heated(elastic(E, 0), 0),
                 lid=pressed(1e6),
                 hot=fixed(400), scheme="steadyState", **options):
    mesh = meshes.stack((5, 3), (8, 4)) if kind == "sheet" else meshes.gmsh_stack(0.5)
    held = dict.fromkeys(["base", "left"] + ["back"] * (kind != "sheet"), ROLLER)
    case = new_case(mesh,
                    {**held, "lid": lid, **touching(entries=f"thermalConductance {conductance};")},
                    law=law, **options)
    return conducting(case, {"base": fixed(300), "lid": hot}, scheme)


@pytest.mark.parametrize("kind, conductance, ranks", [
    ("sheet", "20", 1), ("tetrahedra", 'expression "0.02*sqrt(p)"', 1),
    ("tetrahedra", "table ((0 0) (2e6 40))", 3)])
def test_heat_crosses_a_contact(new_case, kind, conductance, ranks):
    """The resistances 1/10, 1/20 and 1/10 are in series."""
    case = heated_stack(new_case, conductance, kind).run(ranks=ranks)
    assert_close(case.field("T", patch="anvil") - 300, 40, 1e-5)
    assert_close(case.field("T", patch="shoe") - 300, 60, 1e-5)


def test_heat_presses_a_contact_that_then_conducts_better(new_case):
    """Between walls, a flow q makes p = E α (q/10 + q/2h). With h = p/c, that is a quadratic."""
    case = heated_stack(new_case, 'expression "p/5e6"', law=heated(elastic(E, 0)), lid=ROLLER,
                        hot="type heatFlux; flux 400;", plane_stress=True,
                        properties="temperature solved;")
    case.write_scalar("T", "uniform 310", {"base": fixed(300), "lid": "type heatFlux; flux 400;"})
    case.append("0/D", f"boundaryField {{ right {{ {ROLLER} }} }}")
    assert_close(case.run().field("contactPressure", patch="shoe"), 4e7 + np.sqrt(1.6e15 + 2e15),
                 1e-4)


def test_no_heat_crosses_a_gap_and_other_volumes_refuse(new_case):
    case = heated_stack(new_case, 20, lid=moving((1, (0, 0.01, 0)))).run()
    assert_close(case.field("T", patch="shoe"), 400, 1e-9)
    heated_stack(new_case, 20, properties=CELL_CENTRED).is_refused("only with hybrid volumes")


def cube(new_case, top, law, **options):
    return new_case(meshes.unit_cube("tetrahedra", 3), {"bottom": CLAMPED, "top": top}, law=law,
                    **options)


PUSH = moving((4, (0.1, -0.1, 0)))
FEATURES = {
    "plastic": lambda new, **o: cube(new, PUSH, METAL, **o),
    "soil": lambda new, **o: cube(new, moving((4, (0.01, -0.02, 0))), SOIL.format(32), **o),
    "dynamic": lambda new, **o: cube(
        new, pressed(2e5), "type neoHookeanElastic; mu 1e6; nu 0.5; rho 1e6;", scheme="Newmark",
        **o),
    "heat": lambda new, **o: conducting(
        cube(new, CLAMPED, heated(elastic(E, NU, 1)), **o), {"left": fixed(400)}, "backward",
        k='expression "T/30"'),
    "moisture": lambda new, **o: cube(new, CLAMPED, moist(elastic(E, NU), 0.01), **o).diffuse(
        "M", 0.3, {"left": fixed(0.1)}, "backward"),
    "pores": lambda new, **o: cube(
        new, pressed(1e3), porous(elastic(1e6, 0.2), "hydraulicConductivity 1e-3;"), **o).diffuse(
        "p", 0, {"top": fixed(0)}, "backward"),
    "contact": lambda new, **o: new(meshes.gmsh_stack(0.5), {
        "base": CLAMPED, "lid": moving((4, (1e-3, -1e-3, 0))),
        **touching(entries="frictionCoeff 0.2;")}, **o),
    "contactHeat": lambda new, **o: heated_stack(new, 'expression "0.02*sqrt(p)"', "tetrahedra",
                                                 heated(elastic(E, 0, 1), 1e-7), scheme="backward",
                                                 **o),
    "glue": lambda new, **o: new(meshes.halved_cube("tetrahedra", 2),
                                 {"left": CLAMPED, "right": moving((4, (0.02, 0.004, 0)))},
                                 law=elastic(1e3, 0.2),
                                 **o).glue("type linear; sigmaMax 8; GIc 0.2;"),
}


@pytest.mark.parametrize("ranks", [1, pytest.param(3, marks=pytest.mark.full)])
@pytest.mark.parametrize("feature", FEATURES)
def test_a_split_run_equals_the_unbroken_serial_one(new_case, feature, ranks):
    whole, split = (FEATURES[feature](new_case, properties="tolerance 1e-10;",
                                      controls="startFrom latestTime; endTime 4; writeInterval 2;")
                    for _ in range(2))
    split.append("system/controlDict", "endTime 2;").run(ranks=ranks)
    split.append("system/controlDict", "endTime 4;").run(ranks=1 + (ranks > 1), folders=False)
    assert whole.run(ranks=1).method() == "hybrid"
    assert_close(split.field("sigma"), whole.field("sigma"), 1e-6)


@pytest.mark.full
@pytest.mark.serial
def test_all_of_them_at_once_on_three_ranks(new_case):
    """A porous metal that yields is heated, and pressed on to another."""
    def made():
        law = heated(porous(METAL, "hydraulicConductivity 1e-3;"), 1e-5)
        case = heated_stack(new_case, 20, "tetrahedra", law, moving((2, (0, -0.05, 0))),
                            scheme="Euler",
                            controls="endTime 2;", properties="tolerance 1e-10;")
        return case.write_scalar("p", "uniform 0", {'"lid|base"': fixed(0)})
    serial, shared = made().run(ranks=1), made().run(ranks=3)
    for name in "sigma", "p", "T", "epsilonPEq":
        assert_close(shared.field(name), serial.field(name), 1e-6)
