"""Functions of time, units, and tables as OpenFOAM and spreadsheets write them."""
import numpy as np
import pytest

from harness import meshes
from harness.case import CLAMPED, ROLLER, Case, heated, patch_history, pressed
from harness.exact import assert_close

STEP, END = 0.25, 2
TIMES = np.arange(1, 9) * STEP
LAW = "type linearElastic; E 1e9; nu 0; rho 1000;"
ROWS = "((0 3) (0.4 7) (0.8 2) (1.2 5))"
FILE = 'file "$FOAM_CASE/constant/table";'
WAVE = "amplitude 2; frequency 0.7; level 5;"
RAMP = "start 0.3; duration 1.2;"
SHARE = np.clip((TIMES - 0.3) / 1.2, 0, 1)


def line(x):
    return np.interp(x, [0, 0.4, 0.8, 1.2], [3, 7, 2, 5])


@pytest.fixture
def bar(new_case):
    """Of unit size, with its end loaded, and the bytes of constant/table."""
    def make(end, table=None, law=LAW, controls=""):
        case = new_case(meshes.box((1, 1, 1)), {'"left|bottom|back"': ROLLER, "right": end},
                        law=law, functions=patch_history("right"),
                        controls=f"deltaT {STEP}; endTime {END}; writeInterval 4; {controls}")
        if table is not None:
            (case.folder / "constant/table").write_bytes(
                table if isinstance(table, bytes) else table.encode())
        return case
    return make


def end_history(case, start="0"):
    return case.history("solidForcesDisplacementsright", start)


def pressures(case, start="0"):
    return -1e9 * end_history(case, start)[:, 0]


def with_patch_for_each(new_case, entries):
    """A row of cells, whose top faces are the patches p0, p1... at the given temperatures."""
    count = len(entries)
    points = " ".join(f"({i} 0 0) ({i} 1 0) ({i} 1 1) ({i} 0 1)" for i in range(count + 2))
    corners = [[4 * i + k for k in (0, 4, 5, 1, 3, 7, 6, 2)] for i in range(count + 1)]
    blocks = " ".join(f"hex ({' '.join(map(str, c))}) (1 1 1) simpleGrading (1 1 1)"
                      for c in corners)
    patches = " ".join(f"p{i} {{ type patch; faces (({c[4]} {c[5]} {c[6]} {c[7]})); }}"
                       for i, c in enumerate(corners[:count]))
    mesh = meshes.block_mesh(f"vertices ({points}); blocks ({blocks}); boundary ({patches});"
                             "defaultPatch { name rest; type patch; }")
    case = new_case(mesh, {"rest": CLAMPED}, law=heated(LAW),
                    controls=f"deltaT {STEP}; endTime {END};")
    case.write("constant/thermalProperties", "thermal { type constant; k 1; C 1; }")
    (case.folder / "constant/table").write_text(ROWS)
    (case.folder / "constant/table.csv").write_text("a\nb\n9  0 3\n9 0.4  7\n9 0.8 2\n9 1.2 5\n")
    return case.diffuse("T", 5, {f"p{i}": f"type uniformFixedValue; uniformValue {entry}"
                                 for i, entry in enumerate(entries)}, "Euler")


def temperatures(case, count):
    return np.array([[np.ravel(case.field("T", time, f"p{i}"))[0] for time in case.times()[1:]]
                     for i in range(count)])


def run_in_halves(case, **options):
    case.append("system/controlDict", "endTime 1;").run(**options)
    return case.append("system/controlDict", f"startFrom latestTime; endTime {END};").run(**options)


