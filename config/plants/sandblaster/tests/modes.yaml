format: 1
title: Starting, modes and settings
scenarios:
  After an emergency stop, a switch that was left on starts nothing:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 10s
      - set: {estop_ok: false}
      - expect: alarms.emergency_stop AND alarm_beacon AND NOT (elevator_run OR gate_open_cmd OR wheel_run OR fan_run)
      - wait: 1s
      - set: {estop_ok: true}
      - press: reset_pb
      - expect: {machine.state: idle, fan_run: false, machine.waiting_for: the main switch to be turned off and on again}
        for: 5s
      - set: {system_on: false}
      - wait: 0.1s
      - set: {system_on: true}
      - expect: wheel_run
        within: 3s
      - expect: {machine.step: stocked, elevator_run: false}
        note: The fill latch was cleared, and the low paddle is covered

  Remote starts with the switch off, and turning the switch off stops it there too:
    steps:
      - set: {remote: true}
      - wait: 0.1s
      - command: start
      - expect: elevator_run
        within: 0.1s
        for: 2s
      - set: {system_on: true}
      - expect: elevator_run
        for: 1s
      - set: {system_on: false}
      - expect: {machine.state: done, elevator_run: false}
      - set: {system_on: true}
      - expect: {machine.state: done}
        for: 2s
      - command: start
      - expect: elevator_run
        within: 0.1s
      - set: {remote: false}
      - expect: {machine.state: held, elevator_run: false}
        for: 2s

  The demo's attendant blasts the parts and switches off, run after run:
    model: {keep_supplied: true, attendant_parts: 1}
    always: [NOT alarm_beacon]
    steps:
      - set: {remote: true}
      - wait: 0.1s
      - command: start
      - expect: {machine.state: done, model.grit_used_kg: 40 ± 2%}
        within: 150s
      - command: start
      - expect: {machine.state: done, model.grit_used_kg: 80 ± 2%}
        within: 150s

  In manual the gate needs the elevator, and the high paddle ends a fill for good:
    steps:
      - select: manual
      - set: {system_on: true}
      - wait: 0.1s
      - hold: gate_pb
      - expect: NOT gate_open_cmd AND NOT elevator_run
        for: 2s
      - hold: elevator_pb
      - expect: gate_open_cmd AND elevator_run
      - expect: NOT gate_open_cmd AND NOT elevator_run
        after: 18.6s ± 1s
      - expect: {machine.waiting_for: room in the upper hopper}
      - set: {cabinet_slide_open: true}
      - hold: wheel_pb
      - expect: NOT elevator_run
        for: 15s
      - expect: wheel_run AND NOT level_high_covered
      - release: elevator_pb
      - wait: 0.1s
      - hold: elevator_pb
      - expect: elevator_run
      - set: {system_on: false}
      - expect: {machine.state: done, elevator_run: false, wheel_run: false}

  In manual each drive runs only while its button is held:
    model: {start_air_bar: 6}
    steps:
      - select: manual
      - set: {system_on: true, cabinet_slide_open: true}
      - expect: NOT (elevator_run OR wheel_run OR fan_run OR compressor_run OR sieve_run)
        for: 2s
      - hold: [elevator_pb, fan_pb, compressor_pb, sieve_pb]
      - expect: elevator_run AND fan_run AND compressor_run AND sieve_run AND NOT (gate_open_cmd OR wheel_run)
        for: 5s
      - release: [elevator_pb, fan_pb, compressor_pb, sieve_pb]
      - expect: NOT (elevator_run OR fan_run OR compressor_run OR sieve_run)
      - hold: compressor_pb
      - wait: 30s
      - expect: {compressor_run: false, air_pressure_bar: 8 ± 0.02}

  The empty run keeps the gate shut and ends after 60 s:
    always: [NOT (gate_open_cmd OR wheel_run OR fan_run OR sieve_run)]
    steps:
      - select: test
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 0.1s
      - hold: [elevator_pb, gate_pb, wheel_pb, fan_pb, sieve_pb]
      - expect: elevator_run
        for: 20s
      - release: elevator_pb
      - wait: 5s
      - hold: elevator_pb
      - expect: {machine.state: done, elevator_run: false}
        after: 40s ± 0.1s
      - expect: {model.upper_kg: 0, alarm_beacon: false}

  A test run can't empty a loaded belt into a full hopper:
    steps:
      - set: {system_on: true}
      - wait: 17s
      - set: {system_on: false}
      - select: test
      - set: {system_on: true}
      - wait: 0.1s
      - hold: elevator_pb
      - expect: elevator_run
      - wait: 10s
      - expect: {elevator_run: false, model.upper_kg: [202.9, 211.9], model.grit_spilled_kg: 0}

  Settings act, and are checked against each other:
    model: {start_feed_kg: 100}
    steps:
      - set: {air_cut_in: 7.8, fill_time_limit: 25s}
      - set: {system_on: true}
      - expect: {machine.state: idle, machine.waiting_for: {contains: 0.5 bar apart}}
        for: 0.5s
      - set: {system_on: false, air_cut_in: 8.0, air_cut_out: 8.5}
      - wait: 0.1s
      - set: {system_on: true}
      - expect: alarms.fill_timeout
        after: 25s ± 0.1s
      - set: {fill_time_limit: 60s}
        refused: during a cycle
      - set: {gun_slide_open: true, gun_trigger: true}
      - wait_until: compressor_run
        within: 15s
      - expect: {air_pressure_bar: 8 ± 0.02}
      - wait_until: NOT compressor_run
        within: 25s
      - expect: {air_pressure_bar: 8.5 ± 0.02}
