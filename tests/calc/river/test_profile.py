import numpy as np
import pytest
import scipy
from hypothesis import given
from hypothesis import strategies as st

from calc.river.profile import Valley
from calc.river.sections import Section
from calc.units import FOOT, Units

GRAVITY = 9.80665
RECTANGLE = ([0, 0, 20, 20], [9, 0, 0, 9]), (0, 20)
COMPOUND = ([-100, -100, 0, 0, 20, 20, 70, 70], [9, 2, 2, 0, 0, 2, 2, 9]), (0, 20)


def channel(shape, slope, distances, scale=1.0, **losses):
    (station, level), banks = map(np.array, shape)
    return [
        Section(x * scale, station * scale, (level - slope * x) * scale, *(banks * scale), 0.03, 0.06, **losses)
        for x in distances
    ]


def conveyance(width, depth, walls, roughness):
    return (width * depth) ** (5 / 3) / (width + walls) ** (2 / 3) / roughness


def test_a_long_uniform_channel_returns_to_normal_depth():
    flow = conveyance(20, 3, 6, 0.03) * 0.001**0.5
    sections = channel(RECTANGLE, 0.001, range(0, 20_001, 250))
    for valley, uniform in ((Valley(sections), slice(None)), (Valley(sections, downstream_level=-14), slice(10))):
        profiles = valley.profiles(flow)
        assert (profiles.level[0] - profiles.bed)[uniform] == pytest.approx(3, abs=1e-3)
        assert not (profiles.critical | profiles.overtopped).any()


def test_channel_and_banks_share_the_flow_and_only_the_banks_count_as_flooded():
    total = conveyance(20, 3.5, 4, 0.03) + conveyance(100, 1.5, 1.5, 0.06) + conveyance(50, 1.5, 1.5, 0.06)
    profiles = Valley(channel(COMPOUND, 0.001, range(0, 2001, 500))).profiles([10, total * 0.001**0.5])
    assert profiles.level[1] - profiles.bed == pytest.approx(3.5, abs=1e-3)
    assert profiles.flooded_area == pytest.approx([0, 150 * 2000 / 1e4])


@pytest.mark.parametrize("last_depth", [6.0, 2.0])
def test_backwater_and_drawdown_equal_the_integrated_curve(last_depth):
    flow, slope, distances = 100, 0.0005, np.arange(0, 6001, 25)

    def gradient(_, depth):
        friction = (flow / conveyance(20, depth, 2 * depth, 0.03)) ** 2
        return (slope - friction) / (1 - flow**2 / (GRAVITY * 400 * depth**3))

    exact = scipy.integrate.solve_ivp(gradient, (6000, 0), [last_depth], t_eval=distances[::-1], rtol=1e-10).y[0, ::-1]
    profiles = Valley(channel(RECTANGLE, slope, distances), downstream_level=last_depth - 3).profiles(flow)
    assert profiles.level[0] - profiles.bed == pytest.approx(exact, abs=2e-3)


def test_a_steep_channel_falls_to_critical_depth_and_a_full_one_overtops():
    profiles = Valley(channel(RECTANGLE, 0.05, range(0, 101, 20))).profiles([100, 2500])
    critical = (profiles.flow[:, None] ** 2 / 400 / GRAVITY) ** (1 / 3)
    assert profiles.level - profiles.bed == pytest.approx(np.tile(critical, 6), rel=3e-3)
    assert profiles.critical.all()
    assert profiles.overtopped.tolist() == [[False] * 6, [True] * 6]


@pytest.mark.parametrize(("widths", "coefficient"), [((40, 20), 0.1), ((20, 40), 0.3)])
def test_a_change_of_width_loses_its_share_of_the_velocity_head(widths, coefficient):
    sections = [
        Section(x, np.array([0, 0, w, w]), np.array([9, 0, 0, 9]), 0, w, 0.03, 0.06, 0.1, 0.3)
        for x, w in zip((0, 1e-6), widths, strict=True)
    ]
    profiles = Valley(sections, downstream_level=4).profiles(200)
    heads = (200 / np.array(widths) / profiles.level[0]) ** 2 / (2 * GRAVITY)
    assert -np.diff(profiles.level[0] + heads) == pytest.approx(coefficient * np.ptp(heads), abs=1e-4)


@given(st.floats(1e-4, 3e-3), st.floats(5, 500))
def test_levels_rise_with_flow_and_units_change_nothing(slope, flow):
    flows, distances = flow * np.array([1, 1.5, 3]), range(0, 601, 200)
    metric = Valley(channel(COMPOUND, slope, distances)).profiles(flows)
    customary = Valley(channel(COMPOUND, slope, distances, 1 / FOOT), Units.US).profiles(flows / FOOT**3)
    assert np.all(np.diff(metric.level, axis=0) > 0)
    assert customary.level * FOOT == pytest.approx(metric.level, abs=1e-6)
    assert customary.flooded_area * 0.40468564224 == pytest.approx(metric.flooded_area)
