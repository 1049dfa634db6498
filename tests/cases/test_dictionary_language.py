"""#eval, #calc, directives, patterns, binary lists and numerals mean what they do to OpenFOAM."""
import random
import re
import struct

import numpy as np
import pytest

from harness import meshes, tools
from harness.case import ROLLER, pressed
from harness.exact import E, assert_close

# For each type (scalar, logical, vector, spherical, symmetric, tensor), its forms in OpenFOAM's
# grammar, with their precedence. A capital is an operand of that type.
ATOM, SIGN = 10, 9
FORMS = {
    "S": [(7, "S + S"), (7, "S - S"), (8, "S*S"), (8, "S/(0.5 + mag(S))"), (8, "S % 0.7"),
          (8, "S % -3"), (8, "S/4"), (4, "V & V"), (ATOM, "(S /* $none */)"),
          *((ATOM, f"{name}(S)") for name in "sqr cbrt sin cos tan atan tanh pos neg pos0 neg0 sign"
            " floor ceil round".split()),
          *((ATOM, f"{name}(sin(S))") for name in "exp asin acos sinh cosh".split()),
          *((ATOM, f"{name}(0.5 + mag(S))") for name in "log log10 sqrt".split()),
          (ATOM, "pow(1 + mag(S), cos(S))"), (ATOM, "atan2(S, 0.3)"), (ATOM, "hypot(S, S)"),
          (ATOM, "mag(L)"), (ATOM, "(H).ii()"),
          *((ATOM, f"{name}({kind})") for name in ("mag", "magSqr") for kind in "SVHYT"),
          *((ATOM, f"(V).{i}()") for i in "xyz"),
          *((ATOM, f"(T).{i}{j}()") for i in "xyz" for j in "xyz"),
          *((ATOM, f"(Y).{ij}()") for ij in "xx xy xz yy yz zz".split())],
    "L": [(1, "L || L"), (2, "L && L"), (SIGN, "!L"), (ATOM, "bool(S)"), (5, "V == V"),
          (5, "S == S"), (5, "S != S"), *((6, f"S {sign} S") for sign in "< <= > >=".split())],
    "V": [(3, "V ^ V"), (ATOM, "vector(S, S, S)"), (ATOM, "(T).diag()"), (ATOM, "(Y).diag()"),
          *((4, form) for kind in "HYT" for form in (f"V & {kind}", f"{kind} & V")),
          *((ATOM, f"(T).{i}()") for i in "xyz")],
    "H": [(ATOM, "sphericalTensor(S)")],
    "Y": [(7, "Y + H"), (7, "H - Y"), (4, "Y & H"), (4, "H & Y"), (ATOM, "(Y).@()")],
    "T": [(8, "V*V"), (7, "T + Y"), (7, "H - T"), (ATOM, "(T).@()"),
          *((4, f"{a} & {b}") for a, b in ("TT", "TY", "YT", "TH", "HT", "YY"))]}
for _kind in "SVHYT":
    FORMS[_kind] += [(precedence, form.replace("X", _kind)) for precedence, form in [
        (7, "X + X"), (7, "X - X"), (8, "X*S"), (8, "S*X"), (8, "X/3"), (SIGN, "-X"),
        (0, "L ? X : X"), (ATOM, "min(X, X)"), (ATOM, "max(X, X)"),
        *((ATOM, f"{name}(X)") for name in "min max sum average degToRad radToDeg".split())]]
LEAVES = {"S": "0 1 2 7 0.5 .25 2.5 1e-1 3. $a $b $d.c pi() degToRad() radToDeg() Zero".split(),
          "L": ["true", "false"], "V": ["vector(1, -2, 0.5)", "$[(vector)v]"],
          "H": ["sphericalTensor(1.5)"],
          "Y": ["symmTensor(1, 2, -3, 4, 0.5, 6)", "$[(symmTensor)y]"],
          "T": ["tensor(1, 2, 3, -4, 5, 6, 0.7, 8, -9)", "tensor::I"]}
ENTRIES = "a -1.25; b 3; d { c 0.3; } v (0.2 3 -1); y (3 -1 2 0.5 7 -2);\n"


