format: 1
title: Permissives and guards
scenarios:
  START is refused while any permissive is missing:
    always: [NOT run_valve]
    steps:
      - set: {guard_closed: false}
      - press: start_pb
      - expect: {machine.state: idle, machine.waiting_for: the roller guard shut}
      - set: {guard_closed: true, operator_present: false}
      - press: start_pb
      - expect: {machine.state: idle, machine.waiting_for: the operator at the machine}
      - set: {operator_present: true, supply_pressure_ok: false}
      - press: start_pb
      - expect: {machine.state: idle, machine.waiting_for: a healthy air supply}
      - clear_fault: supply_pressure_ok
      - set: {air_pressure: 3.4}
      - press: start_pb
      - expect: {machine.state: idle, machine.waiting_for: 3.5 bar at the regulator}
      - clear_fault: air_pressure
      - do: set_spring
        with: {length_mm: 71}
      - wait: 0.1s
      - press: start_pb
      - expect: {machine.state: idle, machine.waiting_for: 51.3 N of pinch}
      - do: set_spring
      - do: shut_isolator
      - wait: 0.1s
      - press: start_pb
      - expect: {machine.state: idle, machine.waiting_for: {contains: the ball valve open}}

  An open guard drops air and paint in the same scan, until RESET and START:
    steps:
      - press: start_pb
      - wait: 2s
      - expect: run_valve AND spray_enable
      - set: {guard_closed: false}
      - expect: alarms.guard_open AND NOT run_valve AND NOT spray_enable
      - expect: horn
        within: 0.01s
      - set: {guard_closed: true}
      - press: start_pb
      - expect: {machine.state: faulted}
      - press: reset_pb
      - expect: NOT run_valve AND NOT horn
        for: 1s
      - press: start_pb
      - expect: run_valve

  So does an absent operator:
    steps:
      - press: start_pb
      - wait: 2s
      - set: {operator_present: false}
      - expect: alarms.operator_absent AND NOT run_valve AND NOT spray_enable
      - set: {operator_present: true}
      - press: start_pb
      - expect: {machine.state: faulted}
      - press: reset_pb
      - press: start_pb
      - expect: run_valve

  Shutting the ball valve holds the pull, and opening it starts nothing:
    always: [NOT machine.faulted]
    steps:
      - press: start_pb
      - wait: 2s
      - do: shut_isolator
      - expect: {machine.state: held, alarms.isolator_shut: true, alarms.weak_air: false, air_pressure: 0}
        within: 0.05s
      - do: open_isolator
      - expect: NOT run_valve
        for: 3s
      - press: start_pb
      - expect: run_valve

  Lost I/O raises one alarm, and its return starts nothing:
    steps:
      - press: start_pb
      - wait: 5s
      - fault: {rack: lost}
      - wait: 4s
      - expect: {machine.reason: Field I/O lost., alarms.io_lost: true, model.feed_m_min: 0}
      - expect: NOT (alarms.weak_air OR alarms.low_pinch OR alarms.isolator_shut)
      - clear_fault: rack
      - expect: NOT run_valve
        for: 2s
      - press: reset_pb
      - press: start_pb
      - expect: run_valve