# Every Function1 of OpenFOAM v1912, with every keyword that it reads.
INSTALLED = [
    "4;", "constant 4;", "uniform 4;", "one;", "zero;",
    f"table {ROWS};",
    *(f"table {ROWS}; outOfBounds {bounds};" for bounds in ("clamp", "repeat")),
    *(f"table {ROWS}; interpolationScheme {scheme};" for scheme in ("linear", "spline")),
    f"table 4{ROWS}; outOfBounds repeat; interpolationScheme spline;",
    f"tableFile; {FILE} outOfBounds repeat;", f"tableFile; uniformValueCoeffs {{ {FILE} }}",
    f"{{ type tableFile; {FILE} interpolationScheme spline; }}",
    '{ type csvFile; file "<constant>/table.csv"; nHeaderLine 2; refColumn 1;'
    ' componentColumns (2); separator " "; mergeSeparators yes; outOfBounds repeat; }',
    "polynomial ((3 0) (2 1.5) (-0.5 2));",
    f"sine; {WAVE} scale 1.5; t0 0.1;",
    "sine; uniformValueCoeffs { amplitude table ((0 0) (2 3)); scale 1; level 9;"
    " frequency polynomial ((0.3 1)); }",
    f"{{ type square; {WAVE} scale 1.5; t0 0.1; markSpace 0.4; }}",
    f"{{ type scale; scale linearRamp; {RAMP} value 8; }}",
    f"scale; uniformValueCoeffs {{ scale {{ type sine; {WAVE} scale 1; }} value table {ROWS}; }}",
    *(f"{{ type scale; scale {{ type {name}Ramp; {RAMP} }} value 2; }}"
      for name in ("linear", "quadratic", "halfCosine", "quarterSine", "quarterCosine")),
    "{ type scale; scale linearRamp; scaleCoeffs { duration 1.5; } value 2; }"]


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.full)])
def test_functions_agree_with_openfoam_across_a_restart(new_case, tmp_path, ranks):
    """On two ranks they are read as decomposePar rewrites them."""
    case = with_patch_for_each(new_case, INSTALLED)
    host = Case(tmp_path / "host").copy_of(case.folder)
    host.write("constant/transportProperties", "DT 1;")
    host.write("system/fvSolution", "solvers { T { solver PCG; preconditioner DIC; } } SIMPLE { }")
    host.append("system/fvSchemes", "gradSchemes { default Gauss linear; }"
                "laplacianSchemes { default Gauss linear corrected; }").tool("laplacianFoam")
    run_in_halves(case, ranks=ranks, folders=ranks > 1)
    assert "nothing reads" not in case.log
    assert_close(temperatures(case, len(INSTALLED)), temperatures(host, len(INSTALLED)), 1e-12)


PHASE = 0.7 * (TIMES - 0.1)
# What later versions of OpenFOAM.com and OpenFOAM.org add, by the formulas in their sources.
LATER = {
    f"{{ type cosine; {WAVE} scale 1.5; t0 0.1; }}": 5 + 3 * np.cos(2 * np.pi * PHASE),
    "{ type sine; period 1.6; scale 2; level 5; }": 5 + 2 * np.sin(2 * np.pi * TIMES / 1.6),
    f"{{ type sine; {WAVE} start 100 [ms]; }}": 5 + 2 * np.sin(2 * np.pi * PHASE),
    "{ type sine; amplitude 2 [K]; frequency 42 [rpm]; level 5; start 0.1; }":
        5 + 2 * np.sin(2 * np.pi * PHASE),
    f"{{ type square; {WAVE} scale 1; t0 0.1; mark 1; space 3; }}":
        np.where(PHASE % 1 < 0.25, 7, 3),
    f"{{ type square; {WAVE} start 0.1; markSpace 3; }}": np.where(PHASE % 1 < 0.75, 7, 3),
    "{ type step; start 0.5; duration 1; }": [0, 1, 1, 1, 1, 1, 0, 0],
    "{ type squarePulse; start 0.5; duration 1; }": [0, 0, 1, 1, 1, 0, 0, 0],
    f"{{ type exponentialSqrRamp; {RAMP} }}": np.expm1(SHARE**2) / (np.e - 1),
    f"{{ type reverseRamp; ramp quadraticRamp; {RAMP} }}": 1 - SHARE**2,
    "polynomial (3 0 2);": 3 + 2 * TIMES**2,
    "{ type polynomial; coeffs ((3 0) (2 0.5)); }": 3 + 2 * TIMES**0.5,
    f"{{ type scale; scale 2; xScale 0.5; value table {ROWS}; }}": 2 * line(TIMES / 2),
    f"{{ type add; value1 {{ type constant; value 2; }} value2 table {ROWS}; }}": 2 + line(TIMES),
    f"{{ type shift; start 0.3; value table {ROWS}; }}": line(TIMES - 0.3),
    f"{{ type repeat; period 0.9; start 0.1; value table {ROWS}; }}": line((TIMES - 0.1) % 0.9),
    f"{{ type repeat; frequency 1.1; value table {ROWS}; }}": line(TIMES % (1 / 1.1)),
    f"{{ type table; values {ROWS}; outOfBounds zero; }}": line(TIMES) * (TIMES < 1.2),
    f"{{ type table; values {ROWS}; interpolationScheme step; }}": [3, 7, 7, 2, 5, 5, 5, 5],
    f"{{ type table; {FILE} format foam; units ([min] [degC]); }}": 273.15 + line(TIMES / 60),
    "{ type table; values ((9 1 0) (9 5 2)); columns (2 1); }": 1 + 2 * TIMES,
    '{ type table; format csv; file "<constant>/table.csv"; nHeaderLine 2; columns (1 2);'
    ' separator " "; mergeSeparators yes; }': line(TIMES)}


