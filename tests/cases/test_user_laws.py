"""UMATs and plugins: what they are shown, how they may end a run, and their rates."""
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from harness import meshes, tools
from harness.case import BAR, CLAMPED, heated, patch_history, traction
from harness.explicit import energies, until

needs_fortran = pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")

# Kelvin and Voigt's solid with nu = 0, of PROPS = (E, eta). The tests add lines to it.
UMAT = """
subroutine umat(stress, statev, ddsdde, sse, spd, scd, rpl, ddsddt, drplde, drpldt, stran, dstran, &
    time, dtime, temp, dtemp, predef, dpred, cmname, ndi, nshr, ntens, nstatv, props, nprops, &
    coords, drot, pnewdt, celent, dfgrd0, dfgrd1, noel, npt, layer, kspt, kstep, kinc)
  implicit real*8 (a-h, o-z)
  character*80 cmname
  dimension stress(6), statev(*), ddsdde(6, 6), stran(6), dstran(6), time(2), props(2), coords(3)
  dimension s(6), ps(3), an(3, 3)
  e = props(1)
  {lines}
  do i = 1, 6
    f = merge(1d0, 0.5d0, i <= 3)
    ddsdde(i, i) = f*(e + props(2)/dtime)
    stress(i) = f*(e*(stran(i) + dstran(i)) + props(2)*dstran(i)/dtime)
  end do
end
{routines}
"""

# The same as a plugin, and a condition that pulls.
PLUGIN = """
#include <stdlib.h>
#include "solidFoam/plugin.h"
static void stress(const double *p, const SolidFoamMaterialPoint *at, double s[3][3])
{
    if (at->time > p[2])
        exit(0);
    for (int i = 0; i < 9; i++) {
        const double strain = (at->gradient[i / 3][i % 3] + at->gradient[i % 3][i / 3]) / 2;
        s[i / 3][i % 3] = p[0] * strain + p[1] * (strain - at->state[i]) / at->step;
        at->state[i] = strain;
    }
}
static void pull(const double *p, const SolidFoamFace *face, SolidFoamFaceLoad *load)
{
    load->pressure = -p[0];
}
static const SolidFoamLaw law = {"voigt", "", (const SolidFoamKeyword[]){
    {"E", "Pa"}, {"eta", NULL}, {"quitAt", "s", "1e9"}, {0}}, false, 9, stress};
static const SolidFoamCondition pulled = {
    "pulled", "", (const SolidFoamKeyword[]){{"stress", "Pa"}, {0}}, pull};
const SolidFoamPlugin solidFoamPlugin = {1, (const SolidFoamLaw *const[]){&law, NULL},
                                         (const SolidFoamCondition *const[]){&pulled, NULL}};
"""
RISING = "type solidTraction; traction table ((0 (0 0 0)) (1 (1e6 0 0)));"


def umat(young=1e9, viscosity=0, entries="nStateVariables 4;"):
    return f"type abaqusUmat; rho 1; properties ({young} {viscosity}); {entries}"


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """Gives the entry of controlDict for a UMAT with those lines, or for the plugin."""
    built = {}

    def library(lines="", routines="", plugin=False):
        text = PLUGIN if plugin else UMAT.format(lines=lines, routines=routines)
        if text not in built:
            source = tmp_path_factory.mktemp("library") / ("law.c" if plugin else "law.f90")
            source.write_text(text)
            built[text] = source.with_name("liblaw.so")
            subprocess.run(["cc" if plugin else "gfortran", "-shared", "-fPIC", "-I",
                            tools.ROOT / "include", source, "-o", built[text]], check=True)
        return f'libs ("{built[text]}");'
    return library


@pytest.fixture
def bar(new_case):
    def make(law, controls, load=RISING, mesh=None, **options):
        return new_case(mesh or meshes.box((4, 2, 2), (1, 0.1, 0.1)),
                        {"left": CLAMPED, "right": load}, law=law, controls=controls,
                        functions=patch_history("right"), **options)
    return make


@pytest.fixture(params=[pytest.param("umat", marks=needs_fortran), "plugin"])
def voigt(request, build):
    """Gives the law and its library."""
    if request.param == "umat":
        return lambda young, viscosity: (umat(young, viscosity), build())
    return lambda young, viscosity: (f"type voigt; rho 1; E {young}; eta {viscosity};",
                                     build(plugin=True))


def test_negligible_dashpot_changes_nothing(bar, voigt):
    law, libs = voigt(1e9, 1)
    case = bar(law, f"{libs} deltaT 0.25;").run()
    assert case.displacement_of("right")[0] == approx(1e-3, rel=1e-6)
    assert case.force_on("right")[0] == approx(1e4, rel=1e-6)


@needs_fortran
def test_negligible_dashpot_in_finite_strain(bar, build):
    case = bar(umat(1e9, 1, "finiteStrain yes;"), f"{build()} deltaT 0.25;").run()
    assert case.displacement_of("right")[0] == approx(np.expm1(1e-3), rel=1e-5)


