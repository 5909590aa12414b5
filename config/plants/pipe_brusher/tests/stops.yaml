format: 1
title: Stopping, and going on
always:
  - NOT (brush_open_cmd AND NOT power_isolated)
scenarios:
  After STOP while brushing, START spins up before it feeds, and leaves no gap:
    steps:
      - press: start_pb
      - wait_until: pin_body_done > 50.0
        within: 80s
      - press: stop_pb
      - expect: NOT (power_enable OR brush_motor_run OR feed_fwd OR spindle_lock)
        for: 10s
      - expect: {machine.state: held, machine.step: feeding}
      - press: start_pb
      - expect: brush_motor_run AND NOT feed_fwd
      - wait_until: zone = 4
        within: 30s
      - expect: {model.pin_body_clean_pct: 100}

  After STOP on a shoulder, START opens the brushes again before it travels:
    always: [NOT (feed_fwd AND zone = 2 AND NOT (brushes_open OR cycle.feeding.X))]
    steps:
      - press: start_pb
      - wait_until: zone = 2 AND carriage_position > 0.57
        within: 50s
      - press: stop_pb
      - wait: 3s
      - expect: {machine.step: travelling, spindle_lock: false, diameter: [5.2, 6.3]}
        note: The springs have shut the brushes on the taper
      - press: start_pb
      - expect: {machine.waiting_for: the brushes to open, feed_fwd: false}
      - expect: {machine.step: feeding, diameter: 5 ± 0.01}
        within: 8s

  After an emergency stop on a shoulder, RESET moves nothing and START begins again:
    steps:
      - press: start_pb
      - wait_until: zone = 2 AND carriage_position > 0.57
        within: 50s
      - set: {estop_ok: false}
      - expect: alarms.emergency_stop AND NOT (feed_fwd OR brush_open_cmd OR spindle_lock)
      - wait: 3s
      - set: {estop_ok: true}
      - press: start_pb
      - expect: {machine.state: emergency_stopped}
      - press: reset_pb
      - expect: NOT (spindle_lock OR feed_rev OR feed_fwd)
        for: 10s
      - press: start_pb
      - expect: feed_rev AND brushes_open
        within: 3s
      - expect: {machine.step: feeding, zone: 1}
        within: 10s

  RESET while brushing waits for the ring, and takes the head home:
    steps:
      - press: start_pb
      - wait_until: pin_joint_done > 50.0
        within: 30s
      - mark: reset
      - press: reset_pb
      - expect: {machine.state: resetting, power_enable: false}
      - expect: spindle_lock
        after: 8s ± 0.1s
        since: reset
      - expect: feed_rev AND brushes_open
        within: 2s
      - expect: {machine.state: idle, carriage_home: true}
        within: 5s

  A speed sensor that dies during the longest coast does not let the lock in:
    steps:
      - select: test
      - press: start_pb
      - hold: brush_pb
      - wait: 3s
      - release: brush_pb
      - hold: open_pb
      - wait: 0.1s
      - fault: {speed_sensor: dead}
      - wait: 6s
      - expect: {ring_speed: 0, model.ring_rpm: [100, 250], spindle_lock: false}
      - wait_until: spindle_lock
        within: 3s
      - expect: {model.ring_rpm: 0}

  Opening the guard drops everything at once, and needs RESET and START:
    model: {start_position_m: 0.3}
    steps:
      - press: start_pb
      - wait_until: cycle.feeding.X
        within: 20s
      - set: {guard_closed: false}
      - expect: alarms.guard_open AND NOT (power_enable OR brush_motor_run OR feed_fwd)
      - press: reset_pb
      - expect: {machine.state: faulted, horn: true}
      - set: {guard_closed: true}
      - press: start_pb
      - expect: {machine.state: faulted}
      - press: reset_pb
      - expect: {machine.state: idle, horn: false}
      - press: start_pb
      - expect: NOT spindle_lock
        for: 6s
      - wait_until: cycle.feeding.X
        within: 10s

  An unclamped pipe holds the cycle:
    steps:
      - press: start_pb
      - wait_until: cycle.feeding.X
        within: 20s
      - fault: {pipe_present: stuck_off}
      - expect: {alarms.pipe_missing: true, machine.state: held, brush_motor_run: false}
      - wait: 3s
      - clear_fault: pipe_present
      - press: start_pb
      - expect: feed_fwd
        within: 2s

  Lost I/O raises one alarm, and nothing moves when it returns:
    always:
      - NOT (alarms.guard_open OR alarms.pipe_missing OR alarms.key_left_in OR alarms.contactor_welded)
      - NOT (alarms.position_sensor OR alarms.angle_sensor OR alarms.drive_sensor OR alarms.brush_stroke)
      - NOT (alarms.feed_runaway OR alarms.lock_stuck OR alarms.no_power)
    steps:
      - press: start_pb
      - wait_until: carriage_position > 0.15
        within: 15s
      - fault: {rack: lost}
      - expect: alarms.io_lost
      - wait: 10s
      - clear_fault: rack
      - wait: 1s
      - press: reset_pb
      - expect: NOT (spindle_lock OR feed_fwd OR feed_rev OR machine.faulted)
        for: 10s