def test_functions_of_later_versions_across_a_restart(new_case):
    case = run_in_halves(with_patch_for_each(new_case, LATER), folders=False)
    assert "nothing reads" not in case.log
    for (entry, expected), found in zip(LATER.items(), temperatures(case, len(LATER))):
        assert np.allclose(found, expected, rtol=1e-12, atol=1e-12), entry


@pytest.mark.parametrize("entry, message", [
    *((f"{{ type {name}; }}", f"cannot be '{name}'") for name in (
        "coded none functionObjectValue functionObjectTrigger inputValueMapper normalise"
        " uniformTable nonUniformTable").split()),
    (f"table {ROWS}; outOfBounds error;", "outside this table"),
    (f"{{ type scale; scale 2; value table {ROWS}; outOfBounds error; }}", "outside this table"),
    (f"table {ROWS}; pressureCoeffs {{ outOfBounds error; }}", "outside this table"),
    (f"table {ROWS}; interpolationScheme cubic;", "no interpolationScheme 'cubic'"),
    (f"{{ type table; values {ROWS}; {FILE} }}", "both 'values' and a file"),
    (f"{{ type table; values {ROWS}; units ([s] [mm]); }}", r"wrong dimensions \[mm\]"),
    ("scale; scale 2;", "cannot be told from a patch's own"),
    ("sine; amplitude sine; level 0; frequency 1;", "nest more than"),
    ("{ type sine; amplitude 1; level 0; period 0; }", "no finite value at 0.25"),
    ("1 [kN];", r"wrong dimensions \[kN\]"),
    ('[MPa] expression "t";', r"cannot be converted from \[MPa\]"),
])
def test_function_is_refused_by_name(bar, entry, message):
    bar(f"type solidTraction; pressure {entry}", ROWS).is_refused(message)


@pytest.mark.parametrize("pressure", [
    "2 [MPa]", "[bar] 20", "uniform 2 [N/mm^2]", "nonuniform List<scalar> 1(2000) [kPa]",
    "{ type table; units ([ms] [MPa]); values ((0 0) (500 4)); }",
    "{ type polynomial; units ([s] [MPa]); coeffs (1 4); }",
    "{ type scale; scale 50 [%]; value 4 [1 -1 -2 0 0 0 0 : 0 0 : 1e6]; }"])
def test_units_of_a_load_and_a_law(bar, pressure):
    case = bar(pressed(pressure), law="type linearElastic; E 1 [GPa]; nu 0; rho [g/cm^3] 1;",
               controls="endTime 250 [ms];").run()
    assert_close(pressures(case), 2e6, 1e-8)


