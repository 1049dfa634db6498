"""The steady answer to loads that swing, and a centrifugal load."""
import numpy as np
import pytest

from harness import meshes
from harness.case import BAR, CLAMPED, ROLLER, elastic, heated, probes, traction
from harness.exact import E, NU, assert_close
from harness.variants import CELL_CENTRED, HYBRID

PULLED = {"left": CLAMPED, "right": traction((1e-3, 0, 0))}
SHAKEN = {"left": "type fixedDisplacement; value uniform (1e-3 0 0);"}


def swept(new_case, patches, entries, mesh=None, law=BAR, **options):
    return new_case(mesh or meshes.line(30), patches, law=law,
                    properties=f"analysis harmonic; frequencyRange (0.01 1.4); {entries}",
                    functions=probes((1, 0.05, 0.05), (0, 0.05, 0.05)), **options)


def observed(case, field):
    """The frequencies, and by those and the probe a complex value."""
    amplitudes, phases = (case.table(f"probes/0/{field}{end}") for end in ("", "Phase"))
    values = amplitudes[:, 1:] * np.exp(1j * np.radians(phases[:, 1:]))
    return amplitudes[:, 0], values.reshape(len(values), 2, -1)[:, :, 0]


def wave(frequencies, alpha=0, beta=0, eta=0):
    """The modulus and the wave number."""
    omega = 2 * np.pi * frequencies
    modulus = 1 + 1j * (eta + beta * omega)
    return modulus, np.sqrt(omega * (omega - 1j * alpha) / modulus)


DAMPINGS = [("lossFactor 0.02;", dict(eta=0.02)),
            ("dampingCoeff 0.1; stiffnessDamping 0.003;", dict(alpha=0.1, beta=0.003))]


@pytest.mark.small
@pytest.mark.parametrize("entries, damping", DAMPINGS)
@pytest.mark.parametrize("kind, ranks", [("line", 1), ("tetrahedra", 1), ("line", 3)])
def test_a_damped_bar_has_its_exact_resonances(new_case, kind, ranks, entries, damping):
    """u = σ tan(kL)/(Ek) at its end."""
    mesh = meshes.tetrahedra(0.08, (1, 0.1, 0.1)) if kind == "tetrahedra" else None
    patches = {**PULLED, **({'"top|bottom|back|front"': ROLLER} if mesh else {})}
    case = swept(new_case, patches, entries + "nFrequencies 9;", mesh).run(ranks=ranks)
    frequencies, found = observed(case, "D")
    modulus, k = wave(frequencies, **damping)
    exact = 1e-3 * np.tan(k) / (modulus * k)
    assert_close(np.abs(found[:, 0] / exact), 1, 0.005)
    assert np.abs(np.angle(found[:, 0] / exact)).max() < 0.03
    peaks = np.array(case.times()[1:], float)
    assert_close(peaks[:3], [0.25, 0.75, 1.25], 0.001)
    first = np.abs(frequencies - 0.25).argmin()
    assert_close(case.history("harmonic")[first],
                 np.abs([exact[first], 1e-3 / (modulus * np.cos(k))[first]]), 0.005)
    assert_close(case.field("DAmplitude", case.times()[1], "right")[:, 0], abs(exact[first]), 0.005)
    assert_close(case.field("DPhase", case.times()[1], "right")[:, 0], np.angle(exact[first], True),
                 0.005)
    assert_close(np.abs(case.field("pointD", case.times()[1])).max(), abs(exact[first]), 0.005)


@pytest.mark.parametrize("entries, damping", DAMPINGS)
def test_a_bar_on_a_shaker(new_case, entries, damping):
    """Its end moves 1/cos(kL) times as far as its root."""
    frequencies, found = observed(swept(new_case, SHAKEN, entries).run(), "D")
    assert np.abs(found[:, 0] * np.cos(wave(frequencies, **damping)[1]) / 1e-3 - 1).max() < 0.005
    assert np.abs(found[:, 1] / 1e-3 - 1).max() < 1e-6


def test_a_free_bar_with_no_damping_and_its_report(new_case):
    case = swept(new_case, {"right": PULLED["right"]}, "frequencyRange (0.1 0.7); nFrequencies 8;")
    case.write("constant/g", "dimensions [0 1 -2 0 0 0 0]; value (9 0 0);").run("-report")
    frequencies, found = observed(case, "D")
    k = 2 * np.pi * frequencies
    assert np.abs(found[:, 0] * k * np.tan(k) / -1e-3 - 1).max() < 0.001
    assert "resonance of 0.5 Hz has no bound" in case.log
    assert ">frequency, Hz</text>" in (case.folder / "report.html").read_text()


@pytest.mark.small
@pytest.mark.parametrize("patches, entries, options, message", [
    ({"left": CLAMPED}, "", {}, "there are none"),
    (PULLED, "frequencyRange (2 1);", {}, "second no lower"),
    (PULLED, "", dict(law="type linearElastic; E 1; nu 0;"), "needs a density"),
    (PULLED, "", dict(law="type neoHookeanElastic; E 1; nu 0; rho 1;"), "not linear and elastic"),
    (PULLED, "temperature 310;", dict(law=heated(BAR)), "harmonic cannot have"),
    ({**PULLED, "left": "type solidSpringDashpot; kNormal 1; cNormal 1;"}, "", {}, "a dashpot")])
def test_what_is_not_harmonic_is_refused(new_case, patches, entries, options, message):
    swept(new_case, patches, entries, **options).is_refused(message)


@pytest.mark.parametrize("volumes", [HYBRID, CELL_CENTRED])
def test_a_spinning_disc(new_case, volumes):
    """The stress at its centre is (3 + ν) ρ ω² R²/8."""
    case = new_case(meshes.wedge((20, 2), 0, 1, 0.02), {"bottom": ROLLER}, law=elastic(E, NU),
                    properties=volumes + "rotation { axis (0 1 0); omega 3000 [rpm]; }").run()
    assert_close(case.field("sigma")[:, 0].max(), (3 + NU) * 1000 * (100 * np.pi) ** 2 / 8, 0.005)


def test_a_spinning_ring_is_flung_further_as_it_stretches(new_case):
    """Its hoop stress S = E (λ² − 1)/2 is ρ ω² R², whatever its stretch."""
    def made(entries="", **options):
        return new_case(meshes.wedge((1, 1), 0.995, 1.005, 0.01), {"bottom": ROLLER},
                        law="type StVenantKirchhoffElastic; E 1; nu 0; rho 1;",
                        properties="rotation { axis (0 1 0); omega 0.5; }" + entries, **options)
    assert_close(made().run().field("D")[0, 0], np.sqrt(1.5) - 1, 0.001)
    made(CELL_CENTRED).is_refused("a rotation in finite strain needs hybrid")
    made(scheme="Euler").is_refused("no Coriolis force")
