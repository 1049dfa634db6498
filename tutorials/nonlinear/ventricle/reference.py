#!/usr/bin/python3
"""Solves the ventricle with finite elements, to give check.py its expected values.

The elements are axisymmetric with nine nodes, and a penalty at 2 x 2 points holds their volume.
The units are mm and kPa. Usage: reference.py [ELEMENTS_ACROSS_THE_WALL]
"""
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
STIFFNESS, PENALTY = 10.0, 1e6

across = int(sys.argv[1]) if len(sys.argv) > 1 else 4
along = 12 * across
depth, arc = np.meshgrid(np.linspace(0, 1, 2 * across + 1),
                         (1 - np.cos(np.linspace(0.3, np.pi, 2 * along + 1))) / 2)
angle = (arc - arc.min()) / (1 - arc.min()) * np.arccos(-5 / (17 + 3 * depth))
nodes = np.stack([(7 + 3 * depth) * np.sin(angle), -(17 + 3 * depth) * np.cos(angle)], -1)
nodes = nodes.reshape(-1, 2)
grid = np.arange(len(nodes)).reshape(depth.shape)
elements = np.array([grid[j:j + 3, i:i + 3].ravel()
                     for j in range(0, 2 * along, 2) for i in range(0, 2 * across, 2)])
edges = np.array([grid[j:j + 3, 0] for j in range(0, 2 * along, 2)])
free = np.ones(nodes.shape, dtype=bool)
free[grid[0], 0] = free[grid[-1]] = False
free = free.ravel()


def line_shapes(order: int) -> tuple[Array, Array, Array]:
    """Returns the quadratic shape functions, their slopes and the weights, at Gauss points."""
    s, weights = (([-3**-0.5, 3**-0.5], [1.0, 1.0]) if order == 2
                  else ([-0.6**0.5, 0, 0.6**0.5], [5 / 9, 8 / 9, 5 / 9]))
    return (np.array([[x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2] for x in s]),
            np.array([[x - 0.5, -2 * x, x + 0.5] for x in s]), np.array(weights))


def kinematics(x: Array, order: int) -> tuple[Array, Array, Array, Array]:
    """Returns F, the shape functions over the radius, their gradients, and the points' volumes."""
    n, dn, w = line_shapes(order)
    shape, slopes = np.kron(n, n), np.stack([np.kron(n, dn), np.kron(dn, n)], -1)
    mapping = np.einsum("eai,qaj->eqij", nodes[elements], slopes)
    gradients = slopes @ np.linalg.inv(mapping)
    radius = nodes[elements][..., 0] @ shape.T
    f = np.zeros(radius.shape + (3, 3), dtype=x.dtype)
    f[..., :2, :2] = np.einsum("eai,eqaj->eqij", x, gradients)
    f[..., 2, 2] = x[..., 0] @ shape.T / radius
    return f, shape / radius[..., None], gradients, np.kron(w, w) * np.linalg.det(mapping) * radius


def wall_forces(x: Array) -> Array:
    """Returns each element's internal forces, given the deformed positions of its nodes."""
    forces = np.zeros_like(x)
    for order in (3, 2):
        f, hoop, gradients, weights = kinematics(x, order)
        if order == 3:
            green = (f.swapaxes(2, 3) @ f - np.eye(3)) / 2
            piola = STIFFNESS * np.exp((green**2).sum((2, 3), keepdims=True)) * f @ green
        else:
            volume = np.linalg.det(f)
            # The derivatives use the mean stress of the last linear solve, as a mixed method does.
            mean = (mean_stress + 1j * PENALTY * volume.imag if np.iscomplexobj(x)
                    else PENALTY * (volume - 1))
            piola = (mean * volume)[..., None, None] * np.linalg.inv(f).swapaxes(2, 3)
        piola *= weights[..., None, None]
        forces += np.einsum("eqij,eqaj->eai", piola[..., :2, :2], gradients)
        forces[..., 0] += np.einsum("eq,eqa->ea", piola[..., 2, 2], hoop)
    return forces


def pressure_forces(x: Array) -> Array:
    """Returns the forces of a unit pressure on each deformed edge of the cavity."""
    n, dn, w = line_shapes(3)
    normals = (dn @ x)[..., ::-1] * [1, -1]
    return np.asarray(n.T @ (normals * (w * (x[..., 0] @ n.T))[..., None]))


def assemble(forces: Callable[[Array], Array], parts: Array, x: Array) -> tuple[Array, Array]:
    """Returns the forces on the free unknowns, and their derivatives by a complex step."""
    unknowns = (2 * parts[..., None] + [0, 1]).reshape(len(parts), -1)
    vector, matrix = np.zeros(x.size), np.zeros((x.size, x.size))
    np.add.at(vector, unknowns, forces(x[parts]).reshape(unknowns.shape))
    for k, step in enumerate(np.eye(unknowns.shape[1])):
        slopes = forces(x[parts] + 1e-20j * step.reshape(-1, 2)).imag * 1e20
        np.add.at(matrix, (unknowns, unknowns[:, [k]]), slopes.reshape(unknowns.shape))
    return vector[free], matrix[np.ix_(free, free)]


positions = nodes.copy()
mean_stress: Array = np.zeros((len(elements), 4))
print("pressure, and z of the inner and the outer apex")
for pressure in np.arange(1, 21) / 2:
    for _ in range(40):
        inner, stiffness = assemble(wall_forces, elements, positions)
        load, load_slope = assemble(pressure_forces, edges, positions)
        change = np.zeros_like(positions)
        change.ravel()[free] = np.linalg.solve(stiffness - pressure * load_slope,
                                               pressure * load - inner)
        volumes = np.linalg.det(kinematics((positions + 1e-20j * change)[elements], 2)[0])
        mean_stress = PENALTY * (volumes.real + 1e20 * volumes.imag - 1)
        positions += change
        if np.abs(change).max() < 1e-6:
            break
    else:
        sys.exit(f"Newton's method did not converge at {pressure} kPa")
    print(f"{pressure:4.1f} {positions[grid[0, 0], 1]:.4f} {positions[grid[0, -1], 1]:.4f}")
