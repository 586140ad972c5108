"""A mesh of quadratic triangles that follows the surface of half a drop, of radius 1 at first."""
import numpy as np
import scipy.spatial


def scattered_points(finest, fine_angle):
    """In a half disc: the surface's first, by their angle from the bottom. The size grows from the film."""

    def size(radius, angle):
        return min(
            finest + 0.15 * max(angle - fine_angle, 0) + 0.35 * (1 - radius), 0.06 + 0.3 * (1 - radius)
        )

    def marched(step, end):
        places = [0]
        while places[-1] < end:
            places.append(places[-1] + step(places[-1]))
        return np.array(places) * end / places[-1]

    angles = marched(lambda angle: size(1, angle), np.pi)
    points = [(np.sin(angle), -np.cos(angle)) for angle in angles]
    points += [(0, z) for z in marched(lambda z: size(abs(z - 1), np.pi * (z > 1)), 2)[1:-1] - 1]
    for radius in 1 - marched(lambda depth: 0.4 * size(1 - depth, 0), 1)[1:-1]:
        for angle in marched(lambda angle: 0.3 * size(radius, angle) / radius, np.pi):
            point, room = radius * np.array([np.sin(angle), -np.cos(angle)]), 0.85 * size(radius, angle)
            if min(1 - radius, point[0]) > 0.7 * room and np.hypot(*(points - point).T).min() > room:
                points.append(point)
    return np.array(points), angles


class Mesh:
    """Quadratic triangles, whose nodes slide along rays from the drop's centre."""

    def __init__(self, finest, fine_angle):
        points, angles = scattered_points(finest, fine_angle)
        corners = scipy.spatial.Delaunay(points).simplices
        self.edges, middles = np.unique(
            np.sort(corners[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0, return_inverse=True
        )
        self.points, self.corners = points, corners
        self.triangles = np.hstack([corners, len(points) + middles.reshape(-1, 3)])
        self.size = len(points) + len(self.edges)
        middle = {tuple(edge): len(points) + n for n, edge in enumerate(self.edges)}
        self.surface = np.array(
            [node for n in range(len(angles) - 1) for node in (n, middle[n, n + 1])] + [len(angles) - 1]
        )
        self.angles = np.interp(np.arange(len(self.surface)) / 2, np.arange(len(angles)), angles)
        self.rays = np.stack([np.sin(self.angles), -np.cos(self.angles)], axis=1)
        self.segments = 2 * np.arange(len(angles) - 1)[:, None] + np.arange(3)

    def places(self, centre, reach):
        inner = (
            self.points
            * np.interp(np.arctan2(self.points[:, 0], -self.points[:, 1]), self.angles, reach)[:, None]
        )
        places = np.vstack([inner, inner[self.edges].mean(axis=1)])
        places[self.surface] = reach[:, None] * self.rays
        return places + (0, centre)


def triangle_rule():
    """Six points of fourth degree: their weights, the linear shapes, the quadratic ones and their slopes."""
    linear = np.array(
        [np.roll([1 - 2 * a, a, a], n) for a in (0.445948490915965, 0.091576213509771) for n in range(3)]
    )
    after, rises = np.roll(linear, -1, axis=1), np.array([[-1, -1], [1, 0], [0, 1]])
    slopes = np.hstack(
        [
            (4 * linear - 1)[..., None] * rises,
            4 * (after[..., None] * rises + linear[..., None] * np.roll(rises, -1, axis=0)),
        ]
    )
    return (
        np.repeat([0.223381589678011, 0.109951743655322], 3) / 2,
        linear,
        np.hstack([linear * (2 * linear - 1), 4 * linear * after]),
        slopes,
    )
