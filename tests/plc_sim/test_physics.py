"""The components against textbook formulas."""

import pytest

from plc_sim import Axis, PulseCounter, Tank, Thermometer


@pytest.mark.parametrize("dt_s", [0.001, 0.01, 0.25, 2])
def test_an_axis_travels_the_same_whatever_the_step(dt_s):
    axis = Axis(hard_stops_m=(-1, 9), acceleration_m_s2=0.5)
    for target in (0.4, 0):
        for _ in range(round(2 / dt_s)):
            axis.step(dt_s, target)
        # v·t − v²/2a at speed, and v²/2a more to rest.
        assert axis.position_m == pytest.approx(0.8 - 0.16 if target else 0.8)
    assert axis.damage == set()


def test_a_pulse_counter_counts_up_both_ways_and_wraps():
    counter = PulseCounter(pulses_per_m=1000, position_m=0.0005, count=65000)
    counter.follow(0.5005)
    counter.follow(0.0005)
    assert counter.count == 66000 - 65536


def test_a_kilocalorie_warms_a_litre_by_a_degree():
    tank = Tank(volume_m3=0.001, temp_c=20, vessel_j_per_k=0)
    tank.step(1, heat_w=4186)
    assert tank.temp_c == pytest.approx(21)


def test_a_leak_ends_when_the_tank_is_empty():
    tank = Tank(volume_m3=0.01, temp_c=20, vessel_j_per_k=100, leak_m3_s=0.004)
    tank.faults.add("leak")
    tank.step(2, 0)
    assert tank.volume_m3 == pytest.approx(0.002)
    tank.step(2, 0)
    assert tank.volume_m3 == 0


def test_a_thermometer_shows_the_last_step_reached():
    assert [Thermometer(step_c=0.5).read_c(temp) for temp in (34.99, 35, 35.49)] == [34.5, 35, 35]
