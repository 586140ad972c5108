"""Each shortcut keeps out of the flows that it would spoil."""
import numpy as np
import pytest

from program import ROOT

PLAIN = {"output.fields_every": "never"}
CAREFUL = PLAIN | {"solver.shortcuts": "false"}


def test_a_thin_layer_on_a_solid_keeps_its_ripples(run, full):
    """They drain it under the drop. Slowed, they take 4% off the rebound; all other shortcuts take 1%."""
    if not full:
        pytest.skip("takes 7 s")
    case = ROOT / "tests/faults/layer-on-solid.toml"
    plain, careful = (run(case, settings).series["drop_v_m_s"].max() for settings in (PLAIN, CAREFUL))
    assert plain == pytest.approx(careful, rel=0.02)


def test_a_thin_layer_on_a_wall_keeps_its_ripples(run):
    """Slowed, they add 2% to 3% to the restitution at this speed."""
    speed = {"sphere.impact_speed": "30 cm/s"}
    plain, careful = (run("examples/drop-on-thin-layer", own | speed).summary for own in (PLAIN, CAREFUL))
    assert plain["restitution"] == pytest.approx(careful["restitution"], rel=0.01)


def test_a_contact_line_that_slips_takes_longer_steps(run):
    """Its slip length is three cells, so its friction does not hang on where in them its force lies."""
    plain, careful = (run("examples/capillary-rise", settings) for settings in (PLAIN, CAREFUL))
    assert plain.summary["steps"] < careful.summary["steps"] / 1.5
    heights = np.interp(careful.series["time_s"], plain.series["time_s"], plain.series["liquid_y_min_m"])
    assert heights == pytest.approx(careful.series["liquid_y_min_m"], abs=0.01 * np.ptp(heights))


def test_a_gas_is_coarser_only_where_a_liquid_drives_it(run):
    def factor(case, end):
        shortcuts = run(case, PLAIN | {"time.end": end}).summary["numerics"]["shortcuts"]
        return shortcuts.get("coarse_gas", {"max_factor": 1})["max_factor"]

    # A level takes a factor of 4. The fluid that moves about a falling drop is mostly the air.
    assert factor("paper/typical", "2 R/V") > 4
    assert factor(ROOT / "tests/faults/raindrop.toml", "1 ms") < 1.5
