"""Every generated case agrees with its twins. A failure names the folder that holds both case files."""
import shutil

from comparison import History, difference, run, sensitivity
from generator import generate
from twins import MESH, TWINS


def test_a_case_agrees_with_its_twins(seed, tmp_path):
    case = generate(seed)
    history = run(case, tmp_path / "case")
    faults = [
        warning
        for warning in history.summary["warnings"]
        if "gained energy" in warning or "drifted" in warning
    ]
    # A case that is told that it is too fast for its mesh has been promised no more than a mesh's error.
    least_tolerance = MESH if any("too fast" in warning for warning in history.summary["warnings"]) else 0
    noise = None
    for make in TWINS:
        twin = make(case)
        if twin is None:
            continue
        gap, where = difference(case, history, History(twin, tmp_path / make.__name__))
        print(f"seed {seed}, {make.__name__}: {gap:.2e}")
        tolerance = max(twin.tolerance, least_tolerance)
        if gap <= tolerance:
            continue
        noise = sensitivity(case, history, tmp_path) if noise is None else noise
        # Three samples may show only a part of the scatter.
        if not gap <= tolerance + 3 * noise:
            faults.append(
                f"{make.__name__}: the {where} differs by {gap:.2g}, and by {noise:.1g} in rounding"
            )
    assert not faults, f"seed {seed}, in {tmp_path}: " + "; ".join(faults)
    shutil.rmtree(tmp_path)
