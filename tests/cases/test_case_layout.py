"""OpenFOAM 13's layout, odd patches, baffles, restarts, and solids4foam's exact conditions."""
import re
import shutil

import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, elastic, fixed, moving, pressed, touching, traction
from harness.exact import assert_close

PULLED = {"left": CLAMPED, "right": traction((1e6, 0, 0))}
HELD = {"left": ROLLER, "bottom": ROLLER, "back": ROLLER}


def end_of(case, patch="right"):
    return case.field("D", patch=patch)[:, 0]


def select(case, name, source, box):
    kind = source[len("boxTo"):].lower()
    case.write("system/topoSetDict", f"actions ({{ name {name}; type {kind}Set; action new;"
               f" source {source}; box {box}; }} {{ name {name}; type {kind}ZoneSet; action new;"
               f" source setTo{kind.title()}Zone; {'faceSet' if kind == 'face' else 'set'} {name};"
               " });").tool("topoSet")
    shutil.rmtree(case.mesh / "sets")


def module_case(new_case, patches=HELD, entries="thermalStress no;", name="physicalProperties"):
    case = new_case(meshes.box((4, 2, 2)), patches, controls="solver solidDisplacement;")
    for file in "mechanicalProperties", "solidProperties":
        (case.folder / "constant" / file).unlink()
    values = dict(rho=1000, nu=0, E=1e9, Cv=2, kappa=5, alphav=1e-5)
    return case.write(f"constant/{name}", "".join(
        f"{key} {{ type uniform; value {value}; }}\n" for key, value in values.items())
        + f"planeStress no;\n{entries}")


@pytest.mark.parametrize("name", ["physicalProperties", "mechanicalProperties"])
def test_the_module_has_thermal_stress_and_a_file_of_functions(new_case, name):
    """The module has no stress at T = 0. Here T = 400 + 100 x."""
    case = module_case(new_case, entries="thermalStress yes;", name=name)
    case.diffuse("T", 400, {"left": fixed(400), "right": fixed(500)}, "steadyState")
    case.append("0/D", "boundaryField { " + " ".join(
        f"{side} {{ {ROLLER} }}" for side in ("top", "front")) + " }")
    case.write("system/functions", "tip { type solidPointDisplacement; point (1 0 0); }").run()
    assert_close(case.history("solidPointDisplacement_tip")[-1, 0], 1e-5 * 450, 1e-6)
    assert "Warning" not in case.log


@pytest.mark.parametrize("opening, closing, include", [
    ("functions {", "}", '#include "functions"'), ("", "", 'functions { #include "functions" }')])
def test_a_file_of_functions_that_control_dict_includes_runs_once(new_case, opening, closing,
                                                                  include):
    case = new_case(meshes.line(2), {"left": CLAMPED, "right": moving((1, (1e-3, 0, 0)))})
    case.write("system/functions",
               f"{opening} tip {{ type solidPointDisplacement; point (1 0 0); }} {closing}")
    assert "Warning" not in case.append("system/controlDict", include).run().log
    assert_close(case.history("solidPointDisplacement_tip")[:, 0], [1e-3], 1e-6)


def test_the_module_conducts_with_its_own_names(new_case):
    """A gradient of 100 lets in kappa 100 in a second, which warms by that over rho Cv."""
    case = module_case(new_case, entries="thermalStress yes;")
    case.diffuse("T", 300, {"right": "type fixedGradient; gradient uniform 100;"}, "none")
    case.append("system/fvSchemes", "ddtSchemes { ddt(rho,e) Euler; }").run()
    assert_close(case.field("T").mean() - 300, 5 * 100 / 2000, 1e-6)


@pytest.mark.parametrize("kind", ["zonal", "file"])
def test_the_module_has_properties_by_zone_and_by_file(new_case, kind):
    case = module_case(new_case, PULLED)
    select(case, "all", "boxToCell", "(-1 -1 -1) (2 2 2)")
    if kind == "zonal":
        case.append("constant/physicalProperties", "E { type zonal; zones { all 4e9; } }")
    else:
        case.edit("constant/physicalProperties", "type uniform; value 1000000000.0;", "type file;")
        case.write_scalar("E", "uniform 4e9", time="constant")
    assert_close(end_of(case.run(folders=False)), 1e6 / 4e9, 1e-6)
    assert "nothing reads" not in case.log


def test_the_module_weighs_a_liquid_but_not_the_solid(new_case):
    """The end lies 2 below the surface, under 5e3 + 800·10·2."""
    case = module_case(new_case, {"left": CLAMPED, "right": "type hydrostaticDisplacement;"
                                  " rhoLiquid 800; liquidSurfacePressure 5e3;"
                                  " liquidSurfacePoint (3 0 0);"})
    case.is_refused("needs gravity")
    case.write("constant/g", "value (-10 0 0);").run()
    assert_close(end_of(case), -21e3 / 1e9, 1e-6)
    case.write("constant/g", "value (10 0 0);").run()
    assert_close(end_of(case), -5e3 / 1e9, 1e-6)


