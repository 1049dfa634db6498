"""Runs the benchmarks in a temporary folder, and prints their tables in Markdown."""

import argparse
import math
import sys
import tempfile
from pathlib import Path
from typing import Callable, NamedTuple

import cantilever
import column
import explicit
import modes
import parts
import peer_cases
import plastic_cook
import plate_hole
import scaling
import size
import tetrahedra
import variants
from comparison import OURS
from measure import RunFailed
from options import Options
from report import Report


class Benchmark(NamedTuple):
    run: Callable[[Options, Path, Report], None]
    programs: list[str]


BENCHMARKS = {
    "cantilever": Benchmark(cantilever.run, list(cantilever.PROGRAMS)),
    "parts": Benchmark(parts.run, parts.PROGRAMS),
    "modes": Benchmark(modes.run, modes.PROGRAMS),
    "tetrahedra": Benchmark(tetrahedra.run, tetrahedra.PROGRAMS),
    "column": Benchmark(column.run, list(column.PROGRAMS)),
    "plateHole": Benchmark(plate_hole.run, list(plate_hole.PROGRAMS)),
    "peerCases": Benchmark(peer_cases.run, [OURS]),
    "size": Benchmark(size.run, size.PROGRAMS),
    "scaling": Benchmark(scaling.run, list(scaling.PARTITIONS)),
    "plasticCook": Benchmark(plastic_cook.run, list(plastic_cook.PROGRAMS)),
    "explicit": Benchmark(explicit.run, list(explicit.PROGRAMS)),
    "variants": Benchmark(variants.run, variants.PROGRAMS),
}


def make_parser() -> argparse.ArgumentParser:
    programs = "\n".join(f"  {name}: {','.join(b.programs)}" for name, b in BENCHMARKS.items())
    parser = argparse.ArgumentParser(prog="Allrun", description=__doc__,
                                     epilog=f"names for --only:\n{programs}",
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name", nargs="?", choices=[*BENCHMARKS, "all"], default="all",
                        help="default: all")
    parser.add_argument("--scale", type=float, default=1.0,
                        help="multiplies the cells in each direction (default: 1)")
    parser.add_argument("--repeats", type=int, default=3,
                        help="runs of each program, of which the fastest counts (default: 3)")
    parser.add_argument("--only", type=lambda text: text.split(","), default=[], metavar="A,B",
                        help="the programs to run (default: all of them)")
    parser.add_argument("--iterations", type=int, default=cantilever.OPENFOAM_ITERATIONS,
                        help="of solidDisplacementFoam (default: %(default)s)")
    parser.add_argument("--plots", type=Path, default=Path("plots"), metavar="FOLDER",
                        help="where plots go (default: %(default)s)")
    parser.add_argument("--peer-cases", type=Path, metavar="FOLDER",
                        help=f"solids4foam's cases, with their {peer_cases.RESULTS} "
                             "(default: peerCases is skipped)")
    return parser


def read_command_line() -> tuple[list[str], Options]:
    parser = make_parser()
    arguments = parser.parse_args()
    names = list(BENCHMARKS) if arguments.name == "all" else [arguments.name]
    if arguments.name == "peerCases" and not arguments.peer_cases:
        parser.error("peerCases needs --peer-cases FOLDER")
    if arguments.peer_cases and not (arguments.peer_cases / peer_cases.RESULTS).is_file():
        parser.error(f"--peer-cases: there is no {peer_cases.RESULTS} in {arguments.peer_cases}")
    for option in ("scale", "repeats", "iterations"):
        if not 0 < getattr(arguments, option) < math.inf:
            parser.error(f"--{option} must be a positive number")
    known = dict.fromkeys(program for name in names for program in BENCHMARKS[name].programs)
    for program in arguments.only:
        if program not in known:
            parser.error(f"--only: there is no '{program}'. Choose from {','.join(known)}")
    return names, Options(arguments.scale, arguments.repeats, arguments.only, arguments.iterations,
                          arguments.plots, arguments.peer_cases)


def main() -> int:
    names, options = read_command_line()
    report = Report()
    try:
        report.open(options)
        for name in names:
            if options.chosen(BENCHMARKS[name].programs):
                with tempfile.TemporaryDirectory(prefix=f"{name}-") as folder:
                    BENCHMARKS[name].run(options, Path(folder), report)
    except RunFailed as failure:
        report.fail(failure)
    return 1 if report.failed else 0


if __name__ == "__main__":
    sys.exit(main())
