format: 1
title: Automatic seams
always: [NOT arc_enable OR gas_valve, NOT alarm_beacon]
scenarios:
  A girth seam on the large vessel:
    always: [relay_2 AND NOT (relay_1 OR relay_3), carriage_home]
    steps:
      - expect: {machine.recipe: large, target_steps: 768}
      - hold: start_girth_pb
      - expect: gas_valve AND NOT arc_enable
      - expect: arc_enable AND NOT motor_enable
        after: 1s ± 0.02s
      - expect: motor_enable AND motor_dir_cw AND arc_current_a > 60.0
        within: 0.1s
      - mark: travel
      - wait: 10s
      - expect: {heat_input_j_mm: 446 ± 2%, machine.waiting_for: the end of the seam}
      - expect: NOT arc_enable
        after: 192s ± 1s
        since: travel
      - expect: {motor_enable: false, seam_steps: 768 ± 1}
      - expect: NOT gas_valve
        after: 5s ± 0.02s
      - expect: {machine.state: done, seam_done: true, seam_incomplete: false}
        within: 0.1s
        for: 3s
        note: The button is still down, and does not repeat the seam
      - expect: {model.gap_mm: 0 ± 0.01, model.vessel_turned_deg: 360.1 ± 1, model.mean_heat_j_mm: 446 ± 2%}

  A longitudinal seam, and the next only from home:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait_until: motor_enable
        within: 2s
      - expect: relay_1 AND relay_3 AND NOT relay_2 AND NOT motor_dir_cw
      - expect: NOT motor_enable
        after: 60s ± 0.5s
      - expect: relay_1 AND relay_3 AND gas_valve
        for: 4.9s
      - expect: seam_done AND seam_long AND NOT (relay_1 OR relay_3)
        within: 0.2s
      - expect: {seam_steps: 3800 ± 1, carriage_pos_mm: 386.1 ± 1, model.mean_heat_j_mm: 443 ± 2%}
      - press: start_long_pb
      - expect: {machine.state: done, machine.waiting_for: {contains: carriage at home}}

  The small vessel with 10 mm of overlap:
    model: {diameter_mm: 320}
    steps:
      - recipe: small
      - expect: {target_steps: 630}
        within: 0.1s
      - set: {overlap_mm: 10}
      - press: start_girth_pb
      - recipe: large
        refused: during a cycle
      - wait_until: seam_done
        within: 120s
      - expect: {model.overlap_mm: [10, 11.6], model.mean_heat_j_mm: 304 ± 2%}
        note: Rounded up to a whole step of 1.6 mm

  A seam longer than the screw is refused:
    steps:
      - set: {seam_length_mm: 700}
        refused: outside the range

  The torch weaves at 2 Hz, and the step lamp flashes at 4 Hz:
    steps:
      - press: start_girth_pb
      - wait_until: weave_angle_deg > 89.0
        within: 2s
      - expect: weave_angle_deg < 1.0
        after: 250ms ± 20ms
      - expect: weave_angle_deg > 89.0
        after: 250ms ± 20ms
      - set: {weave_hz: 1}
      - expect: weave_angle_deg < 1.0
        after: 500ms ± 20ms
      - wait_until: NOT motor_step
        within: 0.2s
      - wait_until: motor_step
        within: 0.2s
      - mark: flash
      - wait: 0.2s
      - expect: motor_step
        after: 250ms ± 20ms
        since: flash

  Each permissive is named while it is missing:
    always: [NOT machine.running]
    steps:
      - set: {guard_closed: false, holddown_closed: false}
      - do: unload_vessel
      - do: shift_lever
        with: {to: long}
      - fault: {gas: empty, wire: empty}
      - press: start_girth_pb
      - expect:
          machine.waiting_for: the lever at the rollers and a vessel on the rollers and the hold-down closed
            and the guard closed and shielding gas and wire on the spool

  The demo's attendant has the next seam ready:
    model: {attendant: true}
    steps:
      - set: {remote: true, long_in_remote: true}
      - recipe: small
      - wait: 0.1s
      - command: start
      - wait_until: seam_done
        within: 50s
      - wait: 0.1s
      - set: {long_in_remote: false}
      - wait: 0.1s
      - command: start
      - wait: 10s
      - expect: {machine.step: welding, carriage_home: true, model.mean_heat_j_mm: 304 ± 2%}
