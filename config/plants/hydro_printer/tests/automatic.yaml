format: 1
title: Automatic mode
always:
  - NOT (up AND (down_fast OR down_slow)) AND NOT (down_fast AND down_slow)
  - lamp_process_green XOR lamp_process_red
  - lamp_level_green XOR lamp_level_red
  - lamp_temp_green XOR lamp_temp_red
  - lamp_heaters_green XOR lamp_heaters_red

scenarios:
  Acceptance table for automatic mode:
    model: {start_temp: 14}
    always:
      - NOT (machine.faulted OR alarms.level_lost OR alarms.water_too_low OR alarms.water_too_warm
        OR alarms.heating_too_slow OR alarms.temp_sensor)
    steps:
      - select: auto
      - expect: lamp_process_red
      - press: pb_start
      - expect: lamp_process_green
        note: Row 1
      - expect: lamp_level_green
        note: Row 2
      - expect: {water_temp: 14, lamp_temp_red: true}
        note: Row 3
      - expect: heater_1 AND heater_2 AND heater_3 AND lamp_heaters_green
          AND NOT (pump OR down_fast OR down_slow OR up)
        note: Row 4
      - wait_until: NOT heater_1
        within: 8000s
      - expect: {water_temp: 35, heater_2: false, heater_3: false, lamp_heaters_red: true, lamp_temp_green: true}
        note: Row 5
      - expect: down_fast AND lamp_motor_down AND NOT (heater_1 OR pump)
        within: 10ms
        note: Row 6
      - wait_until: photo_eye OR NOT down_fast
        within: 10s
      - expect: photo_eye AND down_slow AND lamp_motor_down AND NOT (heater_1 OR pump)
        note: Row 7
      - wait_until: limit_bottom OR NOT down_slow
        within: 30s
      - mark: at the bottom
      - expect: lamp_pos_min AND NOT (down_fast OR down_slow OR lamp_motor_down OR lamp_pos_max)
        note: Row 8
      - expect: NOT (heater_1 OR heater_2 OR heater_3 OR pump OR down_fast OR down_slow OR up)
        for: 59.8s
        note: Row 9
      - expect: up AND lamp_motor_up AND NOT (heater_1 OR pump)
        after: 60s ± 10ms
        since: at the bottom
        note: Row 10
      - wait_until: limit_top OR NOT up
        within: 16s
      - expect: lamp_pos_max AND NOT (up OR lamp_motor_up OR lamp_pos_min)
        note: Row 11
      - expect: pump AND lamp_pump AND NOT (heater_1 OR down_fast OR down_slow OR up)
        note: Row 12
      - expect: NOT pump
        after: 300s ± 10ms
        note: Row 13
      - expect: lamp_process_red
          AND NOT (heater_1 OR heater_2 OR heater_3 OR pump OR down_fast OR down_slow OR up OR lamp_pump)
        for: 5s
        note: Row 14
      - expect: {machine.state: done, model.dips: 1}

  Warm water goes straight to the dip:
    model: {start_temp: 33}
    always: [NOT heater_1]
    steps:
      - press: pb_start
      - expect: {machine.step: lower_fast, down_fast: true}
      - wait_until: limit_bottom
        within: 30s
      - wait_until: up
        within: 61s
      - expect: limit_top
        after: 15s ± 0.5s
        note: The whole stroke upward

  The dwell and the filtering follow their settings:
    model: {start_temp: 33}
    steps:
      - set: {dwell: 20s}
      - press: pb_start
      - set: {dwell: 30s}
        refused: can't change during a cycle
      - set: {filter_time: 40s}
      - wait_until: limit_bottom
        within: 30s
      - expect: up
        after: 20s ± 10ms
      - wait_until: pump
        within: 16s
      - expect: NOT pump
        after: 40s ± 10ms

  Commands count only with the key at Remote:
    model: {start_temp: 33}
    steps:
      - command: start
        refused: Local
      - set: {remote: true}
      - command: start
      - wait_until: down_fast
        within: 0.1s
      - command: set_mode manual
        refused: running
      - command: stop
      - expect: {machine.state: held, down_fast: false}
        for: 2s
