"""The components against textbook formulas."""

import math
import statistics

import pytest

from plc_sim import (
    AirSupply,
    Axis,
    Conveyor,
    Cylinder,
    Hopper,
    Lag,
    Motor,
    PulseCounter,
    Sensor,
    Tank,
    Thermometer,
)

EVERY_STEP = pytest.mark.parametrize("dt_s", [0.001, 0.01, 0.25, 2])


@EVERY_STEP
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


def steps(dt_s, seconds):
    return [dt_s] * round(seconds / dt_s)


@EVERY_STEP
def test_a_lag_covers_63_percent_in_its_time_constant(dt_s):
    lag = Lag(time_constant_s=2)
    area = sum(lag.step(step_s, 10) for step_s in steps(dt_s, 2))
    assert (lag.value, area) == pytest.approx((10 * (1 - 1 / math.e), 10 * 2 / math.e))


@EVERY_STEP
def test_a_motor_makes_the_same_turns_whatever_the_step(dt_s):
    motor = Motor(rated_rpm=600, run_up_s=1, coast_s=3)
    assert sum(motor.step(step_s, True) for step_s in steps(dt_s, 4)) == pytest.approx(10 * (4 - 0.5))
    assert sum(motor.step(step_s, False) for step_s in steps(dt_s, 4)) == pytest.approx(10 * 1.5)
    assert motor.speed_rpm == 0


@pytest.mark.parametrize(
    ("fault", "commanded", "expected"),
    [
        ("overload", True, (0, False, True)),
        ("welded", False, (600, True, False)),
        ("seized", True, (0, True, False)),
    ],
)
def test_a_motors_faults_show_in_its_speed_and_contacts(fault, commanded, expected):
    motor = Motor(rated_rpm=600, run_up_s=0, coast_s=0)
    motor.faults.add(fault)
    motor.step(1, commanded)
    assert (motor.speed_rpm, motor.energised, motor.overloaded) == expected


@EVERY_STEP
def test_a_gate_is_half_open_on_average_while_it_travels(dt_s):
    gate = Cylinder(stroke_s=0.5, return_s=1.5)
    assert sum(gate.step(step_s, True) for step_s in steps(dt_s, 2)) == pytest.approx(2 - 0.25)
    assert gate.is_out
    assert sum(gate.step(step_s, False) for step_s in steps(dt_s, 2)) == pytest.approx(0.75)
    assert gate.is_in


def test_a_cylinder_stands_when_jammed_or_without_force_and_creeps_when_slow():
    jammed, weak, slow = (Cylinder(stroke_s=1) for _ in range(3))
    jammed.faults.add("jammed")
    slow.faults.add("slow")
    for cylinder in (jammed, weak, slow):
        cylinder.step(1, True, can_move=cylinder is not weak)
    assert (jammed.position, weak.position, slow.position) == (0, 0, 0.1)


def test_a_hopper_spills_what_does_not_fit_and_gives_only_what_it_has():
    hopper = Hopper(capacity_kg=10)
    hopper.add(12)
    assert (hopper.spilled_kg, hopper.damage) == (2, {"overflowed"})
    hopper.faults.add("bridged")
    assert hopper.take(1) == 0
    hopper.faults.clear()
    assert (hopper.take(7), hopper.take(7), hopper.mass_kg) == (7, 3, 0)


@EVERY_STEP
def test_a_conveyor_delays_by_distance_and_keeps_its_load_while_it_stands(dt_s):
    belt = Conveyor(length_m=3)

    def run(seconds, speed_m_s, feed_kg_s):
        return sum(belt.step(speed_m_s * step_s, feed_kg_s * step_s) for step_s in steps(dt_s, seconds))

    assert (run(4, 1, 10), belt.load_kg) == pytest.approx((10, 30))
    assert (run(2, 0, 1), belt.load_kg) == pytest.approx((0, 32))
    assert (run(4, 1, 0), belt.load_kg) == pytest.approx((32, 0))


@EVERY_STEP
def test_a_receiver_gains_an_atmosphere_for_each_volume_of_free_air(dt_s):
    air = AirSupply(volume_m3=0.05, delivery_m3_s=0.075, atmosphere_bar=1, leak_s=2)
    for step_s in steps(dt_s, 4):
        air.step(step_s, True, 0.025)
    assert (air.pressure_bar, air.used_m3) == pytest.approx((4, 0.1))
    air.faults |= {"leak", "no_delivery"}
    for step_s in steps(dt_s, 2):
        air.step(step_s, True, 0)
    assert air.pressure_bar == pytest.approx(4 / math.e)


def test_an_empty_receiver_gives_no_more_air_and_a_full_one_blows_off():
    air = AirSupply(volume_m3=1, delivery_m3_s=100, pressure_bar=2, atmosphere_bar=1, relief_bar=9)
    air.step(10, False, 1)
    assert (air.pressure_bar, air.used_m3) == (0, 2)
    air.step(1, True, 0)
    assert air.pressure_bar == 9


@EVERY_STEP
def test_a_sensor_lags_and_rounds(dt_s):
    sensor = Sensor(lag_s=2, resolution=0.5)
    sensor.step(0, 0)
    for step_s in steps(dt_s, 2):
        sensor.step(step_s, 100)
    assert sensor.reading == 63
    sensor.faults.add("dead")
    assert sensor.reading == 0


def test_noise_has_its_deviation_and_depends_on_the_seed_and_the_time_alone():
    def readings(dt_s, seed):
        sensor, seen = Sensor(noise=2, seed=seed), []
        for _ in range(2000):
            for step_s in steps(dt_s, 0.2):
                sensor.step(step_s, 50)
            seen.append(sensor.reading)
        return seen

    seen = readings(0.2, seed=1)
    assert (statistics.mean(seen), statistics.stdev(seen)) == pytest.approx((50, 2), abs=0.15)
    assert readings(0.01, seed=1) == seen != readings(0.2, seed=2)


@EVERY_STEP
def test_a_tank_cools_by_newtons_law_whatever_the_step(dt_s):
    tank = Tank(volume_m3=0, temp_c=60, vessel_j_per_k=400, loss_w_per_k=100, room_c=20)
    for step_s in steps(dt_s, 4):
        tank.step(step_s, heat_w=1000)
    assert tank.temp_c == pytest.approx(30 + 30 / math.e)