@pytest.mark.parametrize("plane_stress", [False, True])
def test_written_stress_has_its_viscous_part_across_a_restart(bar, voigt, plane_stress):
    law, libs = voigt(1e9, 1e9)
    case = bar(law, f"{libs} deltaT 0.25; endTime 0.5; startFrom latestTime;",
               traction((1e6, 0, 0)), meshes.sheet((4, 2)) if plane_stress else None,
               plane_stress=plane_stress).run()
    case.append("system/controlDict", "endTime 1;").run()
    assert case.field("sigma")[:, 0] == approx(1e6, rel=1e-6)
    # Implicit Euler leaves eta/(eta + E Δt) of the way at each step.
    assert case.field("D", patch="right")[:, 0] == approx(1e-3 * (1 - 0.8 ** 4), rel=1e-6)


@pytest.mark.parametrize("viscosity", [0, 0.2])
def test_explicit_bar_settles_with_its_stress(bar, voigt, build, explicit_model, viscosity):
    """The dashpot, not the spring, limits the step."""
    law, libs = voigt(1, viscosity)
    libs = libs.replace(");", f" {build(plugin=True)[6:]}") if "Umat" in law else libs
    case = bar(law, f"{libs} {until(12)}", "type pulled; stress 1e-3;", meshes.line(8),
               model=explicit_model, properties="dampingCoeff 2.5;").run()
    assert case.displacement_of("right")[0] == approx(1e-3, rel=1e-3)
    assert case.field("sigma")[:, 0] == approx(1e-3, rel=1e-3)
    assert energies(case).external == approx(1e-6, rel=0.05)


@needs_fortran
@pytest.mark.parametrize("start", [0, 5])
def test_time_starts_at_zero_and_increments_are_counted(bar, build, start):
    libs = build("""if (time(2) < 0 .or. dtime < 1d-3 .or. kstep /= 1 .or. pnewdt < 1d9) call xit
                    if (time(2) == 0) statev(1) = props(1)
                    e = statev(1)
                    statev(2:4) = [time(1) + dtime, dble(kinc), dble(noel)]""")
    case = bar(umat(), f"{libs} startTime {start}; endTime {start + 0.5}; deltaT 0.25;",
               traction((1e6, 0, 0)))
    (case.folder / "0").rename(case.folder / str(start))
    case.run(folders=False)
    case.append("system/controlDict", f"startFrom latestTime; endTime {start + 1};")
    case.run(folders=False)
    assert case.field("D", patch="right")[:, 0] == approx(1e-3, rel=1e-6)
    assert case.field("SDV2") == approx(1) and case.field("SDV3") == approx(4)
    assert case.field("SDV4")[:, 0] == approx(np.arange(1, 17))


@needs_fortran
@pytest.mark.parametrize("finite", [False, True])
def test_place_size_and_temperature(bar, build, finite):
    libs = build("statev(1:4) = [coords(1), celent, temp, statev(4) + dtemp]")
    mesh = meshes.sheet((4, 2)) if finite else meshes.box((4, 2, 2))
    case = bar(umat(1e7, 0, f"nStateVariables 4; finiteStrain {int(finite)};"),
               f"{libs} deltaT 0.5;", mesh=mesh,
               properties='temperature expression "300 + x + 100*t";').run()
    x = case.geometry()[0][:, :1]
    assert case.field("SDV1") == approx(x + finite * case.field("D")[:, :1])
    assert case.field("SDV2") == approx(np.sqrt(1 / 8) if finite else np.cbrt(1 / 16))
    assert case.field("SDV3") == approx(350 + x) and case.field("SDV4") == approx(100)
    assert "Warning" not in case.log


@needs_fortran
@pytest.mark.parametrize("volumes", ["cellCentred", "vertexCentred"])
def test_graded_modulus_on_two_ranks(bar, build, volumes):
    case = bar(umat(), build("e = e*(1 + coords(1))*celent/0.05d0"),
               mesh=meshes.sheet((20, 2), (1, 0.1)),
               properties=f"controlVolumes {volumes};").run(ranks=2, folders=False)
    assert case.displacement_of("right")[0] == approx(1e-3 * np.log(2), rel=2e-3)


@needs_fortran
def test_modulus_may_need_the_temperature(bar, build):
    case = bar(heated(umat(), alpha=0), build("e = e*(temp + dtemp)/400"),
               properties="temperature 800;").run()
    assert case.displacement_of("right")[0] == approx(5e-4, rel=1e-6)


@needs_fortran
def test_pnewdt_cuts_even_the_first_step(bar, build):
    libs = build("if (dtime > 0.3) then; pnewdt = 0.5; return; end if; statev(1) = kinc")
    case = bar(umat(), libs).run()
    assert case.displacement_of("right")[0] == approx(1e-3, rel=1e-6)
    assert case.field("SDV1").min() >= 4


