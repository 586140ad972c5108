"""The air under a rigid sphere that reaches a pool, in one dimension, after Hicks and Purvis (2011)."""
import numpy as np


def trapped_air(radius, speed, gas_viscosity, density, tension, viscosity=None, until=25e-6):
    """The thickness on the axis, so long after the sphere would have touched. All is in SI, for a millimetre.

    The pool is a linear half-space, and each of its modes retreats by  d'' = k (p - tension k^2 d) / density.
    The gas obeys Reynolds's equation. With no `viscosity` it sticks to a surface that does not slide. With
    one, the surface slides with the potential flow, and with the boundary layer that the gas's shear drives.
    """
    step, rings = 5e-7, 120
    ends = np.append(np.linspace(0, 0.3 * radius, 90, endpoint=False), np.geomspace(0.3, 5, 31) * radius)
    r, ends, area = (ends[1:] + ends[:-1]) / 2, ends[1:], np.diff(ends**2) / 2
    span = np.diff(r, append=ends[-1])
    rise = np.eye(rings, k=1) - np.eye(rings)
    root = np.sqrt(area)
    squares, vectors = np.linalg.eigh(rise.T @ np.diag(ends / span) @ rise / np.outer(root, root))
    k, from_modes, to_modes = np.sqrt(squares), vectors / root[:, None], vectors.T * root

    # Backward differences of second order: new = carried + lead * its rate. Each pair is (now, before).
    def carried(pair):
        return (4 * pair[0] - pair[1]) / 3

    def gap(time):
        return r**2 / (2 * radius) - speed * time

    lead = 2 * step / 3
    kept = 1 / (1 + lead**2 * tension * k**3 / density)
    yielding = (kept * lead**2 * k / density)[:, None] * to_modes
    softness = from_modes @ yielding
    times = np.arange(-400, round(until / step) + 1) * step
    retreat = rate = (np.zeros(rings),) * 2
    h, shears = (gap(times[1]), gap(times[0])), [np.zeros(rings)]
    for time in times[2:]:
        slide = np.zeros(rings)
        if viscosity is not None:
            memory = np.diff(np.sqrt(np.arange(len(shears) + 1)))[::-1]
            slide = 2 * np.sqrt(step / (np.pi * density * viscosity)) * memory @ shears
            slide -= rise @ (from_modes @ (rate[0] / k)) / span
        coasting = kept * (carried(retreat) + lead * carried(rate))
        unpressed = gap(time) + from_modes @ coasting
        guess = h[0] ** 2 / h[1]
        for _ in range(3):
            at_ends = (guess + np.append(guess[1:], guess[-1])) / 2
            leak = rise.T @ ((ends / span * at_ends**3 / (12 * gas_viscosity))[:, None] * rise)
            dragged_in = rise.T @ (ends * at_ends * slide / 2)
            pressure = np.linalg.solve(area[:, None] * softness + lead * leak,
                                       area * (carried(h) - unpressed) + lead * dragged_in)
            # The rim is not resolved, and may close. By then it has sealed the air in.
            new = np.maximum(unpressed + softness @ pressure, 1e-8)
            guess = np.maximum((new + guess) / 2, 1e-7)
        shears.append(-at_ends * (rise @ pressure) / span / 2 - gas_viscosity * slide / at_ends)
        moved = coasting + yielding @ pressure
        h, rate, retreat = (new, h[0]), ((moved - carried(retreat)) / lead, rate[0]), (moved, retreat[0])
    return h[0][0]
