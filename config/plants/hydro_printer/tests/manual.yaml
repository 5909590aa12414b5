format: 1
title: Manual mode
always:
  - NOT (up AND (down_fast OR down_slow)) AND NOT (down_fast AND down_slow)
  - lamp_process_green XOR lamp_process_red
  - lamp_level_green XOR lamp_level_red
  - lamp_temp_green XOR lamp_temp_red
  - lamp_heaters_green XOR lamp_heaters_red

scenarios:
  Acceptance table for manual mode:
    model: {start_temp: 14}
    always:
      - NOT (machine.faulted OR alarms.level_lost OR alarms.water_too_low OR alarms.water_too_warm
        OR alarms.heating_too_slow OR alarms.temp_sensor)
    steps:
      - select: manual
      - expect: lamp_process_red
      - press: pb_start
      - expect: lamp_process_green
        note: Row 1
      - expect: lamp_level_green
        note: Row 2
      - expect: {water_temp: 14, lamp_temp_red: true}
        note: Row 3
      - expect: &all_off NOT (heater_1 OR heater_2 OR heater_3 OR pump OR down_fast OR down_slow OR up)
        for: 1s
      - hold: pb_heat
      - expect: heater_1 AND heater_2 AND heater_3 AND lamp_heaters_green
          AND NOT (pump OR down_fast OR down_slow OR up)
        note: Row 4
      - wait_until: lamp_temp_green
        within: 8000s
      - release: pb_heat
      - expect: {water_temp: 30, heater_1: false, heater_2: false, heater_3: false, lamp_heaters_red: true,
          lamp_temp_green: true}
        note: Row 5
      - hold: pb_down
      - expect: down_fast AND lamp_motor_down AND NOT (heater_1 OR pump)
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
      - release: pb_down
      - hold: pb_up
      - expect: *all_off
        for: 59.8s
        note: Row 9. UP is dead
      - expect: up AND lamp_motor_up AND NOT (heater_1 OR pump)
        after: 60s ± 10ms
        since: at the bottom
        note: Row 10
      - wait_until: limit_top OR NOT up
        within: 16s
      - expect: lamp_pos_max AND NOT (up OR lamp_motor_up OR lamp_pos_min)
        note: Row 11
      - release: pb_up
      - hold: pb_pump
      - expect: pump AND lamp_pump AND NOT (heater_1 OR down_fast OR down_slow OR up)
        note: Row 12
      - expect: NOT pump
        after: 300s ± 10ms
        note: Row 13
      - expect: lamp_process_red
          AND NOT (heater_1 OR heater_2 OR heater_3 OR pump OR down_fast OR down_slow OR up OR lamp_pump)
        for: 5s
        note: Row 14
