format: 1
title: Choosing the seam, and the two start buttons
scenarios:
  Each press changes the seam, and only that seam's button starts:
    steps:
      - press: start_long_pb
      - expect: {machine.state: idle, seam_long: false}
      - press: select_long
      - expect: seam_long AND NOT relay_2
        for: 2s
      - press: start_long_pb
      - expect: {machine.state: idle, machine.waiting_for: the lever at the screw}
      - do: shift_lever
        with: {to: long}
      - press: start_girth_pb
      - expect: {machine.state: idle, machine.waiting_for: START}
      - press: select_long
      - expect: relay_2 AND NOT seam_long

  Selecting a seam does not start it from a button that is already down:
    model: {lever: long}
    steps:
      - hold: start_long_pb
      - press: select_long
      - expect: seam_long AND NOT machine.running
        for: 1s
      - release: start_long_pb
      - press: start_long_pb
      - expect: machine.running

  Closing the guard does not start a button that is already down:
    always: [NOT machine.running]
    steps:
      - set: {guard_closed: false}
      - hold: start_girth_pb
      - wait: 0.5s
      - set: {guard_closed: true}
      - wait: 1s

  The other button stuck down does not block the selected one:
    steps:
      - fault: {start_long_pb: stuck_on}
      - press: start_girth_pb
      - expect: machine.running

  The seam can't change while it runs or is stopped, and the press is not remembered:
    always: [NOT seam_long]
    steps:
      - press: start_girth_pb
      - press: select_long
      - press: stop_pb
      - hold: select_long
      - press: start_long_pb
      - expect: {machine.state: held}
      - press: reset_pb
      - expect: {machine.state: idle}
        for: 1s

  A button held through lost I/O does not change the seam again:
    steps:
      - hold: select_long
      - expect: seam_long
      - fault: {rack: lost}
      - wait: 1s
      - clear_fault: rack
      - expect: seam_long
        for: 1s

  The seam can change once jogging is stopped:
    steps:
      - select: manual
      - press: start_girth_pb
      - press: select_long
      - expect: NOT seam_long
      - select: auto
      - press: select_long
      - expect: seam_long

  In Remote the setting chooses, and the panel's buttons are dead:
    model: {lever: long}
    steps:
      - set: {long_in_remote: true}
      - expect: NOT seam_long
        for: 0.2s
      - set: {remote: true}
      - expect: seam_long
      - press: select_long
      - press: start_long_pb
      - expect: seam_long AND NOT machine.running
      - command: start
      - set: {long_in_remote: false}
        refused: during a cycle
      - expect: motor_enable AND NOT motor_dir_cw
        within: 2s

  A new cycle in Remote is refused while a stopped seam keeps the other choice:
    steps:
      - set: {long_in_remote: true}
      - press: start_girth_pb
      - set: {remote: true}
      - command: set_mode test
      - command: start
        refused: the seam chosen for Remote

  Turning the key does not change a seam that has begun:
    model: {lever: long}
    steps:
      - press: select_long
      - press: start_long_pb
      - wait: 3s
      - set: {remote: true}
      - wait: 0.1s
      - command: start
      - expect: seam_long AND motor_enable
        within: 2s
      - command: reset
      - expect: NOT seam_long
