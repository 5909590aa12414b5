format: 1
title: Faults of the set-up and the motion
# One fault trips one alarm.
always:
  - TO_INT(alarms.lever_moved) + TO_INT(alarms.guard_opened) + TO_INT(alarms.vessel_loose)
    + TO_INT(alarms.end_limit) + TO_INT(alarms.drive_tripped) + TO_INT(alarms.no_steps)
    + TO_INT(alarms.travel_behind) + TO_INT(alarms.travel_ahead) + TO_INT(alarms.wrong_belt)
    + TO_INT(alarms.position_sensor) + TO_INT(alarms.arc_sensor) + TO_INT(alarms.io_lost)
    + TO_INT(alarms.arc_lost) + TO_INT(alarms.no_arc) <= 1
scenarios:
  The guard is opened:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - set: {guard_closed: false}
      - expect: alarms.guard_opened AND NOT (arc_enable OR motor_enable)

  The hold-down is opened:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - set: {holddown_closed: false}
      - expect: alarms.vessel_loose AND NOT (arc_enable OR motor_enable)

  The lever is moved:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - do: shift_lever
        with: {to: between}
      - expect: alarms.lever_moved AND NOT (arc_enable OR motor_enable)
        within: 20ms

  The drive trips, and RESET waits for it:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {motor: drive_tripped}
      - expect: alarms.drive_tripped AND NOT (arc_enable OR motor_enable)
        within: 20ms
      - press: reset_pb
      - expect: machine.faulted
      - clear_fault: motor
      - press: reset_pb
      - expect: {machine.state: idle}

  A stalled motor is caught before the small vessel burns through:
    model: {diameter_mm: 320}
    steps:
      - recipe: small
      - press: start_girth_pb
      - wait: 4s
      - fault: {motor: stalled}
      - expect: alarms.travel_behind AND NOT (arc_enable OR motor_enable)
        within: 1s

  A broken belt:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {belts: broken}
      - expect: alarms.travel_behind AND NOT (arc_enable OR motor_enable)
        within: 1.1s

  A jammed carriage trips at 5 mm:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - fault: {carriage: jammed}
      - expect: alarms.travel_behind AND NOT (arc_enable OR motor_enable)
        after: 0.78s ± 0.05s

  Slipping rollers:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {rollers: slipping}
      - expect: alarms.travel_behind AND NOT (arc_enable OR motor_enable)
        after: 4.5s ± 0.8s
        note: A fifth of 6.38 mm/s makes 5 mm in 3.9 s, and the count is up to a step late

  The belts are on the rollers, though the lever shows the screw:
    model: {lever: long}
    steps:
      - fault: {belts: wrong_position}
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - expect: alarms.wrong_belt AND NOT (arc_enable OR motor_enable)
        within: 20ms
      - expect: model.vessel_turned_deg > -1.5

  The belts are on the screw, though the lever shows the rollers:
    steps:
      - fault: {belts: wrong_position}
      - press: start_girth_pb
      - wait: 4s
      - expect: alarms.travel_behind AND NOT (arc_enable OR motor_enable)
        within: 20ms
      - press: reset_pb
      - select: manual
      - press: start_girth_pb
      - hold: forward_pb
      - expect: alarms.wrong_belt AND NOT (arc_enable OR motor_enable)
        within: 3s

  The small vessel under the large one's recipe:
    model: {diameter_mm: 320}
    steps:
      - press: start_girth_pb
      - expect: alarms.travel_ahead AND NOT (arc_enable OR motor_enable)
        within: 5s

  The large vessel under the small one's recipe:
    steps:
      - recipe: small
      - press: start_girth_pb
      - expect: alarms.travel_behind AND NOT (arc_enable OR motor_enable)
        within: 6s

  A drive that does not step:
    steps:
      - fault: {motor_enable: stuck_off}
      - press: start_girth_pb
      - wait_until: motor_enable
        within: 2s
      - expect: alarms.no_steps AND NOT (arc_enable OR motor_enable)
        after: 0.5s ± 0.02s

  A dead step counter:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - fault: {motor_steps: frozen}
      - expect: alarms.no_steps AND NOT (arc_enable OR motor_enable)
        within: 0.6s

  A direction signal that is stuck stops short of the hard stop:
    model: {lever: long}
    steps:
      - fault: {motor_dir_cw: stuck_on}
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - expect: alarms.travel_behind AND NOT (arc_enable OR motor_enable)
        within: 20ms

  The end switch closes during a seam:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - fault: {carriage_end: stuck_on}
      - expect: alarms.end_limit AND NOT (arc_enable OR motor_enable)
        within: 20ms

  The scale stands in for a dead home switch:
    model: {lever: long, start_carriage_mm: 10}
    steps:
      - fault: {carriage_home: stuck_off}
      - select: manual
      - press: start_girth_pb
      - hold: home_pb
      - expect: alarms.limit_switch AND NOT motor_enable
        within: 3s
      - expect: {machine.state: running, model.carriage_mm: -2 ± 0.3}

  The scale stands in for a dead end switch:
    model: {lever: long, start_carriage_mm: 645}
    steps:
      - fault: {carriage_end: stuck_off}
      - select: manual
      - press: start_girth_pb
      - hold: forward_pb
      - expect: alarms.limit_switch AND NOT motor_enable
        within: 3s
      - expect: {machine.state: running, model.carriage_mm: 657 ± 0.3}

  A home switch that is stuck on does not let a seam start:
    model: {lever: long, start_carriage_mm: 386}
    steps:
      - fault: {carriage_home: stuck_on}
      - press: select_long
      - wait: 0.5s
      - press: start_long_pb
      - expect: alarms.limit_switch AND NOT machine.running

  A dead scale holds the seam:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - fault: {carriage_pos_mm: stuck_off}
      - expect: alarms.position_sensor AND NOT (arc_enable OR motor_enable)
        within: 20ms
      - expect: {machine.state: held, alarms.limit_switch: false}
        for: 1s
      - clear_fault: carriage_pos_mm
      - press: start_long_pb
      - expect: motor_enable
        within: 2s
        for: 2s

  Lost I/O gives one alarm, and nothing moves when it is back:
    steps:
      - press: start_girth_pb
      - wait: 4s
      - fault: {rack: lost}
      - expect: alarms.io_lost AND NOT alarms.limit_switch
        for: 2s
      - clear_fault: rack
      - expect: machine.faulted AND seam_incomplete AND NOT (arc_enable OR motor_enable OR gas_valve)
        for: 2s
      - press: reset_pb
      - expect: {machine.state: idle, alarm_beacon: false}
