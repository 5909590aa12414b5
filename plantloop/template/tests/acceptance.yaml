# `plantloop test` runs each scenario on a new machine, in virtual time.
format: 1
title: Acceptance
always: [model.spilled_l = 0.0]
scenarios:
  A batch is filled, mixed and drained:
    steps:
      - press: pb_start
      - expect: stirrer
        after: 12s ± 0.5s   # 60 L at 5 L/s
      - expect: drain_valve
        after: 10.4s ± 0.2s   # the stirrer's run-up, and the mixing time
      - wait_until: {machine.state: done}
        within: 10s
      - expect: {model.made_l: 60 ± 1}

  The recipe can change only between batches:
    steps:
      - recipe: small
      - press: pb_start
      - recipe: standard
        refused: during a cycle
      - wait_until: {machine.state: done}
        within: 30s
      - expect: {model.made_l: 40 ± 1}

  After an emergency stop nothing moves until RESET and START:
    steps:
      - press: pb_start
      - set: {estop_ok: false}
      - expect: NOT fill_valve
      - set: {estop_ok: true}
      - press: pb_start
      - press: pb_reset
      - expect: NOT fill_valve
        for: 5s
      - press: pb_start
      - expect: fill_valve

  In test mode the stirrer turns while RUN is held:
    steps:
      - select: test
      - press: pb_start
      - hold: pb_run
      - expect: stirrer AND NOT fill_valve
      - release: pb_run
      - expect: NOT stirrer

  A jammed stirrer trips the machine:
    steps:
      - fault: {motor: seized}
      - press: pb_start
      - wait_until: stirrer
        within: 15s
      - expect: {alarms.stirrer_failed: true, stirrer: false, machine.state: faulted}
        after: 2s ± 0.1s

  A broken level sensor holds the cycle, and lost I/O faults it:
    steps:
      - press: pb_start
      - fault: {level: out_of_range}
      - expect: {alarms.level_sensor: true, fill_valve: false, machine.state: held}
      - fault: {rack: lost}
      - expect: {alarms.io_lost: true, machine.state: faulted}