@pytest.mark.parametrize("name, text, message", [
    ("system/fvConstraints", "hold { type fixedValueConstraint; }", "no fvConstraints.*'hold'"),
    ("constant/fvModels", "heat { type heatSource; }", "no fvModels.*'heat'"),
    ("constant/dynamicMeshDict", "mover { type motionSolver; }", "no 'mover'"),
    ("system/controlDict", "solver fluid;", "solver 'fluid'"),
    ("system/controlDict", "userTime { type engine; rpm 1; }", "userTime"),
    ("constant/physicalProperties", "thermoType { type heSolidThermo; }", "thermoType")])
def test_what_the_module_has_and_we_lack(new_case, name, text, message):
    case = module_case(new_case)
    (case.append if (case.folder / name).exists() else case.write)(name, text).is_refused(message)


@pytest.mark.parametrize("step, time", [(0.1, "0.8"), (1 / 3, "0.666667")])
def test_a_restart_reads_its_own_folder_whose_name_is_rounded_up(new_case, step, time):
    case = new_case(meshes.line(2), PULLED, law="type linearElastic; E { type field; } nu 0;",
                    controls=f"deltaT {step!r}; endTime {time}; startFrom latestTime;")
    case.write_scalar("E", "uniform 1e9").run(folders=False)
    assert case.times()[-1] == time
    case.write_scalar("E", "uniform 5e8", time=time).append("system/controlDict", "endTime 1;")
    assert_close(end_of(case.run(folders=False)), 2e-3, 1e-6)


def with_faceless_patch(new_case, condition=None):
    case = new_case(meshes.line(2), PULLED, law=elastic(1e9, 0), controls="startFrom latestTime;")
    text = (case.mesh / "boundary").read_text()
    (case.mesh / "boundary").write_text(re.sub(
        r"\n6\n\(", "\n7\n( joint { type patch; nFaces 0; startFace 1; }", text))
    case.edit("0/D", '".*"', "joint" if condition else "empty")
    return (case.append("0/D", f"boundaryField {{ joint {{ {condition} }} }}") if condition else
            case.append("0/D", "boundaryField { empty { type empty; } }"))


@pytest.mark.parametrize("condition", [None, "type calculated;"])
def test_a_patch_with_no_faces_needs_no_condition(new_case, condition):
    case = with_faceless_patch(new_case, condition).run(folders=False)
    assert "Warning" not in case.log
    case.append("system/controlDict", "endTime 2;").run(folders=False)
    assert_close(end_of(case), 1e-3, 1e-6)


def test_a_condition_on_no_faces_is_not_lost_in_silence(new_case):
    with_faceless_patch(new_case, pressed(1)).is_refused("'joint' has no faces")
    assert "acts on nothing" in with_faceless_patch(new_case, traction((1e6, 0, 0))).run().log
    assert "its fixedDisplacement does nothing" in with_faceless_patch(new_case, CLAMPED).run().log


def test_a_patch_of_an_unknown_type_is_ordinary(new_case):
    case = new_case(meshes.line(2), PULLED, law=elastic(1e9, 0))
    case.edit("constant/polyMesh/boundary", " patch;", " inlet;").run(folders=False)
    assert_close(end_of(case), 1e-3, 1e-6)
    assert "'inlet' is unknown, so 'right' is an ordinary patch" in case.log


@pytest.mark.parametrize("kind", ["cyclicSlip", "nonConformalCyclic", "overset", "ggi",
                                  "mine; neighbourPatch left"])
def test_a_coupled_patch_that_we_lack_is_refused(new_case, kind):
    case = new_case(meshes.line(2), PULLED)
    case.edit("constant/polyMesh/boundary", " patch;", f" {kind};").is_refused("no patch type")


def cracked(new_case, properties, model="blockCoupled", **options):
    case = new_case(meshes.sheet((8, 4), (2, 1)), PULLED, model, elastic(1e9, 0.3),
                    properties=properties, **options)
    select(case, "crack", "boxToFace", "(0.99 -1 -1) (1.01 0.5 2)")
    case.write("system/createBafflesDict", "internalFacesOnly true; noFields true; baffles { b {"
               " type faceZone; zoneName crack; patches { master { name lipA; type wall; }"
               " slave { name lipB; type wall; } } } }").tool("createBaffles", "-overwrite")
    return case


@pytest.mark.parametrize("properties, ranks, folders", [
    ("controlVolumes vertexCentred;", 1, False),
    *[pytest.param(*row, marks=pytest.mark.full) for row in [
        ("faceGradient faceGauss;", 1, False), ("controlVolumes hybrid;", 1, False),
        ("controlVolumes vertexCentred;", 3, False), ("controlVolumes vertexCentred;", 3, True),
        ("controlVolumes vertexCentred;", 4, True), ("faceGradient faceGauss;", 3, True),
        ("controlVolumes cellCentred;", 1, False), ("faceGradient cubic;", 1, False),
        ("controlVolumes vertexCentredOverlapping;", 1, False)]]])
