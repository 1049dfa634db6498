"""Writes the cards of a CalculiX deck, runs it, and reads the displacements of its loaded nodes."""

from pathlib import Path
from typing import Iterable, Mapping

from measure import Measurement, failure, measure

Row = Iterable[float]


def card(keyword: str, rows: Iterable[Row] = ()) -> str:
    """CalculiX reads only 20 characters of a number."""
    return "\n".join([f"*{keyword}", *(", ".join(f"{x:.12g}" for x in row) for row in rows)])


def neo_hookean(shear: float, bulk: float) -> str:
    return card("HYPERELASTIC, NEO HOOKE", [(shear / 2, 2 / bulk)])


def edge_share(node: int, cells: int) -> float:
    """A node's share of a uniform load on a line of equal linear elements."""
    return (0.5 if node in (0, cells) else 1.0) / cells


def load_and_output(forces: Mapping[int, float]) -> list[str]:
    """Ends a step: nodal forces along y, and the displacement field, written once."""
    return [card("CLOAD", ((node, 2, force) for node, force in forces.items())),
            "*NODE FILE, FREQUENCY=100000\nU",
            "*NODE PRINT, NSET=LOADED, FREQUENCY=100000\nU",
            card("END STEP")]


def node_set(name: str, nodes: Iterable[int]) -> str:
    return card(f"NSET, NSET={name}", ([node] for node in nodes))


def solve_for_vectors(cards: Iterable[str], folder: Path,
                      repeats: int) -> tuple[Measurement, dict[int, list[float]]]:
    """Also returns the last displacement of each node in the set LOADED."""
    (folder / "job.inp").write_text("\n".join(cards) + "\n")
    measurement = measure(["ccx", "job"], folder, repeats)
    if "*ERROR" in measurement.log or "Job finished" not in measurement.log:
        raise failure("CalculiX did not finish", measurement.log)
    rows = (line.split() for line in (folder / "job.dat").read_text().splitlines())
    return measurement, {int(row[0]): [*map(float, row[1:])]
                         for row in rows if row and row[0].isdigit()}


def solve(cards: Iterable[str], folder: Path, repeats: int) -> tuple[Measurement, dict[int, float]]:
    """The same, along y."""
    measurement, vectors = solve_for_vectors(cards, folder, repeats)
    return measurement, {node: vector[1] for node, vector in vectors.items()}
