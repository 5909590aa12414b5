format: 1
title: Faults of the blasting
scenarios:
  Opening the door stops the wheel at once, and closing it starts nothing:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 5s
      - expect: wheel_run
      - set: {door_closed: false}
      - expect: alarms.door_opened AND NOT wheel_run AND fan_run AND elevator_run
      - wait: 2s
      - set: {door_closed: true}
      - expect: {wheel_run: false, machine.waiting_for: the cabinet slide to be shut and opened again}
        for: 5s
      - set: {cabinet_slide_open: false}
      - expect: NOT alarms.door_opened
      - set: {cabinet_slide_open: true}
      - expect: wheel_run

  The wheel does not start behind an open door:
    always: [NOT wheel_run, NOT alarms.door_opened]
    steps:
      - set: {system_on: true, cabinet_slide_open: true, door_closed: false}
      - wait: 5s
      - expect: {machine.waiting_for: the cabinet door to be closed}
      - set: {door_closed: true}
      - wait: 5s

  A blocked duct stops wheel and gun, but not the fill:
    steps:
      - set: {system_on: true, cabinet_slide_open: true, gun_slide_open: true, gun_trigger: true}
      - wait: 5s
      - expect: wheel_run AND gun_air_cmd
      - fault: {duct: blocked}
      - expect: NOT (wheel_run OR gun_air_cmd)
      - expect: alarms.no_extraction AND elevator_run
        after: 2s ± 0.05s
      - clear_fault: duct
      - expect: alarms.no_extraction AND NOT (fan_run OR wheel_run OR gun_air_cmd)
        for: 5s
      - press: reset_pb
      - set: {system_on: false}
      - expect: NOT (alarms.no_extraction OR fan_run)
      - set: {system_on: true}
      - expect: wheel_run
        within: 3s

  A fan that does not turn permits no blasting:
    always: [NOT wheel_run]
    steps:
      - fault: {fan: seized}
      - set: {system_on: true, cabinet_slide_open: true}
      - expect: alarms.no_extraction
        after: 10s ± 0.1s

  A fan overload stops the wheel with it:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 5s
      - fault: {fan: overload}
      - expect: alarms.fan_overloaded AND NOT (fan_run OR wheel_run OR alarms.no_extraction) AND elevator_run
        for: 5s

  A wheel overload stays until RESET:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 5s
      - fault: {wheel: overload}
      - wait: 0.1s
      - clear_fault: wheel
      - expect: alarms.wheel_overloaded AND NOT wheel_run AND fan_run AND elevator_run
        for: 5s
      - press: reset_pb
      - expect: NOT (alarms.wheel_overloaded OR wheel_run)

  A choked cyclone only warns:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 5s
      - fault: {cyclone: blocked}
      - expect: alarms.cyclone_dp_high AND wheel_run
        after: 2s ± 0.05s

  A dead drop transmitter stops the blasting, and the fan runs on:
    steps:
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 5s
      - fault: {cyclone_dp_pa: out_of_range}
      - expect: alarms.dp_sensor AND NOT (wheel_run OR alarms.no_extraction)
      - expect: NOT (fan_run OR alarms.no_extraction)
        after: 30s ± 0.05s

  A drop that shows with the fan off proves nothing:
    always: [NOT wheel_run]
    steps:
      - fault: {cyclone_dp_pa: stuck_on}
      - expect: alarms.dp_sensor
        after: 15s ± 0.05s
      - set: {system_on: true, cabinet_slide_open: true}
      - wait: 5s

  The gun stops under 5.5 bar, and does not fire again by itself:
    model: {start_upper_kg: 150}
    steps:
      - fault: {air: no_delivery}
      - set: {system_on: true, gun_slide_open: true, gun_trigger: true}
      - wait_until: gun_air_cmd
        within: 3s
      - wait_until: NOT gun_air_cmd
        within: 40s
      - expect: {air_pressure_bar: 5.5 ± 0.02}
      - clear_fault: air
      - expect: NOT gun_air_cmd
        for: 20s

  A blocked hose gives air but no grit, and no signal shows it:
    model: {start_upper_kg: 150}
    always: [NOT alarm_beacon]
    steps:
      - fault: {hose: blocked}
      - set: {system_on: true, gun_slide_open: true, gun_trigger: true}
      - wait: 10s
      - expect: gun_air_cmd AND model.gun_grit_kg = 0.0 AND model.air_used_m3 > 0.03
