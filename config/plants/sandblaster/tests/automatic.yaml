format: 1
title: Automatic mode
always: [elevator_run = gate_open_cmd]
scenarios:
  The paddles start and stop the fill, and between them it keeps its state:
    steps:
      - set: {system_on: true}
      - expect: elevator_run
        within: 0.1s
      - expect: {machine.step: filling, machine.waiting_for: grit to cover the high paddle}
      - wait_until: level_low_covered
        within: 7s
      - expect: elevator_run
        for: 10s
      - wait_until: level_high_covered
        within: 4s
      - expect: NOT elevator_run
        within: 0.2s
      - do: load_feed
      - set: {cabinet_slide_open: true}
      - expect: NOT elevator_run
        for: 500s
      - wait_until: NOT level_low_covered
        within: 40s
      - expect: elevator_run
        after: 0.5s ± 0.02s
      - expect: {machine.step: stocked, wheel_run: true, alarm_beacon: false}
        within: 15s

  A flicker of either paddle changes nothing:
    steps:
      - set: {system_on: true}
      - wait: 8s
      - set: {level_high_covered: true}
      - wait: 50ms
      - clear_fault: level_high_covered
      - expect: elevator_run
        for: 5s
      - wait_until: NOT elevator_run
        within: 7s
      - set: {level_high_covered: false, level_low_covered: false}
      - wait: 0.4s
      - clear_fault: level_low_covered
      - expect: NOT elevator_run
        for: 2s

  Switching off ends the run and clears the fill latch:
    steps:
      - set: {system_on: true}
      - wait: 10s
      - set: {system_on: false}
      - expect: {elevator_run: false, machine.state: done}
      - wait: 1s
      - set: {system_on: true}
      - wait: 0.1s
      - expect: {machine.step: stocked, elevator_run: false}
        for: 5s
      - set: {system_on: false}
      - expect: {machine.state: done}

  STOP holds a fill, and the switch has to be turned off and on to go on:
    steps:
      - set: {system_on: true}
      - wait: 10s
      - press: stop_pb
      - expect: {machine.state: held, elevator_run: false, model.belt_kg: 45.6 ± 1}
        for: 60s
      - set: {system_on: false}
      - wait: 0.1s
      - set: {system_on: true}
      - expect: elevator_run
      - expect: {machine.step: stocked, alarm_beacon: false, model.upper_kg: [202.9, 211.9]}
        within: 11s

  The fan starts first, and runs on for 30 s:
    model: {start_upper_kg: 150}
    steps:
      - set: {system_on: true}
      - expect: NOT fan_run
        for: 2s
      - set: {cabinet_slide_open: true}
      - expect: {fan_run: true, wheel_run: false, machine.waiting_for: the extraction to build up}
      - wait_until: wheel_run
        within: 3s
      - expect: {cyclone_dp_pa: [865, 880]}
      - wait: 5s
      - set: {cabinet_slide_open: false}
      - expect: NOT wheel_run
      - expect: NOT fan_run
        after: 30s ± 0.05s
      - expect: NOT alarm_beacon
        for: 20s

  The run-on outlasts switching off and RESET:
    model: {start_upper_kg: 150}
    steps:
      - set: {system_on: true, cabinet_slide_open: true, fan_run_on: 20s}
      - wait: 5s
      - set: {system_on: false}
      - mark: switched_off
      - expect: {wheel_run: false, fan_run: true, machine.state: done}
      - press: reset_pb
      - expect: NOT fan_run
        after: 20s ± 0.05s
        since: switched_off

  A half-open slide halves the flow:
    model: {start_upper_kg: 150, slide_opening: 0.5}
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait_until: wheel_run
        within: 3s
      - wait: 60s
      - expect: {model.grit_used_kg: 10 ± 2%}

  The gun draws air and grit, and the compressor cycles between 6.2 and 8 bar:
    model: {start_upper_kg: 150}
    steps:
      - set: {system_on: true, gun_slide_open: true}
      - wait: 4s
      - hold: gun_trigger
      - expect: gun_air_cmd AND NOT wheel_run AND NOT compressor_run
      - wait_until: compressor_run
        within: 30s
      - expect: {air_pressure_bar: 6.2 ± 0.02}
      - wait_until: NOT compressor_run
        within: 80s
      - expect: {air_pressure_bar: 8 ± 0.02, gun_air_cmd: true, model.gun_grit_kg: 3.4 ± 0.1}
        note: 27 s down and 75 s up, at 2 kg/min
      - release: gun_trigger
      - expect: NOT gun_air_cmd

  A trigger that was tied down before the start fires nothing:
    steps:
      - hold: gun_trigger
      - set: {gun_slide_open: true}
      - wait: 1s
      - set: {system_on: true}
      - expect: NOT gun_air_cmd
        for: 5s
      - expect: {machine.waiting_for: the trigger to be let go and pulled again}
      - release: gun_trigger
      - wait: 0.1s
      - hold: gun_trigger
      - expect: gun_air_cmd

  After a cold start the fill waits for the air, and needs no RESET:
    model: {start_air_bar: 0}
    steps:
      - set: {system_on: true}
      - wait: 1s
      - expect: {machine.step: charging, compressor_run: true, alarms.air_low: true}
      - set: {system_on: false}
      - expect: {machine.state: done, compressor_run: false, alarms.air_low: false}
      - set: {system_on: true}
      - expect: elevator_run
        after: 45s ± 1s
        note: 13.6 CFM into 50 L gives 0.091 bar/s
      - expect: {machine.step: stocked, alarm_beacon: false}
        within: 20s

  Spent grit is sieved and goes back for its third use:
    model: {start_grit_use: 2, start_upper_kg: 150, start_feed_kg: 200}
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait_until: model.spent_kg >= 10.0
        within: 40s
      - set: {cabinet_slide_open: false}
      - do: load_sieve
      - hold: sieve_pb
      - wait: 61s
      - expect: {model.sieved_kg: 8 ± 0.1, model.waste_kg: 2 ± 0.1, alarms.grit_worn: false}
      - do: return_grit
      - expect: {feed_mass_kg: 208 ± 0.2, alarms.grit_worn: true, alarm_beacon: true}
        within: 0.1s
      - do: load_feed
        with: {mass_kg: 100}
      - expect: {feed_mass_kg: 308 ± 0.2, alarms.grit_worn: false}
        within: 0.1s

  Grit at bulk density fills to the same level with no alarm:
    model: {preset: bulk, keep_supplied: true}
    always: [NOT alarm_beacon]
    steps:
      - recipe: bulk
      - set: {system_on: true, cabinet_slide_open: true}
      - wait_until: level_high_covered
        within: 32s
      - expect: {upper_mass_kg: 86.9 ± 1, upper_level: 92.7 ± 1}
      - wait: 1s
      - expect: elevator_run
        after: 222s ± 2%
        note: 73.9 kg between the paddles, at 20 kg/min
      - wait_until: level_high_covered
        within: 24s