@pytest.mark.full
@pytest.mark.serial
def test_unit_that_decomposepar_drops_is_refused(new_case):
    moved = "type fixedDisplacement; value uniform (1 0 0) [mm];"
    case = new_case(meshes.box((2, 1, 1)), {"left": moved, "right": pressed("1 [bar]")}, law=LAW)
    case.decompose(2).run(ranks=2, status=1)
    assert "dropped the unit [mm] of 'value'" in case.log
    case.edit("0/D", "(1 0 0) [mm]", "(1e-3 0 0)").decompose(2).run(ranks=2, folders=True)
    assert_close(case.field("D", patch="right"), [1e-3 - 1e5 / 1e9, 0, 0], 1e-8)


@pytest.mark.parametrize("angle", ["0.25 [rot]", f"{np.pi / 2} [rad]", "[0 0 0 0 0 0 0] 90"])
def test_angle_is_converted_to_the_keywords_degrees(new_case, angle):
    turned = f"type fixedRotation; rotationAxis (0 0 1); rotationAngle {angle};"
    case = new_case(meshes.box((1, 1, 1)), {"left": turned}).run()
    assert_close(case.field("D", patch="left"), [-0.5, -0.5, 0], 1e-10)


@pytest.mark.parametrize("traction", [
    "{ type sine; amplitude (1 0 0) [kPa]; level (0 0 0); frequency 1; }",
    "polynomial (((4e3 0 0) (1 1 1)));", "polynomial ((0 0 0) (4e3 0 0));",
    f"{{ {FILE} }}", f"{{ type table; format csv; {FILE} columns (0 (1 2 3)); }}"])
def test_functions_of_vectors(bar, traction):
    case = bar(f"type solidTraction; traction {traction}",
               "t,x [kPa],y [kPa],z [kPa]\n0,0,0,0\n1,4,0,0\n", controls=f"endTime {STEP};").run()
    assert_close(pressures(case), -1e3, 1e-8)


LOAD = "time,pressure\n0,0\n0.5,1500000\n2,2500000\n"
SERIES = f"type solidTraction; pressureSeries {{ {FILE} }}"
SPREADSHEETS = {
    "commas": LOAD,
    "semicolons": "Zeit;Druck\r\n0;0\r\n0,5;1.500.000\r\n2;2.500.000,0\r\n",
    "tabs in UTF-16": "time\tpressure\n0\t0\n0.5\t1.5E+06\n2\t2.5E+06\n".encode("utf-16"),
    "title and gaps": "\ufeffTest 7,,\nRate,100,\n,,\n,time (ms),p [MPa],note\n,0,0,start\n,,\n"
                      '\n,500,1.5,"a ""peak"",\nor not"\n,2000,2.5\n,,\n',
    "quotes": '"time","p"\r"0","0"\r"0.5","1,500,000"\r"2","2,500,000"',
    "code page": "Durée;Pression\nµs;N/mm²\n0;0\n500\xa0000;1,5\n2\xa0000\xa0000;2,5\n"
                 .encode("cp1252"),
    "spaces": "# t [s]  p [bar]\n0  0\n0.5\t15\n# held\n2  25\n",
    "full-width brackets": "t,压力（MPa）\n0,0\n0.5,1.5\n2,2.5\n",
    "bare units": "t/s|pressure_kPa\n0|0\n0.5|1500\n2|2500\n"}


@pytest.mark.parametrize("table", SPREADSHEETS.values(), ids=SPREADSHEETS)
def test_load_from_a_spreadsheet(bar, table):
    case = bar(SERIES, table).run()
    assert_close(pressures(case), np.interp(TIMES, [0, 0.5, 2], [0, 1.5e6, 2.5e6]), 1e-8)


@pytest.mark.parametrize("keywords, table", [
    ('readerType csv; hasHeaderLine true; timeColumn 2; valueColumns (0); separator ",";',
     "1,2,3\n0,9,0\n4,9,1\n"),
    ("readerType csv; hasHeaderLine no; refColumn 0; componentColumns (1);", "0;0\n1.000;4\n"),
    ("readerType openFoam;", "((0 0) (1 4))"),
    ('decimalSeparator ",";', "0;0\n1.000;4.000\n"),
    ("units ([s] [kPa]);", "t,p (gauge)\n0,0\n1000,4\n")])
