"""Prints where the rigid sphere of docs/paper.md bounces, resurrects and sinks. A repeat resumes."""
import argparse
import json
import subprocess
from pathlib import Path

ANGLES = [150, 160, 170, 180]
SLIPS = ["10 um", "100 um"]
SPHERES = [(1.24, 1.1), (1.24, 1.5), (1.24, 2.2), (1.24, 3.2),
           (0.83, 1.2), (0.83, 2.2), (0.83, 3.2), (1.64, 1.2)]


def search(options, name, level, settings, around, width):
    """The runs of a search that starts from a bounce and ends in a sinking, in cm/s."""
    low, high = round(around - width), round(around + width)
    folder = options.output / f"{name}-level-{level}-{low}-{high}".replace(" ", "")
    command = [options.velia, "threshold", "paper/resurrection", "--level", str(level), "-o", str(folder),
               "--vary", "sphere.impact_speed", "--between", f"{low} cm/s", f"{high} cm/s", "--scan", "2",
               "--to", "0.1 cm/s", "--full-scan", "--jobs", str(options.jobs), "--set", "sphere.rigid=true"]
    for key, value in settings.items():
        command += ["--set", f"sphere.{key}={value}"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr)
    found = json.loads((folder / "threshold.json").read_text())
    runs = [(100 * run["value"], run["outcome"]) for run in found["runs"]]
    if runs[0][1] not in ("bounce", "float"):
        return search(options, name, level, settings, around - 1.5 * width, width)
    if runs[-1][1] != "sink":
        return search(options, name, level, settings, around + 1.5 * width, width)
    return runs


def last_bounce(runs):
    return max(speed for speed, outcome in runs if outcome in ("bounce", "float"))


def describe(runs):
    """The fastest bounce, what lies between, and the slowest sinking."""
    text = f"{last_bounce(runs):.1f}"
    for kind in sorted({outcome for _, outcome in runs} - {"bounce", "float", "sink"}):
        speeds = [speed for speed, outcome in runs if outcome == kind]
        text += f", **{kind} {min(speeds):.1f}" + (f" to {max(speeds):.1f}**" if len(speeds) > 1 else "**")
    return text + f", {min(speed for speed, outcome in runs if outcome == 'sink'):.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--velia", default="build/velia")
    parser.add_argument("--levels", type=int, nargs="+", default=[7, 8, 9])
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("-o", "--output", type=Path, default=Path("results/resurrection-map"))
    options = parser.parse_args()
    for angle in ANGLES:
        for slip in SLIPS:
            cells, around, width = [], 75, 6
            for level in options.levels:
                settings = {"contact_angle": angle, "slip_length": slip}
                runs = search(options, f"{angle}-{slip}", level, settings, around, width)
                cells.append(describe(runs))
                around, width = last_bounce(runs), 2
            print(f"| {angle} | {slip} | {' | '.join(cells)} |", flush=True)
    for radius, density in SPHERES:
        settings = {"radius": f"{radius} mm", "density": f"{density} g/cm^3"}
        around = 77 * (1.24 / radius)**0.8 * (1.2 / density)**0.8
        runs = search(options, f"{radius}-{density}", 8, settings, around, 4)
        print(f"| {radius} | {density} | {describe(runs)} |", flush=True)


if __name__ == "__main__":
    main()
