format: 1
title: Manual and test modes
always: [NOT arc_enable]
scenarios:
  The rollers jog both ways while one button is held, with or without a vessel:
    steps:
      - select: manual
      - press: start_girth_pb
      - hold: forward_pb
      - expect: motor_enable AND motor_dir_cw AND weave_angle_deg = 0.0
        for: 2s
      - hold: back_pb
      - expect: NOT motor_enable
      - release: forward_pb
      - expect: NOT motor_enable
        for: 0.5s
      - release: back_pb
      - wait: 0.1s
      - hold: back_pb
      - expect: motor_enable AND NOT motor_dir_cw
        for: 3s
      - expect: vessel_angle_deg > 350.0
      - do: unload_vessel
      - expect: motor_enable
        for: 2s
      - release: back_pb
      - expect: NOT motor_enable
      - hold: home_pb
      - expect: {motor_enable: false, machine.waiting_for: {contains: lever at the screw}}

  The carriage stops at each switch, and HOME returns it fast and then slowly:
    model: {lever: long, start_carriage_mm: 640}
    always: [NOT alarm_beacon]
    steps:
      - select: manual
      - press: start_girth_pb
      - hold: forward_pb
      - wait: 3s
      - expect: {motor_enable: false, carriage_end: true, model.carriage_mm: 655 ± 0.2}
      - release: forward_pb
      - wait: 0.1s
      - hold: home_pb
      - expect: {motor_speed_rpm: 90}
      - expect: {motor_speed_rpm: 30, carriage_pos_mm: 20 ± 1}
        within: 22s
      - wait: 3s
      - expect: {motor_enable: false, carriage_home: true, model.carriage_mm: 0 ± 0.2}

  PURGE opens the gas only while it is held:
    steps:
      - hold: purge_pb
      - select: manual
      - press: start_girth_pb
      - expect: NOT gas_valve
      - release: purge_pb
      - wait: 0.1s
      - hold: purge_pb
      - expect: gas_valve
        for: 1s
      - release: purge_pb
      - expect: NOT gas_valve

  A jog needs the guard closed before the button is pressed:
    steps:
      - set: {guard_closed: false}
      - select: manual
      - press: start_girth_pb
      - hold: forward_pb
      - expect: {motor_enable: false, machine.waiting_for: {contains: guard}}
      - set: {guard_closed: true}
      - expect: NOT motor_enable
        for: 1s
      - release: forward_pb
      - wait: 0.1s
      - hold: forward_pb
      - expect: motor_enable
      - set: {guard_closed: false}
      - expect: alarms.guard_opened AND NOT motor_enable

  The lever may be shifted between jogs, but not during one:
    steps:
      - select: manual
      - press: start_girth_pb
      - press: forward_pb
      - wait: 0.1s
      - do: shift_lever
        with: {to: long}
      - wait: 0.1s
      - hold: forward_pb
      - expect: motor_enable AND NOT motor_dir_cw
        for: 2s
      - do: shift_lever
        with: {to: girth}
      - expect: alarms.lever_moved AND NOT (motor_enable OR alarms.wrong_belt)
        within: 30ms

  Hold buttons do nothing in automatic:
    always: [NOT (motor_enable OR gas_valve)]
    steps:
      - hold: [forward_pb, purge_pb]
      - wait: 1s

  A dry run makes the whole motion and the weave, and needs no gas or wire:
    model: {lever: long}
    always: [NOT (gas_valve OR seam_incomplete OR alarm_beacon)]
    steps:
      - fault: {gas: empty, wire: empty}
      - select: test
      - press: select_long
      - press: start_long_pb
      - expect: motor_enable AND weave_angle_deg > 89.0
        within: 0.5s
      - wait: 10s
      - press: stop_pb
      - expect: NOT motor_enable
      - press: start_long_pb
      - wait_until: seam_done
        within: 51s
      - expect: {motor_steps: 3800 ± 1, model.carriage_mm: 386.1 ± 1, model.welded_mm: 0}