def expression(rng, kind, depth, lowest=0, form=None):
    """With only the brackets that precedence needs."""
    if depth == 0:
        return rng.choice(LEAVES[kind])
    precedence, text = form or rng.choice(FORMS[kind])

    def operand(match):
        needed = 0 if precedence == ATOM else precedence + (match.start() > 0 or precedence == 0)
        return expression(rng, match[0], rng.randrange(depth), needed)
    text = re.sub(r"\b[SLVHYT]\b", operand, text).replace("@", "T")
    return f"({text})" if precedence < lowest else text


def parsed(folder, *texts):
    """For each text, what parseFiles prints."""
    for i, text in enumerate(texts):
        (folder / f"text{i}").write_bytes(text if isinstance(text, bytes) else text.encode())
    (folder / "list").write_text("".join(f"{folder}\t{folder}/text{i}\tprint\n"
                                         for i in range(len(texts))))
    return tools.run_program("parseFiles", folder / "list").stdout.splitlines()


def results(text):
    return [[float(word) for word in re.findall(r"[^\s()]+", value)]
            for value in re.findall(r"\br\d+\s([^;]*);", text)]


def test_random_expressions_agree_with_foam_dictionary(tmp_path):
    rng = random.Random(1)
    texts = [expression(rng, kind, depth, form=form) for kind, forms in FORMS.items()
             for form in forms for depth in (1, 1, 2, 2, 3, 3, 4, 5)]
    texts += [f"{name}({value})" for name in "sign pos pos0 neg neg0 round bool".split()
              for value in (0, 0.5, -0.5)] + ["0/0", "5 % 0"]
    line, = parsed(tmp_path, ENTRIES + "".join(f"r{i} #eval{{ {text} }};\n"
                                               for i, text in enumerate(texts)))
    ours = results(line)
    theirs = results(tools.run_tool(tmp_path, "foamDictionary", "-expand", "-precision", "17",
                                    "text0"))
    assert len(ours) == len(theirs) == len(texts) > 1000, line[:500]
    assert not [(text, a, b) for text, a, b in zip(texts, ours, theirs)
                if a != pytest.approx(b, rel=1e-10, abs=1e-10)]


def test_random_calc_agrees_with_a_compiler(tmp_path):
    rng = random.Random(2)

    def term(depth):
        if depth == 0:
            return rng.choice("1 2 3 7 12 2.0 0.5 1e1 $i $r".split())
        form = rng.choice(["@ + @", "@ - @", "@*@", "(@)", "(@)/2", "@/7", "@/$r", "@/$i", "(- @)",
                           "(@ < @)", "(@ > 2 ? @ : @)", "(25 % 7)", "floor(@)"])
        return re.sub("@", lambda _: term(rng.randrange(depth)), form)
    texts = [term(4) for _ in range(300)]
    (tmp_path / "main.c").write_text(
        "#include <math.h>\n#include <stdio.h>\nint main(void) { int i = -5; double r = 4;\n"
        + "".join(f'printf("%.17g ", (double)({text.replace("$", "")}));\n' for text in texts)
        + "}")
    tools.run_tool(tmp_path, "cc", "main.c", "-lm")
    line, = parsed(tmp_path, "i -5; r 4.0;" + "".join(f'r{i} #calc "{text}";\n'
                                                      for i, text in enumerate(texts)))
    assert np.ravel(results(line)) == pytest.approx(
        [float(word) for word in tools.run_tool(tmp_path, "./a.out").split()], rel=1e-12, abs=1e-12)


def test_rest_of_both_forks_is_refused_by_name(tmp_path):
    refused = {f"{name} a b\n": name for name in
               "#if #ifeq #elif #else #endif #word #message #codeStream #calcInclude".split()}
    refused |= {f"a {name} b;": name for name in "#word #message #codeStream #includeEtc".split()}
    refused |= {f"a #eval{{ {name}() }};": name for name in "rand time deltaT arg".split()}
    refused |= {"a #eval{ fn:f() };": "fn", "a #calc #{ os << 1; #};": "os", "a $b!c;": "b!c"}
    lines = parsed(tmp_path, *refused)
    assert len(lines) == len(refused)
    for line, name in zip(lines, refused.values()):
        assert re.match(rf"refused \S+:1:.*['$ ]{name}[' ]", line), line


def bar(new_case, patches, **options):
    return new_case(meshes.box((2, 1, 1)),
                    {"left": ROLLER, "bottom": ROLLER, "back": ROLLER, **patches}, **options)


