# A batch mixer: fill, stir, drain. Change it into your machine, and run `plantloop check` as you go.
format: 1
name: mixer
title: Batch mixer

# Only `plantloop run` goes to this address. `demo` and `test` use the physics in model.py.
devices:
  rack: {modbus_tcp: "127.0.0.1:5020", watchdog: 500ms}

# A tag is declared once. It becomes a variable of the program, a Modbus point and an OPC UA node.
tags:
  # The panel. An address is device.table.number, counted from 0.
  estop_ok:   {input: rack.discrete.0, label: Emergency stop released}
  remote:     {input: rack.discrete.1, label: Key switch at Remote}
  sel_auto:   {input: rack.discrete.2, label: Selector at automatic}
  sel_manual: {input: rack.discrete.3, label: Selector at manual}
  sel_test:   {input: rack.discrete.4, label: Selector at test}
  pb_start:   {input: rack.discrete.5, label: START}
  pb_stop:    {input: rack.discrete.6, label: STOP}
  pb_reset:   {input: rack.discrete.7, label: RESET}
  pb_run:     {input: rack.discrete.8, operator: hold, label: RUN}

  # Sensors. `raw` scales a 4-20 mA input's counts, and `on_loss` is what the program sees if the wire breaks.
  stirrer_turning: {input: rack.discrete.9, label: Stirrer turns}
  level: {input: rack.input.0, raw: [4000, 20000], range: [0, 100], unit: L, on_loss: 100, deadband: 0.5, label: Level}

  # Actuators take their `safe` value whenever the machine stops. An indicator keeps working.
  fill_valve:   {output: rack.coil.0, safe: false, label: Fill valve}
  stirrer:      {output: rack.coil.1, safe: false, label: Stirrer}
  drain_valve:  {output: rack.coil.2, safe: false, label: Drain valve}
  lamp_running: {output: rack.coil.3, indicator: true, label: RUNNING}

  # An operator may change settings between cycles, within their range.
  batch:    {setting: 60.0, range: [30, 85], unit: L, label: Batch size}
  mix_time: {setting: 10s, range: [2s, 10min], label: Mixing time}

recipes:
  standard: {label: Standard batch, values: {batch: 60, mix_time: 10s}}
  small:    {label: Small batch, values: {batch: 40, mix_time: 5s}}

emergency_stop: estop_ok

# Which tags play which role. Modes, STOP, RESET and the emergency stop come with that.
machine:
  sequence: cycle
  selector: {auto: sel_auto, manual: sel_manual, test: sel_test}
  remote: remote
  start: pb_start
  stop: pb_stop
  reset: pb_reset
  done: cycle.finished.X
  prompts:
    - {when: NOT machine.auto AND NOT pb_run, label: RUN to be held}
  steps: {ready: Ready, filling: Filling, mixing: Mixing, draining: Draining, finished: Finished, testing: Test mode}

programs: [cycle, outputs]

# The program must keep these. If it does not, the runtime stops the machine in that scan.
interlocks:
  no_overflow: {never: fill_valve AND level > 95.0, label: no filling above 95 L}
  one_valve: {never: fill_valve AND drain_valve, label: one valve at a time}

# `hold` pauses the cycle, and `trip` also needs RESET.
alarms:
  level_sensor:
    when: NOT good.level AND NOT alarms.io_lost
    action: hold
    label: Level sensor broken
    help: Check the transmitter and its wiring. START carries on.
  stirrer_failed:
    when: outputs.drive.FAULT
    acts_while: machine.running
    priority: high
    action: trip
    label: Stirrer does not turn
    help: Isolate the motor and look for a jam. Then press RESET.
