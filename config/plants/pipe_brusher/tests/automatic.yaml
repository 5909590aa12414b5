format: 1
title: Automatic mode
always:
  - NOT (brush_open_cmd AND NOT power_isolated)
  - NOT machine.faulted
scenarios:
  A zone takes the steps in order:
    steps:
      - press: start_pb
      - expect: {machine.step: proving, machine.waiting_for: the ring to be proven at rest, lamp_running: true}
      - wait_until: spindle_lock AND NOT brush_open_cmd
        within: 8s
      - expect: lock_engaged AND brush_open_cmd AND NOT feed_fwd
        within: 0.5s
      - expect: brushes_open AND feed_fwd
        after: 3s ± 0.3s
      - expect: {feed_speed_cmd: 150}
      - wait_until: NOT brush_open_cmd
        within: 4s
      - expect: spindle_lock AND NOT feed_fwd
      - wait_until: NOT spindle_lock
        within: 2s
      - expect: {diameter: 6.5 ± 0.01, key_removed: true, power_enable: false}
      - wait_until: brush_motor_run
        within: 1s
      - expect: feed_fwd AND ring_speed > 1460.0
        after: 0.6s ± 0.15s
      - expect: {feed_speed_cmd: 20}
      - expect: power_enable AND NOT (brush_motor_run OR feed_fwd)
        after: 14.5s ± 0.3s
        note: The head's middle covers the joint's 0.3 m less 5 mm at each end, at 20 mm/s
      - expect: {machine.step: coasting, power_enable: false, pin_joint_done: 100, zone: 2}
        within: 0.3s

  Four zones come clean, and the next pipe follows:
    steps:
      - press: start_pb
      - wait_until: lamp_done
        within: 6min
      - expect:
          machine.state: done
          carriage_home: true
          lamp_running: false
          alarms.low_brush_power: false
          model.pin_joint_most_soil_pct: [0, 5]
          model.pin_body_most_soil_pct: [0, 5]
          model.box_body_most_soil_pct: [0, 5]
          model.box_joint_most_soil_pct: [0, 5]
          model.mid_spot_mean_soil_pct: 100
      - do: unload_pipe
      - do: load_pipe
      - press: start_pb
      - expect: {machine.state: running, lamp_done: false, zone: 1, box_joint_done: 0}

  The longest pipe, with a mid-pipe spot:
    model: {pipe_m: 10.5, body_in: 5.5, joint_in: 7}
    steps:
      - recipe: range3_5in5
      - set: {pipe_length: 10.5, mid_spot: true, travel_speed: 200}
      - press: start_pb
      - wait_until: lamp_done
        within: 6min
      - expect: {mid_spot_done: 100, model.mid_spot_clean_pct: 100, model.box_joint_clean_pct: 100}

  Too fast a feed leaves a thin pipe dirty:
    model: {body_in: 3.5, joint_in: 4.75}
    steps:
      - recipe: range2_3in5
      - set: {feed_speed: 40}
      - press: start_pb
      - wait_until: zone = 4
        within: 80s
      - expect: {model.pin_body_clean_pct: [0, 5], model.pin_body_mean_soil_pct: 11.6 ± 1}
        note: 0.006 x 38.2 N x 7.54 m/s for 1.25 s leaves exp(-2.16)

  The pipe's size is fixed during a cycle, and the speeds are not:
    steps:
      - press: start_pb
      - recipe: range1_5in
        refused: during a cycle
      - set: {mid_spot: true}
        refused: during a cycle
      - set: {travel_speed: 60}
      - expect: {feed_fwd: true, feed_speed_cmd: 60}
        within: 12s

  A cycle needs a pipe, a shut guard and a joint that is wider than the body:
    model: {pipe_loaded: false}
    always: [NOT machine.running]
    steps:
      - press: start_pb
      - expect: {machine.waiting_for: a pipe in the clamps}
      - do: load_pipe
      - set: {guard_closed: false}
      - press: start_pb
      - expect: {machine.waiting_for: the guard shut}
      - set: {guard_closed: true, body_diameter: 6.5}
      - press: start_pb
      - expect: {machine.waiting_for: a joint diameter at least 0.5 in over the body's}