@needs_fortran
def test_utility_routines(bar, build):
    """Turning a tensor by its principal directions makes it diagonal."""
    case = bar(umat(), build("""s = [1, 2, 3, 4, 5, 7]
        if (time(2) == 0) then
          call sinv(s, statev(1), statev(2), ndi, nshr)
          call sprinc(s, ps, 1, ndi, nshr); statev(3) = maxval(ps)
          call sprinc(s, ps, 2, 2, 1); statev(4) = maxval(ps)
        else
          call sprind(s, ps, an, 2, ndi, nshr); call rotsig(s, an, s, 2, ndi, nshr)
          statev(1:4) = [ps(1), minval(ps), maxval(abs(s(1:3) - ps)), maxval(abs(s(4:6)))]
        end if""") + "deltaT 0.5;").run()
    stress = np.array([[1, 4, 5], [4, 2, 7], [5, 7, 3]])
    strains = np.linalg.eigvalsh((stress + np.diag([1, 2, 3])) / 2)
    first, second = ([case.field(f"SDV{i}", time).mean() for i in range(1, 5)]
                     for time in ("0.5", "1"))
    assert first == approx([2, np.sqrt(3 + 3 * 90), np.linalg.eigvalsh(stress)[2],
                            np.linalg.eigvalsh([[1, 1.5], [1.5, 2]])[1]])
    assert second == approx([strains[2], strains[0], 0, 0], abs=1e-10)


@needs_fortran
@pytest.mark.skipif("SANITIZE:BOOL=ON" in (tools.BIN.parent / "CMakeCache.txt").read_text(),
                    reason="ASan forbids RTLD_DEEPBIND")
def test_library_keeps_its_own_routine_of_such_a_name(bar, build):
    case = bar(umat(), build("call sinv(e)", "subroutine sinv(e); real*8 e; e = 2*e; end")).run()
    assert case.displacement_of("right")[0] == approx(5e-4, rel=1e-6)


@needs_fortran
@pytest.mark.parametrize("ending, ranks, message", [
    ("stop", 1, "'umat_'.* ended the program"),
    pytest.param("stop", 2, "'umat_'.* ended the program", marks=pytest.mark.full),
    ("call xit", 1, "'umat_' called XIT"), ("call xit", 2, "'umat_' called XIT")])
def test_umat_that_gives_up_never_ends_in_status_0(bar, build, ending, ranks, message):
    libs = build(f"if (time(2) > 0.4 .and. coords(1) > 0.8) then; print *, 'why'; {ending}; end if")
    case = bar(umat(), f"{libs} deltaT 0.25;").run(status=2, ranks=ranks, folders=False)
    assert re.search(f"Error: {message}", case.log) and "why" in case.log
    assert case.times()[-1] == "0.5"


def test_plugin_that_exits_never_ends_in_status_0(bar, build):
    case = bar("type voigt; E 1e9; eta 0; quitAt 0.6;", f"{build(plugin=True)} deltaT 0.25;")
    assert re.search("Error: 'voigt'.* ended the program", case.run(status=2).log)


@needs_fortran
def test_umat_that_outgrows_its_state_is_refused(bar, build):
    bar(umat(), build("statev(6) = 1")).is_refused(r"writes STATEV\(6\), but nStateVariables is 4")


@needs_fortran
@pytest.mark.skipif("SANITIZE:BOOL=ON" in (tools.BIN.parent / "CMakeCache.txt").read_text(),
                    reason="Python cannot load such a library")
def test_privately_opened_library_supplies_xit(bar, build):
    case = bar(umat(), build("if (time(2) > 0.4) call xit") + "deltaT 0.25;")
    program = ("import ctypes as c, sys; c.CDLL('libmpi.so', c.RTLD_GLOBAL).MPI_Init(None, None);"
               "options = (c.c_char_p * 16)(sys.argv[2].encode());"
               "print('status', c.CDLL(sys.argv[1], c.RTLD_LOCAL).solidFoamRun(options))")
    done = subprocess.run([sys.executable, "-c", program, tools.BIN.parent / "lib/libsolidFoam.so",
                           case.folder], env=tools.solver_environment(), capture_output=True)
    assert b"status 2" in done.stdout and case.times()[-1] == "0.5"


@needs_fortran
def test_elastic_umat_has_the_surface_stress_of_pure_bending(new_case, build):
    """The last cells' own stress is a sixteenth lower."""
    bending = 'type solidTraction; traction expression ("1e-3*(y - 0.5)" "0" "0");'
    case = new_case(meshes.sheet((16, 16)), {"left": CLAMPED, "right": bending}, law=umat(1),
                    controls=build()).run()
    assert case.field("sigma", patch="top")[:, 0] == approx(5e-4, rel=0.03)


@needs_fortran
def test_elastic_umat_is_hookes_law_in_an_explicit_model(new_case, build, explicit_model):
    patches = {"left": CLAMPED, "right": traction((0, 1e-3, 0))}
    own, hookes = (new_case(meshes.sheet((6, 6)), patches, model=explicit_model, law=law,
                            controls=build() + until(2)).run() for law in (umat(1), BAR))
    for patch in None, "top", "left":
        assert own.field("sigma", patch=patch) == approx(hookes.field("sigma", patch=patch),
                                                         abs=1e-12)
