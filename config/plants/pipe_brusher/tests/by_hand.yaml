format: 1
title: Manual and test modes
always:
  - NOT (brush_open_cmd AND NOT power_isolated)
  - NOT machine.faulted
scenarios:
  A jog opens the brushes first, and ends at the limit switches:
    model: {start_position_m: 10.5}
    always: [NOT ((feed_fwd OR feed_rev) AND NOT brushes_open)]
    steps:
      - select: manual
      - press: start_pb
      - hold: jog_fwd
      - wait_until: carriage_end
        within: 20s
      - expect: NOT feed_fwd
        for: 1s
      - hold: jog_rev
      - expect: NOT (feed_fwd OR feed_rev)
        for: 1s
        note: Both are held
      - release: jog_fwd
      - expect: feed_rev
      - wait_until: carriage_home
        within: 80s
      - release: jog_rev
      - expect: brushes_open AND NOT feed_rev
        for: 2s

  BRUSH works only with a jog:
    model: {start_position_m: 3}
    steps:
      - select: manual
      - press: start_pb
      - hold: brush_pb
      - expect: NOT power_enable
        for: 2s
      - expect: {machine.waiting_for: FWD or REV to be held with BRUSH}
      - hold: jog_rev
      - expect: {feed_rev: true, feed_speed_cmd: 20, brush_motor_run: true}
        within: 1s
      - release: jog_rev
      - expect: NOT (feed_rev OR brush_motor_run OR power_enable)

  Brushing by hand stops at a shoulder, however often it is tried:
    model: {start_position_m: 0.7}
    always: [carriage_position > 0.595]
    steps:
      - set: {feed_speed: 40}
      - select: manual
      - press: start_pb
      - hold: [brush_pb, jog_rev]
      - wait: 6s
      - expect:
          carriage_position: [0.595, 0.61]
          machine.waiting_for: the head to be on a body or joint of the set diameter
      - release: jog_rev
      - wait: 1s
      - hold: jog_rev
      - expect: NOT power_enable
        for: 3s

  Test mode strokes the brushes with the power isolated:
    always: [power_isolated]
    steps:
      - select: test
      - press: start_pb
      - hold: open_pb
      - wait_until: brushes_open
        within: 12s
      - release: open_pb
      - expect: ring_angle < 40.1
        after: 3s ± 0.3s
      - expect: spindle_lock
      - expect: NOT spindle_lock
        within: 1s

  Test mode spins the empty head for 10 s:
    model: {pipe_loaded: false, start_position_m: 3}
    steps:
      - select: test
      - press: start_pb
      - hold: brush_pb
      - wait_until: brush_motor_run
        within: 1s
      - expect: NOT brush_motor_run
        after: 10s ± 0.05s
      - expect: ring_speed < 1.0
        after: 6.8s ± 0.1s
        note: 0.06 kg·m² x 170 rad/s against 1.5 N·m
      - expect: NOT power_enable
        for: 2s

  Test mode does not spin on a pipe:
    model: {start_position_m: 3}
    steps:
      - select: test
      - press: start_pb
      - hold: brush_pb
      - expect: NOT power_enable
        for: 3s
      - expect: {machine.waiting_for: the head to be off the pipe}
