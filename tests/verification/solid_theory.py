"""A sphere of radius 1 at rest in the surface of a round dish, from the Young-Laplace equation."""
import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar


def meniscus(bond, dish, radius, tilt):
    """The surface from a contact line at `radius`, where it rises outwards by the angle `tilt`, to a wall
    that it meets squarely. Returns the line's height above the level of no pressure, and the volume under the
    surface."""
    def rates(_, state):
        r, z, angle, _ = state
        return [np.cos(angle), np.sin(angle), bond * z - np.sin(angle) / r, 2 * np.pi * r * z * np.cos(angle)]

    def at_wall(_, state):
        return state[0] - dish

    def astray(_, state):
        return abs(state[2]) - max(abs(tilt), 1.2) - 0.3

    at_wall.terminal = astray.terminal = True

    def shoot(height):
        return solve_ivp(rates, [0, 3 * dish], [radius, height, tilt, 0], events=[at_wall, astray], rtol=1e-7,
                         atol=1e-9).y[:, -1]

    height = brentq(lambda z: shoot(z)[2], -3 / np.sqrt(bond), 3 / np.sqrt(bond), xtol=1e-9)
    return height, shoot(height)[3]


def balance(bond, dish, contact_angle, wetted):
    """With the contact line at the angle `wetted` from the south pole: the density, over the liquid's, that
    is borne, and the centre's height above the surface that the liquid would have without the sphere."""
    radius = np.sin(wetted)
    tilt = wetted + contact_angle - np.pi
    line, outside = meniscus(bond, dish, radius, tilt)
    cap = np.pi * (1 - np.cos(wetted))**2 * (2 + np.cos(wetted)) / 3
    lifted = np.pi * radius**2 * line - cap
    density = (2 * np.pi * radius * np.sin(tilt) / bond - lifted) / (4 * np.pi / 3)
    return density, line + np.cos(wetted) - (outside + lifted) / (np.pi * dish**2)


def heaviest(bond, dish, contact_angle):
    """The largest density that floats, and its wetted angle."""
    best = minimize_scalar(lambda wetted: -balance(bond, dish, contact_angle, wetted)[0], method="bounded",
                           bounds=[np.pi - contact_angle, min(3.05, 1.6 * np.pi - contact_angle)])
    return -best.fun, best.x


def floating_height(bond, dish, contact_angle, density):
    wetted = brentq(lambda w: balance(bond, dish, contact_angle, w)[0] - density,
                    max(0.05, np.pi - contact_angle - 0.8), heaviest(bond, dish, contact_angle)[1])
    return balance(bond, dish, contact_angle, wetted)[1]
