"""The estimated error, against true errors, and on cantilevers that are made at random."""
import numpy as np
import pytest

from harness import manufactured, meshes, parts
from harness.case import CLAMPED, ROLLER, STEEL, heated, moving, probes, traction
from harness.exact import E, NU, assert_close
from harness.variants import CELL_CENTRED, FAMILIES, HYBRID, KINDS, VARIANTS, kinds_for

ALL = {"hybrid": HYBRID, "cellCentred": CELL_CENTRED, **VARIANTS}


def energy_norm(stresses):
    traces = np.trace(stresses, axis1=1, axis2=2)
    return np.sqrt(((1 + NU) * (stresses ** 2).sum((1, 2)) - NU * traces ** 2).mean() / E)


@pytest.mark.parametrize("variant, kind", [
    pytest.param(variant, kind, marks=[] if kind == "hexahedra" or variant not in VARIANTS
                 else pytest.mark.full)
    for variant in ALL for kind in kinds_for(variant) if kind in KINDS[:4]])
@pytest.mark.parametrize("cells", [6, pytest.param(14, marks=pytest.mark.full)])
def test_estimate_is_within_a_factor_of_three(new_case, variant, kind, cells):
    """The true error is that of the stress which the run reports, at random places."""
    places = np.random.default_rng(0).uniform(0, 0.2, (500, 3))
    case = manufactured.solve(new_case, meshes.unit_cube(kind, cells), ALL[variant],
                              probes(*places, fields="sigma"))
    found = case.probed("sigma")[0][:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]]
    exact = manufactured.exact_stress(places)
    error = energy_norm(found - exact) / energy_norm(exact)
    print(f"estimate {case.estimate():.4f}, error {error:.4f}, ratio {case.estimate() / error:.2f}")
    assert error / 3 <= case.estimate() <= 3 * error


def bend(new_case, beam, variant=""):
    """The run's error and the case; or None, if the variant refuses the mesh or fails."""
    case = new_case(beam.mesh, {"left": CLAMPED, "right": traction(beam.direction / beam.area)},
                    law=parts.CANTILEVER_LAW, properties=variant)
    if case.run(status=(0, 1, 2) if variant else 0).status != 0:
        return None
    error = parts.mean_displacement(case, "right") @ beam.direction / beam.compliance - 1
    print(f"{error:8.3f} {case.estimate():6.3f} {case.method():12} {variant} {beam.description}")
    return abs(error), case


@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 300), marks=pytest.mark.full)])
def test_random_cantilevers_are_right_or_warned_of(new_case, seeds):
    runs = [bend(new_case, parts.random_cantilever(seed)) for seed in seeds]
    assert all(error < 0.05 or "Warning" in case.log for error, case in runs)
    assert sum("Warning" in case.log for _, case in runs) < 0.1 * len(runs)


@pytest.mark.sampled
@pytest.mark.parametrize("variant, seeds", [
    *((variant, range(4)) for variant in ["cellCentred", *FAMILIES]),
    *(pytest.param(variant, range(100), marks=pytest.mark.full) for variant in ALL)])
def test_a_wrong_variant_says_so(new_case, variant, seeds):
    """Each variant also gets a regular beam of long cells, which it cannot refuse."""
    beams = [parts.regular_cantilever((4, 2, 2)), *map(parts.random_cantilever, seeds)]
    runs = [bend(new_case, beam, ALL[variant]) for beam in beams]
    assert runs[0]
    for error, case in filter(None, runs):
        assert error < 0.2 or (case.estimate() > 0.1 and "may be wrong by" in case.log)


def test_warning_says_what_to_choose_and_where_to_refine(new_case):
    mesh = meshes.tetrahedra(0.004, (0.1, 0.03, 0.004))
    patches = {"left": CLAMPED, "right": traction((0, 0, 1e5))}
    assert "choose 'controlVolumes hybrid'" in new_case(
        mesh, patches, properties="controlVolumes vertexCentred;").run().log
    case = new_case(meshes.sheet((4, 4)), {"left": CLAMPED, "top": moving((1, (0, 1e-3, 0)))}).run()
    assert "first round (0.125 0.875 0.5)" in case.log  # where the supports tear the corner
    assert case.field("errorEstimate").argmax() == 12


@pytest.mark.parametrize("variant", [HYBRID, CELL_CENTRED])
@pytest.mark.parametrize("load", ["none", "shift", "heat", "tension"])
def test_an_exact_answer_has_no_error(new_case, variant, load):
    patches = ({"left": moving((1, (1, 2, 3)))} if load == "shift"
               else {'"left|bottom|back"': ROLLER})
    case = new_case(meshes.unit_cube("tetrahedra", 3),
                    {**patches, "right": traction((1e6 * (load == "tension"), 0, 0))},
                    law=heated(STEEL) if load == "heat" else STEEL,
                    properties=variant + "temperature 400;" * (load == "heat")).run()
    assert case.estimate() < 0.005 and "Warning" not in case.log


@pytest.mark.parametrize("kind", ["distorted", "polyhedra"])
def test_free_expansion_draws_no_warning(new_case, kind):
    """Warped faces leave a trace of stress where there should be none."""
    case = new_case(meshes.unit_cube(kind, 3), {}, law=heated(STEEL),
                    properties='temperature expression "300 + 100*y";').run()
    assert case.field("sigmaEq").max() < 0.005 * E * 1e-3 and "Warning" not in case.log


def test_an_unloaded_solid_reports_its_most_strained_time(new_case):
    def estimate(*rows):
        return new_case(meshes.sheet((10, 2), (1, 0.2)), {"left": CLAMPED, "right": moving(*rows)},
                        controls=f"endTime {len(rows)}; writeInterval {len(rows)};").run()
    loaded, unloaded = estimate((1, (0, 1e-3, 0))), estimate((1, (0, 1e-3, 0)), (2, (0, 0, 0)))
    assert unloaded.estimate() == loaded.estimate() > 0.01
    assert "at time 1, when the solid was most strained" in unloaded.log


@pytest.mark.serial
@pytest.mark.parametrize("variant", [HYBRID, CELL_CENTRED])
def test_ranks_agree_on_the_estimate(new_case, variant):
    one, many = (new_case(meshes.halved_cube("tetrahedra", 4),
                          {"left": CLAMPED, "right": traction((0, 1e6, 0))},
                          properties=variant + "tolerance 1e-11;")
                 .fill({"stiff": STEEL, "soft": STEEL.replace("200e9", "2e9")}).run(ranks=count)
                 for count in (1, 3))
    assert_close(many.field("errorEstimate"), one.field("errorEstimate"), 1e-6)