def test_a_baffle_opens_as_if_openfoam_had_split_it(new_case, properties, ranks, folders):
    shared, split = cracked(new_case, properties), cracked(new_case, properties)
    split.tool("mergeOrSplitBaffles", "-split", "-overwrite")
    shared.run(ranks=ranks, folders=folders)
    assert "share points" not in split.run(ranks=1).log
    assert_close(shared.field("D"), split.field("D"), 1e-5)
    assert shared.estimate() == pytest.approx(split.estimate(), abs=2e-3)
    assert "pointD, show only one side" in shared.log or ranks == 4
    assert len(shared.field("pointD")) == len(shared.points())
    sides = np.hstack([split.points(), split.field("pointD") * 100])
    for row in np.hstack([shared.points(), shared.field("pointD") * 100]):
        assert np.abs(sides - row).max(axis=1).min() < 1e-5


@pytest.mark.full
def test_a_baffle_opens_in_an_explicit_run_with_a_restart(new_case, explicit_model):
    shared, split = (cracked(new_case, "", explicit_model, scheme="Euler", controls="deltaT 2e-5;"
                             " endTime 2e-3; writeInterval 100; startFrom latestTime;")
                     for _ in range(2))
    split.tool("mergeOrSplitBaffles", "-split", "-overwrite")
    for case in shared, split:
        case.run().append("system/controlDict", "endTime 4e-3;").run()
    assert_close(shared.field("D"), split.field("D"), 1e-8)


COULOMB = ("frictionContactModel standardPenalty; standardPenaltyFrictionModelDict {"
           " frictionLaw coulomb; frictionLawDict { frictionCoeff 0.3; } }")


@pytest.mark.parametrize("master, slave, key", [
    ("", COULOMB, "frictionContactModel"), (COULOMB, COULOMB, None),
    ("frictionCoeff 0.1;", f"anvil_to_shoe_dict {{ {COULOMB} }}", "frictionContactModel"),
    (COULOMB, "frictionContactModel frictionless;", "frictionContactModel"),
    ("", "frictionContactModel standardPenalty;", "frictionContactModel"),
    ("", "standardPenaltyNormalModelDict { epsilon0 1e-4; }", "epsilon0")])
def test_a_slave_may_only_repeat_its_masters_models(new_case, master, slave, key):
    patches = {"base": CLAMPED, "lid": moving((1, (0, -1e-4, 0))), **touching(entries=master)}
    patches["shoe"] += slave
    case = new_case(meshes.stack((2, 2), (3, 2)), patches)
    if key:
        case.is_refused(f"'{key}' differs from that of the master patch 'anvil'")
    else:
        assert "nothing reads" not in case.run().log


@pytest.mark.parametrize("root", ["left", pytest.param("right", marks=pytest.mark.full)])
def test_the_analytical_cantilever(new_case, root):
    """Timoshenko and Goodier's deflection, with their solution on all four sides."""
    beam = "P 1; E 1e6; nu 0.3; L 4; D 1;"
    mesh = meshes.moved(meshes.sheet((16, 6), (4, 1)), lambda points: points - [0, 0.5, 0])
    case = new_case(mesh, {'".*"': f"type analyticalCantileverTraction; {beam}",
                           root: f"type analyticalCantileverDisplacement; {beam}"},
                    law=elastic(1e6, 0.3), plane_stress=True, properties="faceGradient cubic;")
    x, y = np.meshgrid((np.arange(16) + 0.5) / 4, (np.arange(6) - 2.5) / 6)
    exact = -2e-6 * (0.9 * y**2 * (4 - x) + 5.5 * x / 4 + (12 - x) * x**2)
    assert_close(case.run().field("D")[:, 1], exact.ravel(), 1e-2)


def test_the_analytical_cavity(new_case):
    """A small block, loaded all round, has the stress of Southwell and Gough's displacement."""
    def displacement(x, nu=0.3):
        """For T = 2 G and a radius of 1."""
        r = np.linalg.norm(x)
        c, a3, a5 = (x[2] / r)**2, r**-3 / (7 - 5 * nu), r**-5 / (7 - 5 * nu)
        outward = -2 * nu / (1 + nu) + (5 * nu - 6 + 15 * c) * a3 + (3 - 15 * c) * a5
        return (outward * x + [0, 0, (2 + 10 * (1 - 2 * nu) * a3 + 6 * a5) * x[2]]) / 2
    centre = np.array([0.5, 0.7, 0.8])
    slope = np.array([displacement(centre + h) - displacement(centre - h)
                      for h in 1e-5 * np.eye(3)]) / 2e-5
    stress = (slope + slope.T) / 2 + 0.3 / 0.4 * np.trace(slope) * np.eye(3)
    mesh = meshes.moved(meshes.box((3, 3, 3)), lambda points: centre + (points - 0.5) / 100)
    case = new_case(mesh, {'".*"': "type analyticalSphericalCavityTraction; cavityRadius 1;"
                           " farFieldTractionZ 1e6; nu 0.3;"}).run()
    assert_close(case.field("sigma").mean(axis=0), 1e6 * stress[np.triu_indices(3)], 1e-3)
