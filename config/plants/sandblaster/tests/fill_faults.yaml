format: 1
title: Faults of the fill
always: [elevator_run = gate_open_cmd, NOT (fill_tripped AND elevator_run)]
scenarios:
  A trip leaves the wheel running, and stays until RESET:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 5s
      - fault: {elevator: overload}
      - expect: {alarms.elevator_overloaded: true, machine.step: tripped, alarm_beacon: true}
        within: 0.05s
      - clear_fault: elevator
      - expect: wheel_run AND alarms.elevator_overloaded AND NOT elevator_run AND NOT level_low_covered
        for: 10s
      - set: {system_on: false}
      - expect: {machine.state: done}
      - set: {system_on: true}
      - expect: alarms.elevator_overloaded AND NOT elevator_run
        for: 3s
        note: Switching off and on is no reset
      - press: reset_pb
      - expect: NOT (alarms.elevator_overloaded OR elevator_run OR wheel_run)
        for: 3s
      - set: {system_on: false}
      - wait: 0.1s
      - set: {system_on: true}
      - expect: elevator_run
        within: 0.1s

  RESET does not clear a trip whose cause is still there:
    steps:
      - fault: {elevator: overload}
      - press: reset_pb
      - set: {system_on: true}
      - expect: alarms.elevator_overloaded AND NOT elevator_run
        for: 2s

  One feed load does not complete the first refill:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 30s
      - wait_until: elevator_run
        within: 530s
      - mark: refill
      - expect: alarms.feed_hopper_low
        within: 10s
      - expect: alarms.fill_timeout AND wheel_run
        after: 45s ± 0.05s
        since: refill

  A bridged feed hopper times the fill out:
    steps:
      - fault: {feed: bridged}
      - set: {system_on: true}
      - expect: alarms.fill_timeout
        after: 45s ± 0.1s
      - expect: {model.upper_kg: 0, alarms.feed_hopper_low: false}

  With the high paddle stuck free, grit spills until the time limit:
    steps:
      - fault: {level_high_covered: stuck_off}
      - set: {system_on: true}
      - expect: alarms.fill_timeout
        after: 45s ± 0.1s
      - expect_damage: upper overflowed
      - expect: {model.grit_spilled_kg: 155 ± 1}
        note: 375 kg went up, and 220 kg fit

  With the high paddle stuck covered, no fill starts:
    always: [NOT elevator_run]
    steps:
      - fault: {level_high_covered: stuck_on}
      - wait: 0.1s
      - set: {system_on: true}
      - expect: alarms.level_conflict
        after: 2s ± 0.05s

  With the low paddle stuck free, the fill ends at the high one and trips:
    steps:
      - fault: {level_low_covered: stuck_off}
      - set: {system_on: true}
      - expect: alarms.low_paddle_doubtful AND elevator_run
        within: 10s
      - wait_until: NOT elevator_run
        within: 12s
      - expect: alarms.level_conflict
        after: 2s ± 0.05s

  With the low paddle stuck covered, the weight gives it away:
    model: {start_upper_kg: 32}
    always: [NOT elevator_run]
    steps:
      - fault: {level_low_covered: stuck_on}
      - set: {system_on: true, cabinet_slide_open: true}
      - expect: alarms.low_paddle_doubtful AND model.upper_kg > 0.0
        within: 90s

  A gate that is jammed shut trips the fill:
    steps:
      - fault: {gate: jammed}
      - set: {system_on: true}
      - wait_until: gate_open_cmd
        within: 0.1s
      - expect: alarms.gate_position
        after: 2s ± 0.05s

  A gate that is jammed open is found when the fill ends:
    steps:
      - set: {system_on: true}
      - wait: 5s
      - fault: {gate: jammed}
      - wait_until: NOT gate_open_cmd
        within: 15s
      - expect: alarms.gate_position
        after: 2s ± 0.05s

  A slipping belt throws short, and trips the fill:
    steps:
      - set: {system_on: true}
      - wait: 3s
      - fault: {belt: slipping}
      - expect: alarms.elevator_slow
        after: 2s ± 0.05s
      - expect: model.upper_kg = 0.0 AND model.foot_kg > 0.0

  A broken belt trips the fill after the run-up:
    steps:
      - fault: {belt: broken}
      - set: {system_on: true}
      - expect: alarms.elevator_slow
        after: 2.5s ± 0.1s

  With a failed anti-runback the belt dumps its load into the foot:
    steps:
      - fault: {belt: runs_back}
      - set: {system_on: true}
      - wait_until: level_high_covered
        within: 20s
      - expect: {alarms.elevator_adrift: true, model.belt_kg: 0, model.foot_kg: 45.6 ± 1}
        within: 1.5s

  Air loss ends the fill while the gate can still shut:
    steps:
      - set: {system_on: true}
      - wait: 1s
      - fault: {air: leak}
      - wait_until: air_pressure_bar < 4.0
        within: 5s
      - expect: alarms.air_low AND NOT elevator_run
      - wait: 5s
      - expect: gate_is_closed AND NOT alarms.gate_position
      - clear_fault: air
      - wait: 60s
      - expect: air_pressure_bar > 5.0 AND alarms.air_low AND NOT elevator_run

  Air loss between fills keeps the next one from starting:
    model: {start_upper_kg: 35}
    always: [NOT elevator_run]
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - fault: {air: leak}
      - expect: {alarms.air_low: true, machine.step: tripped}
        within: 5s
      - wait: 20s
      - expect: wheel_run AND NOT level_low_covered

  A compressor that delivers nothing is stopped:
    model: {start_air_bar: 0}
    always: [NOT elevator_run]
    steps:
      - fault: {air: no_delivery}
      - set: {system_on: true}
      - expect: alarms.compressor_timeout AND NOT compressor_run
        after: 120s ± 0.1s
      - expect: {machine.step: tripped, alarms.air_low: true}
        within: 0.05s

  A power cut in a fill leaves the belt loaded, and nothing restarts:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 10s
      - fault: {power: cut, rack: lost}
      - expect: alarms.io_lost AND alarm_beacon AND NOT (elevator_run OR wheel_run OR fan_run OR compressor_run)
      - expect: NOT (fill_tripped OR blasting.fan_tripped OR alarms.door_opened OR alarms.air_low
          OR alarms.low_paddle_doubtful OR alarms.weight_sensor OR alarms.feed_hopper_low)
        for: 20s
        note: Lost inputs raise no other alarm
      - clear_fault: power
      - clear_fault: rack
      - press: reset_pb
      - expect: {machine.state: idle, fan_run: false, alarm_beacon: false, model.belt_kg: 45.6 ± 1}
        for: 5s

  A cut of the motors' supply alone trips the fill:
    steps:
      - set: {system_on: true}
      - wait: 5s
      - fault: {power: cut}
      - expect: alarms.elevator_slow
        after: 2s ± 0.05s
      - clear_fault: power
      - expect: NOT elevator_run
        for: 5s

  A dead speed sensor is not taken for a slipping belt:
    steps:
      - set: {system_on: true}
      - wait: 5s
      - fault: {elevator_speed_rpm: out_of_range}
      - expect: alarms.speed_sensor AND NOT (elevator_run OR alarms.elevator_slow OR alarms.elevator_adrift)
        for: 5s

  A dead pressure transmitter does not start the compressor:
    always: [NOT compressor_run]
    steps:
      - set: {system_on: true}
      - wait: 5s
      - fault: {air_pressure_bar: out_of_range}
      - expect: alarms.air_sensor AND NOT (elevator_run OR alarms.air_low)
        for: 5s

  A dead load cell only warns:
    steps:
      - fault: {upper_mass_kg: out_of_range}
      - set: {system_on: true}
      - wait: 25s
      - expect: {alarms.weight_sensor: true, alarms.low_paddle_doubtful: false, machine.step: stocked,
                 model.upper_kg: [202.9, 211.9]}
