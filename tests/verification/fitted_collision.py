"""A drop that meets a wall or its like, by finite elements on a mesh that follows its surface.

It solves the equations of the film's model with none of Velia's methods, so it tells that model's own answer.
The drop lies above the plane z = 0, which is the wall or the mirror between two drops. The gas acts only by
lubrication. The units are the drop's radius, density and tension.
"""
import dataclasses

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from fitted_mesh import Mesh, triangle_rule


@dataclasses.dataclass
class Collision:
    speed: float  # of each drop
    viscosity: float
    gas_viscosity: float
    mean_free_path: float
    hamaker: float
    gap: float
    drops: int  # 1 on a wall. The film is that many times z thick

    def friction(self, h):
        """Mirrored banks do not slide past each other."""
        d = np.sqrt(np.pi) / 2 * h / self.mean_free_path
        slip = 1.1466 - 0.095 * np.exp(-0.747 * d) - 0.0516 * np.exp(-3.724 * d)
        return (self.drops == 1) * self.gas_viscosity / (h + 2 * self.mean_free_path * slip)

    def conductance(self, h):
        kn = self.mean_free_path / h
        rarefied = 1 + 6.88 * kn + 6 * kn / np.pi * np.log(1 + 2.76 * kn + 0.127 * kn**2)
        return rarefied * h**3 / (12 * self.gas_viscosity)


def pairs(test, weight, trial):
    """Each element's matrix, from two sets of functions at its points."""
    return np.swapaxes(test * weight[..., None], -1, -2) @ trial


class Equations:
    """One linear step, for the velocity, pressure, surface correction and gas pressure."""

    def __init__(self, mesh):
        self.mesh, self.blocks = mesh, []
        self.starts = np.cumsum(
            [0, mesh.size, mesh.size, len(mesh.points), len(mesh.surface), len(mesh.surface)]
        )
        self.right = np.zeros(self.starts[-1])

    def add(self, rows, columns, matrices):
        self.blocks.append(
            [part.ravel() for part in np.broadcast_arrays(matrices, rows[..., None], columns[:, None])]
        )

    def load(self, rows, test, weight):
        np.add.at(self.right, rows, (test * weight[..., None]).sum(axis=1))

    def add_liquid(self, viscosity, places, lead, past_rate, carrier):
        """The liquid passes a node at `carrier`, and there du/dt = lead u + past_rate."""
        weights, linear, shapes, slopes = triangle_rule()
        nodes = self.mesh.triangles
        jacobian = np.swapaxes(places[nodes], 1, 2)[:, None] @ slopes
        gradient = np.moveaxis(slopes @ np.linalg.inv(jacobian), -1, 0)
        r = places[nodes, 0] @ shapes.T
        volume = weights * np.abs(np.linalg.det(jacobian)) * r
        carried = lead * shapes + sum((carrier[nodes, i] @ shapes.T)[..., None] * gradient[i] for i in (0, 1))
        common = pairs(shapes, volume, carried) + viscosity * sum(pairs(g, volume, g) for g in gradient)
        hoop, pressures = shapes / r[..., None], self.starts[2] + self.mesh.corners
        for i in (0, 1):
            rows = self.starts[i] + nodes
            own = common + (i == 0) * 2 * viscosity * pairs(hoop, volume, hoop)
            for j in (0, 1):
                self.add(
                    rows,
                    self.starts[j] + nodes,
                    viscosity * pairs(gradient[j], volume, gradient[i]) + (i == j) * own,
                )
            divergence = pairs(gradient[i] + (i == 0) * hoop, -volume, linear)
            self.add(rows, pressures, divergence)
            self.add(pressures, rows, np.swapaxes(divergence, 1, 2))
            self.load(rows, shapes, -volume * (past_rate[nodes, i] @ shapes.T))

    def add_surface(self, collision, places, lead, node_speed, velocity, gas_pressure):
        """Tension, the gas's stresses, the surface's motion and Reynolds's equation, about a forecast."""
        mesh = self.mesh
        t, weights = np.polynomial.legendre.leggauss(4)
        shapes = np.stack([t * (t - 1) / 2, 1 - t**2, t * (t + 1) / 2], axis=1)
        slopes = np.stack([t - 0.5, -2 * t, t + 0.5], axis=1)
        nodes, rays = mesh.surface[mesh.segments], mesh.rays[mesh.segments]
        moves, gas = self.starts[3] + mesh.segments, self.starts[4] + mesh.segments
        (r, z), along = (np.moveaxis(by @ places[nodes], -1, 0) for by in (shapes, slopes))
        length = np.hypot(*along)
        tangent, slopes, area, h = (
            along / length,
            slopes / length[..., None],
            weights * length * r,
            collision.drops * z,
        )
        normal = np.stack([tangent[1], -tangent[0]])
        outwards = np.moveaxis(normal, 0, -1) @ np.swapaxes(rays, 1, 2)
        thicker, sliding = collision.drops * shapes * rays[:, None, :, 1], collision.drops / 2
        attraction = collision.hamaker / (6 * np.pi * h**3)
        for i in (0, 1):
            rows = self.starts[i] + nodes
            self.load(rows, slopes, -area * tangent[i])
            self.load(rows, shapes, area * (attraction * normal[i] - (i == 0) / r))
            self.add(
                rows,
                moves,
                pairs(slopes, area * normal[i], slopes * outwards)
                + pairs(shapes, area * normal[i] * 3 * attraction / h, thicker),
            )
            through = pairs(shapes, area * normal[i], shapes)
            self.add(rows, gas, through + pairs(shapes, area * tangent[i] * h / 2, slopes))
            self.add(moves, rows, -through)
            self.load(moves, shapes, -area * normal[i] * (node_speed[nodes, i] @ shapes.T))
            self.add(
                gas, rows, -collision.drops * through - (i == 0) * pairs(slopes, area * sliding * h, shapes)
            )
        self.add(nodes, nodes, pairs(shapes, area * collision.friction(h) * (normal[1] < 0), shapes))
        self.add(moves, moves, pairs(shapes, lead * area, shapes * outwards))
        conductance = collision.conductance(h)
        steeper = (collision.conductance(1.001 * h) - conductance) / (0.001 * h)
        push = (slopes * gas_pressure[mesh.segments][:, None]).sum(axis=2)
        self.add(gas, gas, pairs(slopes, area * conductance, slopes))
        self.add(
            gas,
            moves,
            pairs(slopes, area * (steeper * push - sliding * velocity[nodes, 0] @ shapes.T), thicker),
        )

    def solve(self, places):
        """The axis has no radial speed, and the gas no pressure above the drop's equator."""
        values, rows, columns = (np.concatenate(parts) for parts in zip(*self.blocks))
        free = np.ones(len(self.right), bool)
        free[: self.mesh.size] = places[:, 0] > 1e-12
        free[-len(self.mesh.angles):] = self.mesh.angles < np.pi / 2
        matrix = scipy.sparse.csr_matrix((values, (rows, columns)))[free][:, free].tocsc()
        found = np.zeros(len(free))
        found[free] = scipy.sparse.linalg.splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0).solve(
            self.right[free]
        )
        radial, axial, _, correction, gas_pressure = np.split(found, self.starts[1:-1])
        return np.stack([radial, axial], axis=1), correction, gas_pressure


