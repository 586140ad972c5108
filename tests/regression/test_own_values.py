"""Values that come from Velia itself. They show that a result has changed, and not that it is right."""
import numpy as np
import pytest

NO_FIELDS = {"output.fields_every": "never"}


@pytest.mark.parametrize("case, level, fine, margin",
                         [("weak-34.45", 9, 0.231, 0.01), ("weak-light", 8, 0.218, 0.05)])
def test_a_weak_rebound_is_not_braked_by_its_film(run, case, level, fine, margin):
    """Against level 11. A margin is its level's error, rounded up. A surface layer dammed at the film's
    end adds half as much again. At level 8 any change of the step scatters it by 0.003, hence the mean."""
    runs = [run(f"paper/{case}", NO_FIELDS | {"time.step_factor": part}, level) for part in (1, 0.999, 0.99)]
    assert np.mean([results.summary["restitution"] for results in runs]) == pytest.approx(fine, abs=margin)


@pytest.mark.parametrize(
    "case, outcome, ranks",
    [("resurrection-bounce", "bounce", 1), ("resurrection", "resurrection", 1),
     ("resurrection", "resurrection", 2), ("resurrection-sink", "sink", 1)],
)
def test_resurrection_lies_between_bouncing_and_sinking(run, case, outcome, ranks):
    assert run(f"paper/{case}", ranks=ranks).summary["outcome"] == outcome


@pytest.mark.parametrize("speed, outcome", [(80, "bounce"), (82.5, "resurrection"), (84, "sink")])
def test_level_7_shows_the_three_outcomes_too(run, speed, outcome):
    settings = NO_FIELDS | {"sphere.impact_speed": f"{speed} cm/s"}
    assert run("paper/resurrection", settings, 7).summary["outcome"] == outcome


def test_a_ball_bobs_as_it_does_with_a_short_step(run):
    height = run("faults/bobbing-ball").series["ball_y_m"] / 0.03
    tops = 1 + np.flatnonzero((height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:]))
    assert height[tops] == pytest.approx([0.64, 0.34, 0.19], abs=0.02)


def test_a_drop_slides_down_a_solid_slope(run):
    """The floor gives 0.030."""
    series = run("faults/drop-on-slope", {"time.end": 25}).series
    assert np.hypot(series["drop_u"], series["drop_v"])[series["time"] > 15] == pytest.approx(0.03, rel=0.15)
