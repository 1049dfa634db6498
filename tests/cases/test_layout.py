"""The source keeps to docs/architecture.md, and the docs' links lead somewhere."""
import collections
import re

import pytest

from harness import tools
from harness.tools import ROOT

SOURCE = ROOT / "src"
ORDER = re.findall(r"^\| `src/(\w+)`", (ROOT / "docs/architecture.md").read_text(), re.M)
PHYSICS = {path.name for path in (SOURCE / "physics").iterdir() if path.is_dir()} - {"diffusion"}


def sources(pattern="*.[chCH]"):
    """By their paths below src."""
    return {path.relative_to(SOURCE): path.read_text() for path in SOURCE.rglob(pattern)}


def code_of(text):
    """With no comments and no strings."""
    return re.sub(r'//.*|"(?:[^"\\]|\\.)*"', "", text)


def may_use(user, used):
    """A physics is reached through its table alone, and knows no other."""
    if used[0] == "physics" and used[1] in PHYSICS:
        return user[:2] == used[:2] or user == ("physics", "table.c")
    return ORDER.index(used[0]) <= ORDER.index(user[0])


@pytest.fixture(scope="module")
def symbols():
    """For each source, those that its object file defines, and those that it needs."""
    objects = tools.BIN.parent / "CMakeFiles/solidFoamCore.dir/src"
    paths = {f"{objects / path}.o": path for path in sources("*.c")}
    found = {path: (set(), set()) for path in paths.values()}
    for line in tools.run_tool(ROOT, "nm", "-gPA", *paths).splitlines():
        name, symbol, kind = re.match(r"(.*\.o): (\S+) (\w)", line).groups()
        found[paths[name]][kind in "Uw"].add(symbol)
    return found


def test_no_folder_includes_a_later_one():
    assert sorted(ORDER) == sorted(path.name for path in SOURCE.iterdir())
    for path, text in sources().items():
        for name in re.findall(r'#include "(?!solidFoam/)(\w+/.*)"', text):
            assert may_use(path.parts, tuple(name.split("/"))), (path, name)


def test_no_folder_calls_a_later_one(symbols):
    homes = {symbol: path for path, (defined, _) in symbols.items() for symbol in defined}
    calls = [(path, symbol) for path, (_, needed) in symbols.items()
             for symbol in needed if symbol in homes]
    assert len(calls) > 1000
    assert [(path, symbol) for path, symbol in calls
            if not may_use(path.parts, homes[symbol].parts)] == []


def test_each_function_is_declared_in_its_own_header(symbols):
    """But for the public ones, and those that a parser shares with its own parts."""
    for path, text in sources("*.c").items():
        headers = "".join(header.read_text() for stem in (path.stem, f"{path.stem}State")
                          for header in (SOURCE / path.parent).glob(f"{stem}.h"))
        for name in symbols[path][0]:
            if not name.startswith("solidFoam") and re.search(rf"^\w[^=\n]*\b{name}\(", text, re.M):
                assert re.search(rf"\b{name}\(", headers), (path, name)


def test_each_header_says_what_it_is_for():
    assert [path for path, text in sources("*.h").items() if not text.startswith("// ")] == []


def test_only_its_own_folder_names_a_physics():
    """Abaqus has a word of its own for a UMAT's heat."""
    named = re.compile(r"[Hh]eat|[Tt]hermal|[Pp]or(e|ous)|[Mm]oist|[Cc]ontact|[Cc]ohesi|[Cc]rack")
    assert [path.name for path, text in sources("*.[ch]").items() if path.parts[0] != "physics"
            and named.search(code_of(text))] == ["abaqusUmat.c"]


def test_only_the_discretisation_asks_for_a_variant_or_a_wedge():
    asked = re.compile(r"\b(CELL_CENTRED|VERTEX_CENTRED|OVERLAPPING|STAGGERED|FACE_AVERAGED|HYBRID"
                       r"|faceGradient|cellGradient|usesForms|nodeAxis|axisymmetric)\b")
    assert [path for path, text in sources("*.[ch]").items()
            if ORDER.index(path.parts[0]) > ORDER.index("discretisation")
            and asked.search(code_of(text))] == []


def test_the_solid_and_the_folders_are_small():
    body = re.search(r"struct Solid \{(.*?)\}", (SOURCE / "solid/solid.h").read_text(), re.S)[1]
    assert len(re.findall("[,;]", code_of(body))) < 30
    counts = collections.Counter(str(path.parent) for path in sources("*.c"))
    assert {name for name, count in counts.items() if count > 20} <= {
        "materialLaws", "boundaryConditions"}


def test_links_lead_to_files():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("tutorials/**/*.md")]:
        for target in re.findall(r"\]\((?!https?:)([\w./-]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), (page, target)
