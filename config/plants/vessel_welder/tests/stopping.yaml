format: 1
title: STOP, RESET and the emergency stop
always: [NOT arc_enable OR gas_valve]
scenarios:
  STOP finishes the post-flow, and START completes the seam with no gap:
    model: {lever: long, shell_mm: 100}
    steps:
      - set: {seam_length_mm: 100}
      - press: select_long
      - press: start_long_pb
      - wait: 6s
      - hold: stop_pb
      - expect: gas_valve AND seam_incomplete AND NOT (arc_enable OR motor_enable) AND weave_angle_deg = 0.0
      - expect: NOT gas_valve
        after: 5s ± 0.02s
      - release: stop_pb
      - expect: {machine.state: held, model.gap_mm: 67 ± 1}
        note: It travelled for 5.1 s at 6.43 mm/s
      - mark: again
      - press: start_long_pb
      - expect: {machine.step: pre_flow, seam_incomplete: false}
      - expect: arc_enable AND NOT motor_enable
        after: 1s ± 0.03s
        since: again
      - wait_until: seam_done
        within: 20s
      - expect: {motor_steps: 984 ± 1, model.gap_mm: 0 ± 0.01, model.overlap_mm: 0 ± 0.01, model.unfused_mm: 0}

  STOP in the pre-flow shuts the gas, and the whole pre-flow is repeated:
    steps:
      - press: start_girth_pb
      - wait: 0.6s
      - press: stop_pb
      - expect: NOT (gas_valve OR seam_incomplete)
      - hold: start_girth_pb
      - expect: arc_enable
        after: 1s ± 0.03s

  STOP while striking goes back to the pre-flow:
    steps:
      - fault: {source: no_ignition}
      - press: start_girth_pb
      - wait: 2s
      - press: stop_pb
      - clear_fault: source
      - hold: start_girth_pb
      - expect: arc_enable
        after: 1s ± 0.03s

  STOP or an opened guard in the post-flow leaves a complete seam:
    model: {lever: long}
    steps:
      - set: {seam_length_mm: 20}
      - press: select_long
      - press: start_long_pb
      - wait_until: cycle.post_flow.X
        within: 5s
      - mark: arc_off
      - set: {guard_closed: false}
      - wait: 1s
      - press: stop_pb
      - expect: NOT gas_valve
        after: 5s ± 0.02s
        since: arc_off
      - expect: NOT (seam_incomplete OR alarm_beacon)
      - press: start_long_pb
      - expect: seam_done AND NOT gas_valve

  A stopped seam waits for its set-up, and then for START:
    steps:
      - press: start_girth_pb
      - wait: 3s
      - press: stop_pb
      - set: {guard_closed: false}
      - press: start_girth_pb
      - expect: {machine.state: held, alarms.set_up_disturbed: true, alarm_beacon: true}
      - set: {guard_closed: true}
      - expect: {machine.state: held, alarms.set_up_disturbed: false}
        for: 1s
      - press: start_girth_pb
      - expect: motor_enable
        within: 2s

  A carriage moved under a stopped seam trips before the arc:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait: 4s
      - press: stop_pb
      - do: wind_carriage_home
      - press: start_long_pb
      - expect: alarms.travel_behind AND NOT arc_enable

  RESET abandons the seam, finishes the post-flow and leaves the mark:
    steps:
      - press: start_girth_pb
      - wait: 3s
      - hold: reset_pb
      - expect: {machine.state: idle, arc_enable: false, motor_enable: false}
      - expect: NOT gas_valve
        after: 5s ± 0.02s
      - expect: seam_incomplete
      - press: start_girth_pb
      - expect: {seam_incomplete: false, seam_steps: 0}

  The emergency stop cuts the gas too, and a quick RESET does not bring it back:
    steps:
      - press: start_girth_pb
      - wait: 3s
      - set: {estop_ok: false}
      - expect: NOT (gas_valve OR arc_enable OR motor_enable) AND weave_angle_deg = 0.0
      - expect: alarms.emergency_stop AND alarm_beacon AND seam_incomplete
      - set: {estop_ok: true}
      - press: start_girth_pb
      - expect: {machine.state: emergency_stopped}
      - press: reset_pb
      - expect: {machine.state: idle, gas_valve: false, model.vessel_turned_deg: 4 ± 0.1}
        for: 5s
        note: It keeps the 13.6 mm that it had travelled
      - press: start_girth_pb
      - expect: motor_enable
        within: 2s

  The emergency stop ends the post-flow of a stopped seam:
    steps:
      - press: start_girth_pb
      - wait: 3s
      - press: stop_pb
      - expect: gas_valve
      - command: emergency_stop
      - expect: NOT gas_valve
        for: 5s
