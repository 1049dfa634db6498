"""seeds.py FOLDER: writes the fuzzers' first inputs, from the tutorials and from this file."""
import gzip
import struct
import sys
from pathlib import Path

TUTORIALS = Path(__file__).resolve().parents[2] / "tutorials"
TOKENS = """#include #sinclude #includeEtc #includeFunc #remove #inputMode #default #overwrite #eval
    #calc #{ #} ${ :- $: $.. $/ ../ /* */ // (?i) .* [[:alpha:]] {2,3} <case> FoamFile binary
    label=64 scalar=32 faceCompactList List<scalar> List<vector> List<label> List<bool> uniform
    nonuniform table tableFile expression outOfBounds repeat cyclic processor wedge empty
    symmetryPlane neighbourPatch inGroups 2147483647 -1 1e308 1e-308 3{0}
    #neg ${{ $[(vector) $<scalar> :+ (?!i) vector( symmTensor( tensor::I .T() .x() &&""".split()
DICTIONARIES = [
    ['a 6; b { c -7; "l.*(t|W)[a-z]{2,5}" 1; d $..a; } $b; answer #eval{ $a*${b.c} };'],
    ['#include "b"\n#includeFunc c\nl (#include "system/c"); #remove ("x.*" y)', "x 1; y $x;", ""],
    ['#inputMode overwrite\nk n; $k ${U:-3}; #default n 2; answer [N/m^2] #calc "6*14/2";'],
    ['v (1 2 3); d/a 2; "(?!)v" #neg $d/a; w #eval{ ($[(vector)v]*vector::x).T() & vector::y };'],
    ['"(p|U)" { a 1; } UFinal { $U; } v 2{(1 2 3)}; w List<vector> 1((1 2 3)); z 1(n { a $v; });'],
]
LOADS = ['a expression ("x*t" "$k" "0"); b expression "t < 1 ? 0 : sin(y)";',
         "a table ((0 (0 0 0)) (1 (1 0 0))); aCoeffs { outOfBounds repeat; } b nonuniform 2{1};",
         'a { file "<case>/table"; outOfBounds clamp; } b [m] nonuniform List<scalar> 2(1 2);']

# Two cubes, side by side along x.
POINTS = [(x, y, z) for z in (0, 1) for y in (0, 1) for x in (0, 1, 2)]
FACES = [(1, 4, 10, 7), (0, 6, 9, 3), (2, 5, 11, 8), (0, 1, 7, 6), (1, 2, 8, 7), (3, 9, 10, 4),
         (4, 10, 11, 5), (0, 3, 4, 1), (1, 4, 5, 2), (6, 7, 10, 9), (7, 8, 11, 10)]
OWNERS = [0, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1]
BOUNDARY = """4(l { type cyclic; neighbourPatch r; startFace 1; nFaces 1; }
r { type cyclic; neighbourPatch l; startFace 2; nFaces 1; }
s { type wall; inGroups 1(sides); startFace 3; nFaces 4; }
e { type %s; startFace 7; nFaces 4; })"""
ZONES = ["1(c { cellLabels List<label> 1(1); })", "(f { faceLabels 2{0}; flipMap 1(0); })", "0()"]


def joined(parts):
    return b"\n@@\n".join(part if isinstance(part, bytes) else part.encode() for part in parts)


def text_list(items):
    return "(" + " ".join(text_list(item) if isinstance(item, tuple) else str(item)
                          for item in items) + ")"


def binary_list(code, numbers, width=1):
    return b"%d(%s)" % (len(numbers) // width, struct.pack(f"<{len(numbers)}{code}", *numbers))


def binary_header(class_name, arch=""):
    return f'FoamFile {{ format binary; arch "{arch}"; class {class_name}; }}\n'.encode()


def binary_mesh(label, scalar, arch):
    header = binary_header("faceCompactList", arch)
    return [header + binary_list(scalar, sum(POINTS, ()), 3),
            header + binary_list(label, range(0, 45, 4)) + binary_list(label, sum(FACES, ())),
            header + binary_list(label, OWNERS), header + binary_list(label, [1]),
            BOUNDARY % "patch",
            header + b"1(c { cellLabels List<label> %s; })" % binary_list(label, [0, 1])]


def meshes():
    for kind, lean in ("patch", 0), ("empty", 0), ("wedge", 0.05):
        points = [(x, y, (z - 0.5) * (1 + lean * y)) for x, y, z in POINTS]
        yield joined([*map(text_list, (points, FACES, OWNERS, [1])), BOUNDARY % kind, *ZONES])
    yield joined(binary_mesh("i", "d", "LSB"))
    yield joined(binary_mesh("q", "f", "label=64;scalar=32"))


def from_tutorials(*patterns):
    return [path.read_bytes() for pattern in patterns
            for path in sorted(TUTORIALS.rglob(pattern))[:15]]


def dictionaries():
    texts = [joined(parts) for parts in DICTIONARIES]
    return [*texts, gzip.compress(texts[0], mtime=0), texts[0].decode().encode("utf-16"),
            *from_tutorials("controlDict", "*Properties")]


def fields():
    for load in LOADS:
        yield joined(["dimensions [0 1 0 0 0 0 0]; k 2; internalField uniform (0 0 0);"
                      f"boundaryField {{ sides {{ {load} }} }}", "((0 1) (9 2))"])
    yield (binary_header("volVectorField") + b"internalField nonuniform List<vector> "
           + binary_list("d", range(6), 3) + b'; boundaryField { ".*" { a uniform 1; } }')
    yield from from_tutorials("0/D")


def checkpoints():
    yield (b"solidFoam checkpoint 1\n" + struct.pack("<96s3i4d", b"mesh", 1, 4, 0, 2, 11, -1, -1)
           + struct.pack("<96s4i6d", b"displacement in cells", 2, 3, 0, 1, *range(6)))


def main(folder):
    for name, seeds in (("dictionary", dictionaries()), ("mesh", meshes()), ("field", fields()),
                        ("checkpoint", checkpoints())):
        (folder / name).mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds):
            (folder / name / f"seed{number}").write_bytes(seed)
    (folder / "tokens").write_text("".join(f'"{token}"\n' for token in TOKENS))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