def collide(collision, finest=0.006, fine_angle=0.8, tolerance=2e-3):
    """Yields the time, and the film's thickness on the axis and its least, after each step.

    The surface's elements are `finest` long, up to `fine_angle` from the bottom. The steps are backward
    differences of second order, and miss their forecast of the thickness by `tolerance`.
    """
    mesh = Mesh(finest, fine_angle)
    step, reach = 1e-4, np.ones(len(mesh.surface))
    velocity = np.tile([0, -collision.speed], (mesh.size, 1))
    past = [
        dict(
            time=time,
            centre=1 + collision.gap / collision.drops - collision.speed * time,
            reach=reach,
            velocity=velocity,
            gas=0 * reach,
        )
        for time in (0, -step, -2 * step)
    ]
    for state in past:
        state["places"] = mesh.places(state["centre"], reach)
    while True:
        time = past[0]["time"] + step
        back = np.array([state["time"] for state in past]) - time
        ahead = np.linalg.solve(np.vander(back, increasing=True).T, [1, 0, 0])
        lead, *older = np.linalg.solve(np.vander([0, *back[:2]], increasing=True).T, [0, 1, 0])

        def mixed(name, shares):
            return sum(share * state[name] for share, state in zip(shares, past))

        reach, velocity = mixed("reach", ahead), mixed("velocity", ahead)
        centre = (velocity[mesh.surface[[0, -1]], 1].mean() - mixed("centre", older)) / lead
        places = mesh.places(centre, reach)
        thickness, miss = collision.drops * places[mesh.surface, 1], np.inf
        if thickness.min() > 0:
            node_speed = lead * places + mixed("places", older)
            equations = Equations(mesh)
            equations.add_liquid(
                collision.viscosity, places, lead, mixed("velocity", older), velocity - node_speed
            )
            equations.add_surface(collision, places, lead, node_speed, velocity, past[0]["gas"])
            velocity, correction, gas = equations.solve(places)
            miss = np.abs(collision.drops * correction / thickness).max() / tolerance
        if miss < 4:
            places = mesh.places(centre, reach + correction)
            past = [
                dict(
                    time=time,
                    centre=centre,
                    reach=reach + correction,
                    velocity=velocity,
                    gas=gas,
                    places=places,
                ),
                *past[:2],
            ]
            thickness = collision.drops * places[mesh.surface, 1]
            yield time, thickness[0], thickness.min()
        step = min(step * np.clip(0.9 * miss ** (-1 / 3), 0.3, 1.2), 0.1 * np.sqrt(tolerance))