def test_series_keywords_across_a_restart(bar, keywords, table):
    case = run_in_halves(bar(SERIES.replace(FILE, f"{FILE} outOfBounds repeat; {keywords}"), table))
    assert "nothing reads" not in case.log
    is_long = "decimalSeparator" in keywords or "units" in keywords
    assert_close(pressures(case, "1"), 4 * TIMES[4:] if is_long else [1, 2, 3, 0], 1e-8)


@pytest.mark.parametrize("table, message", [
    ("t;p\n0;0\n2;1.500\n", "table:3: '1.500' is ambiguous"),
    ('0,0\n2,"1,500"\n', "table:2: '1,500' is ambiguous"),
    ("0;0\n0,5;1\n2.5;2\n", "'0,5' needs a decimal comma, but '2.5' on line 3"),
    ("0,0\n0,5,1500\n", "table:2: this row has 3 numbers"),
    ("t,p\n0,n/a\n1,1\n2,2\n", "table:2: this row, '0' and 'n/a', lacks"),
    ("0,0\n1,\n2,2\n", "table:2: cell 2 of this row is empty"),
    ("0,0\n2,2\nTotal,2\n", "table:3: cell 1 of this row holds 'Total'"),
    ("0,0\n#N/A,1\n2,2\n", "table:2: cell 1 of this row holds '#N/A'"),
    ("load,time\n0,0\n2,2\n", "table:1: 'time' comes after 'load'"),
    ("t,压力MPa\n0,0\n2,2\n".encode("gbk"), "cannot take a unit of Pa"),
    ("t,p [Mpa]\n0,0\n2,2\n", r"header 'p \[Mpa\]'"),
    ("t,force kN\n0,0\n2,2\n", "header 'force kN'"),
    ("p [Pa],t [s]\n0,0\n2,2\n", "order of the columns"),
    ("Pressures in MPa\nt,p\n0,0\n2,2\n", "table:1: this line mentions 'MPa'"),
    ("00:00,0\n00:02,2\n", "times of day"),
    (b"PK\3\4\24\0\6\0", "save its sheet as CSV")])
def test_doubtful_spreadsheet_is_refused(bar, table, message):
    bar(SERIES, table).is_refused(message)


def test_header_is_not_converted_twice_by_a_scale(bar):
    scaled = f"{{ type scale; scale 1e6; value {{ type table; {FILE} }} }}"
    bar(pressed(scaled), "t,p [MPa]\n0,0\n2,2\n").is_refused("may convert it too")


@pytest.mark.parametrize("table", [
    "0,2e6\n0.01,3e6\n0.1,4e6\n",
    "Stahl\n\nDehnung [%];Spannung [MPa]\n0;2\n1,0;3\n10;4\n",
    "strain\tstress (N/mm2)\n0%\t2\n1%\t3\n10%\t4\n".encode("utf-16-be")])
def test_hardening_from_a_spreadsheet(bar, table):
    law = f"{LAW.replace('Elastic', 'ElasticMisesPlastic')} {FILE}"
    case = bar(pressed("2.5e6"), table, law, f"endTime {STEP};").run()
    assert_close(end_history(case)[:, 0], -(2.5e6 / 1e9 + 0.005), 1e-5)


@pytest.mark.parametrize("option", ["interpolationScheme spline", "outOfBounds zero"])
def test_hardening_refuses_other_rules(bar, option):
    law = f"{LAW.replace('Elastic', 'ElasticMisesPlastic')} values ((0 1) (1 2)); {option};"
    bar(pressed(1), law=law).is_refused(option.split()[0])


@pytest.mark.parametrize("modulus", [f"{{ {FILE} }}", "polynomial (7.3315e9 -1e7);"])
def test_property_against_temperature(bar, modulus):
    law = heated(LAW.replace("1e9;", modulus), alpha=0)
    case = bar(pressed("2e6"), "T [°C];E [GPa]\n160;3\n360;1\n".encode("cp1252"), law,
               f"endTime {STEP};")
    case.append("constant/solidProperties", "temperature 533.15;").run()
    assert_close(end_history(case)[:, 0], -2e6 / 2e9, 1e-8)
