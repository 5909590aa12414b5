format: 1
title: Faults of the lock, the key, the linkage, the sensors and the pipe
scenarios:
  A lock that does not engage:
    always: [NOT brush_open_cmd]
    steps:
      - fault: {lock: jammed}
      - press: start_pb
      - wait_until: spindle_lock
        within: 9s
      - expect: alarms.lock_stuck
        after: 2s ± 0.05s

  A lock that does not release:
    always: [NOT power_enable]
    steps:
      - press: start_pb
      - wait_until: cycle.closing.X
        within: 15s
      - fault: {lock: jammed}
      - expect: alarms.lock_stuck
        within: 4s

  A lock switch that dies does not let the grinder start against the pin:
    steps:
      - press: start_pb
      - wait_until: cycle.closing.X
        within: 15s
      - fault: {lock_engaged: stuck_off}
      - expect: alarms.lock_stuck
        within: 40s

  A key that is left in:
    always: [NOT power_enable]
    steps:
      - press: start_pb
      - wait_until: brush_open_cmd
        within: 9s
      - fault: {key: left_in}
      - wait_until: NOT brush_open_cmd
        within: 7s
      - expect: alarms.key_left_in
        after: 2s ± 0.05s

  A linkage that jams shut:
    always: [NOT feed_fwd]
    steps:
      - fault: {linkage: jammed}
      - press: start_pb
      - wait_until: brush_open_cmd
        within: 9s
      - expect: alarms.brush_stroke
        after: 5s ± 0.05s

  A linkage that jams open:
    always: [NOT power_enable]
    steps:
      - press: start_pb
      - wait_until: brushes_open
        within: 12s
      - fault: {linkage: jammed}
      - wait_until: NOT brush_open_cmd
        within: 4s
      - expect: alarms.brush_stroke
        after: 5s ± 0.05s

  A welded contactor keeps the brushes shut:
    steps:
      - press: start_pb
      - wait_until: power_enable
        within: 16s
      - wait: 1s
      - fault: {contactor: welded}
      - expect: alarms.contactor_welded
        within: 17s
      - press: reset_pb
      - expect: machine.faulted AND NOT spindle_lock
        for: 10s

  A contactor that does not close:
    always: [NOT brush_motor_run]
    steps:
      - fault: {power_enable: stuck_off}
      - press: start_pb
      - expect: alarms.no_power
        within: 17s

  An open switch that is stuck on does not let the carriage go:
    always: [NOT (feed_fwd OR alarms.brush_stroke)]
    steps:
      - press: start_pb
      - wait_until: brush_open_cmd
        within: 9s
      - fault: {brushes_open: stuck_on}
      - expect: alarms.angle_sensor
        after: 1s ± 0.05s
      - wait: 6s

  A position reading that falls to zero stops the carriage:
    always: [NOT (alarms.feed_runaway OR alarms.feed_stalled)]
    steps:
      - press: start_pb
      - wait_until: carriage_position > 0.15
        within: 15s
      - fault: {carriage_position: stuck_off}
      - expect: alarms.position_sensor AND NOT feed_fwd
      - wait: 3s

  A dead home switch is caught before the hard stop:
    model: {start_position_m: 0.5}
    steps:
      - fault: {carriage_home: stuck_off}
      - press: reset_pb
      - expect: alarms.position_sensor AND NOT feed_rev
        within: 20s
      - wait: 1s

  An oversize joint is refused, and RESET twice takes the head home:
    always: [NOT power_enable]
    steps:
      - fault: {pipe: oversize_joint}
      - press: start_pb
      - expect: alarms.diameter_refused
        within: 16s
      - wait: 1s
      - press: reset_pb
      - expect: {machine.state: idle, carriage_home: false}
      - press: reset_pb
      - expect: carriage_home
        within: 5s

  A pipe of another size is not brushed:
    always: [NOT power_enable]
    steps:
      - recipe: range2_3in5
      - press: start_pb
      - expect: alarms.wrong_diameter
        within: 16s

  A pipe that is shorter than set stops the head at the foot of the shoulder:
    model: {pipe_m: 8.5}
    steps:
      - set: {feed_speed: 40}
      - press: start_pb
      - wait_until: alarms.wrong_diameter
        within: 3min
      - expect: {zone: 4, model.carriage_m: [8.39, 8.405], brush_motor_run: false}
        note: The taper begins at 0.25 + 8.5 - 0.3 - 0.06 m
