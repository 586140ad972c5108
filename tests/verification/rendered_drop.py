"""Rendered drops that flatten and wobble, with a known centroid and poles."""
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from PIL import Image, ImageDraw
from scipy import ndimage

from videos import Camera, Rebound, Scene

ANGLES = np.linspace(0, np.pi, 300)  # from the top
FINER = 4  # than the pixels, the outline is drawn
MIRROR = Scene(radius=24, width=144, height=190, column=70.3, surface=150.4, band=0, water=1, reflection=0.6,
               dust=4, noise=3, tilt=0)


@dataclass
class Drop:
    """Legendre's modes ring after touch-down. On a wall it is squashed until it just touches."""
    scene: Scene = None
    depth: float = 0.6  # of the centroid's dip, in radii
    ringing: tuple = (0.2, 0.12, 0.06, 0.04)
    incoming: float = 0  # the second mode's amplitude before the impact
    on_wall: bool = True

    def __post_init__(self):
        speed = self.scene.radius * min(self.depth, 0.6) / 4.8  # for a contact of over 20 frames
        self.rebound = Rebound(speed=speed, restitution=0.6, before=24.3, after=36)
        self.rebound.contact *= self.depth * self.scene.radius / -self.rebound.heights().min()
        self.centres = self.rebound.heights() + self.scene.radius

    def profile(self, frame):
        """Radii and heights of a body with the sphere's volume, about its centroid."""
        time = frame - self.rebound.before
        envelope = np.clip(time / 8, 0, 1) * np.exp(-max(time, 0) / 80)
        modes = [size * envelope * np.sin(-0.1 * time * n**1.3) for n, size in enumerate(self.ringing, 2)]
        modes[0] += self.incoming * np.cos(0.25 * time)
        reach = legendre.legval(np.cos(ANGLES), [1, 0, *modes])
        r, z = reach * np.sin(ANGLES), reach * np.cos(ANGLES)
        volume = -np.trapz(r**2, z)
        z += np.trapz(r**2 * z, z) / volume
        r, z = np.array([r, z]) * self.scene.radius * (4 / 3 / volume)**(1 / 3)
        squash = min(1, self.centres[frame] / -z.min()) if self.on_wall else 1
        return r / np.sqrt(squash), z * squash + self.centres[frame]

    def poles(self):
        return np.array([[z.min(), z.max()] for _, z in map(self.profile, range(len(self.centres)))]).T

    def cover(self, r, z):
        scene, tilt = self.scene, np.radians(self.scene.tilt)
        r, z = np.r_[r, -r[-2::-1]], np.r_[z, z[-2::-1]]
        # Pillow also fills what the outline passes through, so that is drawn half a fine pixel inside.
        inwards = np.arctan2(-np.gradient(r), np.gradient(z)) + np.pi * (z[0] < z[len(z) // 2])
        r, z = r + np.cos(inwards) / (2 * FINER), z + np.sin(inwards) / (2 * FINER)
        x = scene.column + r * np.cos(tilt) + z * np.sin(tilt)
        y = scene.surface + r * np.sin(tilt) - z * np.cos(tilt)
        mask = Image.new("L", (FINER * scene.width, FINER * scene.height))
        ImageDraw.Draw(mask).polygon(list(zip(FINER * (x + 0.5), FINER * (y + 0.5))), fill=255)
        return ndimage.gaussian_filter(np.array(mask.reduce(FINER)) / 255, self.scene.softness)

    def film(self):
        camera = Camera(self.scene)
        for frame, centre in enumerate(self.centres):
            r, z = self.profile(frame)
            dark = self.cover(r, z) * (1 - 0.9 * self.cover(0.4 * r, centre + 0.6 * (z - centre)))
            if z.min() > -1e-9:
                dark = np.maximum(dark, self.scene.reflection * self.cover(r, -z))
            yield (camera.frame(np.nan) * (1 - dark) + 20 * dark).astype(np.uint8)
