format: 1
title: Faults and alarms
model: {start_temp: 33}

scenarios:
  The emergency stop freezes the dwell, and START carries on:
    steps:
      - press: pb_start
      - wait_until: limit_bottom
        within: 30s
      - wait: 20s
      - set: {estop_ok: false}
      - expect: {machine.state: emergency_stopped, alarms.emergency_stop: true}
      - set: {estop_ok: true}
      - expect: NOT (up OR machine.running)
        for: 60s
        note: Releasing the button starts nothing
      - hold: pb_start
      - expect: up
        after: 40s ± 20ms

  A leak holds the cycle until the tank is refilled:
    model: {start_temp: 25}
    steps:
      - press: pb_start
      - fault: {tank: leak}
      - wait_until: NOT level_ok
        within: 100s
      - expect: {alarms.level_lost: true, machine.state: held, heater_1: false}
        after: 2s ± 10ms
      - clear_fault: tank
      - do: refill
      - expect: NOT (alarms.level_lost OR heater_1)
        for: 5s
      - press: pb_start
      - expect: heater_1

  Uncovered heaters are switched off:
    model: {start_temp: 25}
    steps:
      - press: pb_start
      - fault: {level_min: stuck_off}
      - expect: {alarms.water_too_low: true, machine.state: held, heater_1: false, heater_2: false, heater_3: false}

  Water above the band waits and says why:
    model: {start_temp: 36, heat_loss: 5000}
    steps:
      - press: pb_start
      - expect: {alarms.water_too_warm: true, machine.waiting_for: the water to cool to 35 °C}
      - wait_until: down_fast
        within: 200s
      - expect: {water_temp: 35, alarms.water_too_warm: false}

  A burnt-out heater is noticed, and the cycle goes on:
    model: {start_temp: 25, heat_loss: 0}
    steps:
      - fault: {heater_2: burnt_out}
      - press: pb_start
      - expect: alarms.heating_too_slow
        after: 450s ± 1s
      - expect: machine.running AND heater_1
        for: 10s

  An open PT100 holds the heating:
    model: {start_temp: 25}
    steps:
      - press: pb_start
      - fault: {pt100: open}
      - expect: {alarms.temp_sensor: true, machine.state: held, heater_1: false}
        within: 1s

  The encoder stops the arm when the bottom switch fails:
    steps:
      - fault: {limit_bottom: stuck_off}
      - press: pb_start
      - wait_until: alarms.over_travel
        within: 30s
      - expect: {machine.state: faulted, down_slow: false, model.arm_depth_m: [1.2, 1.25]}
        for: 2s
        note: The hard stop is at 1.25 m

  Both limit switches on trips the machine:
    steps:
      - press: pb_start
      - wait_until: limit_bottom
        within: 30s
      - fault: {limit_top: stuck_on}
      - expect: {alarms.both_limits: true, machine.state: faulted}

  A jammed screw trips the lift:
    steps:
      - press: pb_start
      - wait: 2s
      - fault: {lift: jammed}
      - expect: {alarms.no_pulses: true, down_fast: false}
        within: 2s

  With no part on the arm, it stops above the water:
    model: {part_loaded: false}
    steps:
      - press: pb_start
      - wait_until: alarms.photo_eye_missed
        within: 10s
      - expect: NOT down_fast AND model.arm_depth_m < 0.4
        for: 2s
      - press: pb_reset
      - wait_until: {machine.state: idle, limit_top: true}
        within: 10s

  A lost rack trips the machine, and its return starts nothing:
    steps:
      - press: pb_start
      - wait: 1s
      - fault: {rack: lost}
      - expect: {alarms.io_lost: true, machine.state: faulted, down_fast: false}
        for: 2s
      - clear_fault: rack
      - expect: machine.faulted AND NOT (down_fast OR down_slow OR up)
        for: 5s

  A bottom switch that closes half-way down trips the machine:
    steps:
      - press: pb_start
      - wait_until: arm_depth > 0.6
        within: 15s
      - fault: {limit_bottom: stuck_on}
      - expect: {alarms.false_limit: true, machine.state: faulted, down_slow: false}

  Water that cools during a stop is not dipped into:
    model: {start_temp: 30.2, heat_loss: 20000}
    steps:
      - set: {pb_start: true}
      - wait: 0.1s
      - press: pb_stop
      - wait_until: alarms.water_too_cold
        within: 200s
      - set: {pb_start: false}
      - press: pb_start
      - expect: {machine.state: held, down_fast: false}
        for: 2s
