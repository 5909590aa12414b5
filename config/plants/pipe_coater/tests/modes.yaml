format: 1
title: Automatic, manual and test
always:
  - NOT spray_enable OR run_valve AND cable_speed > 2.1 AND NOT machine.test
  - lamp_running = run_valve AND lamp_stopped <> run_valve
scenarios:
  A 12 m pipe is coated evenly, with a warning 0.4 m before its end:
    always: [NOT machine.faulted AND NOT alarms.speed_warning]
    steps:
      - expect: NOT run_valve
        for: 2s
      - mark: start
      - press: start_pb
      - expect: {machine.step: run_up, run_valve: true, spray_enable: false, pressure_setpoint: 5}
      - wait_until: cycle.coating.X
        within: 10s
      - expect: {cable_position: 0.4 ± 0.01, cable_speed: 3 ± 1%, film: 100 ± 2, wet_film: 2 ± 0.05}
      - wait_until: horn
        within: 240s
      - expect: {machine.step: ending, cable_position: 11.6 ± 0.01, spray_enable: true}
      - expect: lamp_done AND NOT run_valve AND NOT spray_enable
        after: 240s ± 5s
        since: start
      - expect: {machine.state: done, model.film_least_pct: [80, 120], model.film_most_pct: [80, 120], off_speed_log: none}

  Each pipe needs threading and a fresh START:
    model: {pipe_m: 2, nominal_l_min: 3.8}
    steps:
      - recipe: spool_200
      - hold: start_pb
      - wait_until: lamp_done
        within: 45s
      - expect: {machine.waiting_for: the head threaded into the next pipe, model.film_mean_pct: 100 ± 1}
      - do: load_pipe
      - expect: NOT run_valve
        for: 3s
      - release: start_pb
      - press: start_pb
      - expect: run_valve AND NOT lamp_done

  The demo's attendant threads the next pipe:
    model: {attendant: true}
    steps:
      - set: {pipe_length: 1}
      - press: start_pb
      - wait_until: lamp_done
        within: 25s
      - expect: {cable_position: 0, machine.waiting_for: START}
        within: 4s

  The recipe's length stops the pull if the end switch is dead:
    model: {pipe_m: 2}
    steps:
      - set: {pipe_length: 2}
      - fault: {head_at_end: stuck_off}
      - press: start_pb
      - expect: {machine.state: done, model.head_m: 2 ± 0.01}
        within: 45s

  The end switch stops the pull in a pipe that is shorter than the recipe:
    model: {pipe_m: 1}
    steps:
      - press: start_pb
      - expect: {machine.state: done, model.head_m: 1 ± 0.01, alarms.ended_short: true}
        within: 25s
      - do: load_pipe
      - expect: NOT alarms.ended_short
        within: 0.1s

  A recipe sets the paint pump, and can't change during a pull:
    model: {pipe_m: 6, nominal_l_min: 5.7}
    steps:
      - recipe: half_300
      - set: {pipe_bore: 80}
        refused: outside the range
      - press: start_pb
      - wait: 15s
      - expect: {paint_flow: 5.7 ± 1%, wet_film: 2.02 ± 2%, model.film_mean_pct: 100 ± 1}
        note: 5.7 L/min over 3 m/min of a 300 mm bore
      - recipe: long_500
        refused: during a cycle

  The loop takes over without a bump, and makes up for a change of pressure:
    steps:
      - set: {throttle_preset: 80}
      - press: start_pb
      - expect: {throttle_cmd: 80 ± 0.2}
        for: 1.3s
      - expect: {cable_speed: 3 ± 1%}
        within: 8s
      - set: {working_pressure: 6.3}
      - wait: 8s
      - expect: {cable_speed: 3 ± 1%, throttle_cmd: 83.6 ± 0.5, throttle_stored: 80}
        note: 3 of the 3.59 m/min that 6.3 bar gives

  Regulator and throttle survive STOP and an emergency stop:
    steps:
      - set: {working_pressure: 6.3}
      - press: start_pb
      - wait: 10s
      - press: stop_pb
      - expect: {machine.state: held, run_valve: false, pressure_setpoint: 6.3, throttle_cmd: 83.6 ± 0.5}
        for: 3s
      - press: start_pb
      - wait: 2s
      - expect: {machine.step: coating, cable_speed: 3 ± 1%}
        for: 3s
      - set: {estop_ok: false}
      - expect: alarms.emergency_stop AND NOT run_valve AND NOT spray_enable
      - set: {estop_ok: true}
      - press: start_pb
      - press: reset_pb
      - expect: {machine.state: idle, run_valve: false, pressure_setpoint: 6.3, throttle_cmd: 83.6 ± 0.5}
        for: 3s
      - press: start_pb
      - expect: run_valve

  Manual is open loop, and its trim is kept for the next pipe:
    steps:
      - select: manual
      - press: start_pb
      - hold: slower_pb
      - wait: 4s
      - release: slower_pb
      - wait: 2s
      - expect: {throttle_cmd: 83.3 ± 0.1, cable_speed: 2.74 ± 1%, spray_enable: true}
        for: 3s
        note: 2 % a second, and 3.29 m/min when wide open at 5 bar
      - hold: faster_pb
      - wait: 1s
      - release: faster_pb
      - press: stop_pb
      - press: reset_pb
      - do: load_pipe
      - press: start_pb
      - expect: {throttle_cmd: 85.3 ± 0.1, run_valve: true}
        for: 3s

  A pull held in manual is finished in automatic:
    steps:
      - select: manual
      - set: {throttle_preset: 85}
      - press: start_pb
      - wait: 10s
      - select: auto
      - expect: {machine.state: held, run_valve: false}
      - press: start_pb
      - expect: {machine.step: coating, cable_speed: 3 ± 1%}
        within: 6s

  A dry pull takes 60 s and stores the throttle for automatic:
    steps:
      - set: {working_pressure: 6.3}
      - select: test
      - press: start_pb
      - expect: NOT run_valve
        for: 1s
      - hold: pull_pb
      - expect: {machine.state: done}
        after: 60s ± 1s
      - expect: {throttle_stored: 83.6 ± 0.5, model.paint_used_l: 0, alarms.test_failed: false}
      - do: load_pipe
      - select: auto
      - press: start_pb
      - expect: {throttle_cmd: 83.6 ± 0.5, run_valve: true}
        for: 4s

  A dry pull that can't reach 3 m/min stores nothing:
    steps:
      - set: {working_pressure: 3.6}
      - select: test
      - press: start_pb
      - hold: pull_pb
      - expect: {alarms.test_failed: true, throttle_cmd: 100, throttle_stored: 91.3}
        within: 65s

  A dry pull that runs out of pipe stores nothing:
    steps:
      - set: {pipe_length: 1, working_pressure: 6.3}
      - select: test
      - press: start_pb
      - hold: pull_pb
      - expect: {alarms.test_failed: true, throttle_stored: 91.3}
        within: 25s

  TEST PULL and JOG are hold-to-run, and a jog stops at the end:
    model: {pipe_m: 1}
    steps:
      - set: {pipe_length: 1}
      - select: test
      - press: start_pb
      - hold: pull_pb
      - wait: 2s
      - release: pull_pb
      - expect: {run_valve: false, machine.step: dry_pull, machine.waiting_for: TEST PULL to be held}
      - press: jog_pb
      - expect: {run_valve: false, machine.step: testing}
      - hold: jog_pb
      - expect: run_valve
        for: 10s
      - expect: {machine.state: done, run_valve: false, head_at_end: true}
        within: 10s

  JOG and TEST PULL are dead outside test mode:
    steps:
      - press: start_pb
      - press: stop_pb
      - hold: [jog_pb, pull_pb]
      - expect: NOT run_valve
        for: 1s
