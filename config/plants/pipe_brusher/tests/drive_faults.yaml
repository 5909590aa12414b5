format: 1
title: Faults of the ring and its brushes, met while brushing the body by hand
model: {start_position_m: 3}
# A trip drops the contactor, which must not be taken for a fault of its own.
always: [NOT alarms.no_power]
scenarios:
  The grinder's overload trips, and RESET works once it has cooled:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {grinder: overload}
      - expect: alarms.overload AND NOT (power_enable OR feed_fwd)
      - press: reset_pb
      - expect: machine.faulted
      - clear_fault: grinder
      - wait: 0.1s
      - press: reset_pb
      - expect: {machine.state: idle, alarms.overload: false}

  Heavy mud on a joint takes over 2700 W:
    model: {start_position_m: 0.3}
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {pipe: heavy_mud}
      - expect: alarms.over_power AND NOT brush_motor_run
        after: 5.1s ± 0.2s
      - wait: 1s

  A shock of 1.75 times the torque is borne:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {gears: shock}
      - expect: feed_fwd
        for: 6s
      - expect: {motor_power: 1400 ± 3%}

  A dead speed sensor never lets the feed start:
    always: [NOT feed_fwd]
    steps:
      - fault: {speed_sensor: dead}
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait_until: brush_motor_run
        within: 1s
      - expect: alarms.not_at_speed AND NOT brush_motor_run
        after: 3s ± 0.05s
      - wait: 1s

  A speed reading that freezes keeps the lock out:
    always: [NOT spindle_lock]
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {ring_speed: frozen}
      - release: brush_pb
      - expect: alarms.ring_not_stopping
        after: 8s ± 0.1s

  A jammed carriage trips after 2 s:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {carriage: jammed}
      - expect: alarms.feed_stalled AND NOT brush_motor_run
        after: 2s ± 0.15s
      - wait: 1s

  A drive that runs at full speed is stopped:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {feed_speed_cmd: stuck_on}
      - expect: alarms.feed_runaway AND NOT feed_fwd
        within: 1s

  A dry bearing trips at 90 °C:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {bearing: dry}
      - wait_until: alarms.bearing_hot
        within: 90s
      - expect: {bearing_temp: [90, 90.5], brush_motor_run: false}

  A loose brush shakes the head:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {brushes: loose}
      - expect: alarms.high_vibration AND NOT brush_motor_run
        within: 1s

  A bent cam shakes the head:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {cam: bent}
      - expect: alarms.high_vibration AND NOT brush_motor_run
        within: 1s

  A broken link shakes the head:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {linkage: broken}
      - expect: alarms.high_vibration AND NOT brush_motor_run
        within: 1s

  Worn teeth shake the head:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {gears: worn_teeth}
      - expect: alarms.high_vibration AND NOT brush_motor_run
        within: 1s

  A cracked casing only raises the reading:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {casing: cracked}
      - expect: feed_fwd
        for: 2s
      - expect: {vibration: [4, 11]}

  A stretched spring gives a warning:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {spring: stretched}
      - expect: alarms.low_brush_power AND feed_fwd
        within: 4s

  A broken spring gives a warning:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {spring: broken}
      - expect: alarms.low_brush_power AND feed_fwd
        within: 4s

  Lift-off gives a warning:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {brushes: lift_off}
      - expect: alarms.low_brush_power AND feed_fwd
        within: 4s

  Worn brushes leave the pipe dirty, and the warning stays until RESET:
    steps:
      - fault: {brushes: worn}
      - press: start_pb
      - wait_until: zone = 4
        within: 2min
      - expect: {alarms.low_brush_power: true, model.pin_body_clean_pct: 0}
      - press: reset_pb
      - expect: NOT alarms.low_brush_power

  A reading off the scale trips:
    steps:
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - fault: {vibration: out_of_range}
      - expect: alarms.drive_sensor AND NOT (brush_motor_run OR alarms.high_vibration)

  The gears are due after 8000 h:
    steps:
      - set: {earlier_hours: 7999.99}
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_fwd]
      - wait: 2s
      - expect: alarms.gears_due AND feed_fwd
        after: 34.3s ± 2.5s
        note: 0.01 h is 36 s, of which 1.7 s have run