def assert_is_pressed(case, pressure=1e6):
    assert_close(case.field("sigma"), [[-pressure, 0, 0, 0, 0, 0]] * 2, 1e-6)


@pytest.mark.parametrize("condition, warns", [
    (pressed("uniform #eval{ 1e6*sign(0) }"), False),
    (pressed('uniform #calc "1e6*((1+2)/2)"'), True),
    (pressed('uniform #calc "1e6*(4/2)/2"'), False),
    ("type solidTraction; traction uniform #eval{ 1e6*(7 % 3)*(vector::z ^ vector::y) };", False)])
def test_calculated_load(new_case, condition, warns):
    case = bar(new_case, {"right": condition}).run()
    assert_is_pressed(case)
    assert ("drops the remainder" in case.log) == warns


@pytest.mark.parametrize("pattern", ["(?!i)(LEFT|top|bottom|back|front)", "(?!)[^r].*"])
def test_negated_pattern(new_case, pattern):
    assert_is_pressed(bar(new_case, {f'"{pattern}"': pressed("uniform 1e6")}).run())


def test_scoped_key_changes_a_load(new_case):
    case = bar(new_case, {"right": pressed("uniform 5")})
    assert_is_pressed(case.append("0/D", "boundaryField/right/pressure uniform 1e6;").run())


def binary(code, numbers, width=1):
    return b"\n%d\n(%s)" % (len(numbers) // width, struct.pack(f"<{len(numbers)}{code}", *numbers))


@pytest.mark.parametrize("scalar, label", ["fi", "fq", "di", "dq"])
def test_binary_mesh_with_no_arch(new_case, scalar, label):
    case = bar(new_case, {"right": pressed("uniform 1e6")})

    def numbers(name):
        text = (case.mesh / name).read_text()
        return re.findall(r"[\d.]+", text[text.index("(", text.index("}")):].split("//")[0])
    faces = np.array(numbers("faces"), int).reshape(-1, 5)[:, 1:]
    for name, class_name, body in [
            ("points", "vectorField", binary(scalar, case.points().ravel(), 3)),
            ("owner", "labelList", binary(label, np.array(numbers("owner"), int))),
            ("faces", "faceCompactList",
             binary(label, range(0, faces.size + 1, 4)) + b"\n" + binary(label, faces.ravel()))]:
        header = tools.header(class_name, name).replace("ascii", "binary")
        (case.mesh / name).write_bytes(header.encode() + body + b"\n\n// *\n")
    assert_close(case.run().field("D")[:, 0], [-0.25e6 / E, -0.75e6 / E], 1e-6)


def test_binary_list_that_could_be_either_is_refused(tmp_path):
    """The bracket of `b` stands where a list of doubles would end."""
    body = b"a List<scalar>" + binary("f", [1.5, 2.5]) + b";\nb (12);\n"
    unknown, known = parsed(tmp_path, b"FoamFile { format binary; }" + body,
                            b'FoamFile { format binary; arch "LSB;scalar=32"; }' + body)
    assert "single or double precision" in unknown
    assert "( 1.5 2.5 )" in known


@pytest.fixture(scope="module")
def german(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locales")
    tools.run_tool(folder, "localedef", "-i", "de_DE", "-f", "ISO-8859-1", "./de_DE")
    return {**tools.solver_environment(), "LOCPATH": str(folder), "LC_ALL": "de_DE"}


@pytest.mark.parametrize("way, places", [("run", {"log", "progress", "end"}),
                                         ("step", {"log", "between", "end"})])
def test_host_with_a_decimal_comma(new_case, german, way, places):
    case = bar(new_case, {"right": pressed('expression "2.5e6*t/1.25"')},
               law="type linearElastic; E #eval{ 0.5*4e11 }; nu 0.30000000000000000; rho 1;",
               properties='petscOptions "-ksp_rtol 0.5e-9";', controls="endTime 0.5; deltaT 0.5;")
    done = tools.run_program("localHost", case.folder, way, env=german)
    assert done.returncode == 0, done.stdout
    assert case.times() == ["0", "0.5"]
    assert_close(case.field("epsilon"), [np.array([-1, 0, 0, 0.3, 0, 0.3]) * 1e6 / E] * 2, 1e-6)
    assert set(re.findall(r"half in (\w+) (\S+)", done.stdout)) == {(at, "0,5") for at in places}
