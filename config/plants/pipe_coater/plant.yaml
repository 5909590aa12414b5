# An air motor draws a spray head through a pipe by its cable, at a steady 3 m/min.
format: 1
name: pipe_coater
title: Pipe coater
scan: 10ms
programs: [sensing, cycle, actuators, display]

devices:
  rack:
    modbus_tcp: 127.0.0.1:5020
    timeout: 200ms
    watchdog: {time: 500ms, register: 0}

tags:
  # The panel
  sel_auto:   {input: rack.discrete.0, label: Selector at automatic}
  sel_manual: {input: rack.discrete.1, label: Selector at manual}
  sel_test:   {input: rack.discrete.2, label: Selector at test}
  remote:     {input: rack.discrete.3, label: Key switch at Remote}
  start_pb:   {input: rack.discrete.4, label: START}
  stop_pb:    {input: rack.discrete.5, label: STOP released}
  reset_pb:   {input: rack.discrete.6, label: RESET}
  estop_ok:   {input: rack.discrete.7, on_loss: false, label: Emergency stop released}
  jog_pb:     {input: rack.discrete.8, operator: hold, label: JOG}
  pull_pb:    {input: rack.discrete.9, operator: hold, label: TEST PULL}
  faster_pb:  {input: rack.discrete.10, operator: hold, label: FASTER}
  slower_pb:  {input: rack.discrete.11, operator: hold, label: SLOWER}

  # Sensors. The analogue ones give 4 to 20 mA, so that a broken wire is not a reading of zero.
  guard_closed:       {input: rack.discrete.12, label: Roller guard shut}
  operator_present:   {input: rack.discrete.13, label: Operator at the machine}
  air_isolator_open:  {input: rack.discrete.14, label: Ball valve open}
  supply_pressure_ok: {input: rack.discrete.15, label: Air supply healthy}
  head_at_end:        {input: rack.discrete.16, label: Head at the pipe's mouth}
  air_pressure:   {input: rack.input.0, raw: [4000, 20000], range: [0, 10], unit: bar, deadband: 0.02, label: Air pressure}
  roller_speed:   {input: rack.input.1, raw: [4000, 20000], range: [0, 50], unit: rpm, label: Roller speed}
  cable_speed:    {input: rack.input.2, raw: [4000, 20000], range: [0, 5], unit: m/min, label: Feed}
  cable_position: {input: rack.input.3, raw: [4000, 20000], range: [0, 13], unit: m, deadband: 0.01, label: Cable pulled}
  cable_tension:  {input: rack.input.4, raw: [4000, 20000], range: [0, 150], unit: N, deadband: 0.3, label: Tension}
  pinch_force:    {input: rack.input.5, raw: [4000, 20000], range: [0, 150], unit: N, deadband: 0.3, label: Pinch}
  paint_flow:     {input: rack.input.6, raw: [4000, 20000], range: [0, 12], unit: L/min, deadband: 0.05, label: Paint flow}

  # Actuators. Only the two valves start and stop anything: the three set values survive every stop.
  run_valve:    {output: rack.coil.0, safe: false, label: Air to the motor}
  spray_enable: {output: rack.coil.1, safe: false, label: Paint to the head}
  pressure_setpoint: {output: rack.holding.1, raw: [50, 800], range: [0.5, 8], unit: bar, safe: hold, run_on: true, label: Regulator}
  throttle_cmd:      {output: rack.holding.2, raw: [0, 1000], range: [0, 100], unit: "%", deadband: 0.1, safe: hold, run_on: true, label: Throttle}
  paint_setpoint:    {output: rack.holding.3, raw: [0, 1200], range: [0, 12], unit: L/min, safe: hold, run_on: true, label: Paint pump}

  # Lamps and horn
  lamp_running: {output: rack.coil.2, indicator: true, label: RUNNING}
  lamp_stopped: {output: rack.coil.3, indicator: true, label: STOPPED}
  lamp_done:    {output: rack.coil.4, indicator: true, label: DONE}
  horn:         {output: rack.coil.5, indicator: true, label: HORN}

  # Settings
  pipe_length:      {setting: 12.0, range: [1, 12], unit: m, label: Pipe length}
  pipe_bore:        {setting: 500.0, range: [90, 950], unit: mm, label: Pipe bore}
  nominal_flow:     {setting: 9.5, range: [1, 12], unit: L/min, label: Nominal paint flow}
  working_pressure: {setting: 5.0, range: [3.6, 8], unit: bar, change: any_time, label: Working pressure}
  throttle_preset:  {setting: 91.3, range: [20, 100], unit: "%", label: Throttle preset}

  # Worked out by the program
  throttle_stored: {memory: REAL, range: [0, 100], unit: "%", deadband: 0.1, label: Stored throttle}
  film:            {memory: REAL, range: [0, 200], unit: "%", deadband: 1, label: "Film, of nominal"}
  wet_film:        {memory: REAL, unit: mm, deadband: 0.02, label: Wet film}
  progress:        {memory: REAL, range: [0, 100], unit: "%", deadband: 0.1, label: Share of the pipe pulled}
  painted:         {memory: REAL, range: [0, 100], unit: "%", deadband: 0.1, label: Last place painted}
  off_speed_log:   {memory: STRING, label: Stretches pulled off speed}

recipes:
  long_500:  {label: 12 m of 500 mm bore, values: {pipe_length: 12.0, pipe_bore: 500.0, nominal_flow: 9.5}}
  half_300:  {label: 6 m of 300 mm bore, values: {pipe_length: 6.0, pipe_bore: 300.0, nominal_flow: 5.7}}
  spool_200: {label: 2 m of 200 mm bore, values: {pipe_length: 2.0, pipe_bore: 200.0, nominal_flow: 3.8}}

emergency_stop: estop_ok

machine:
  sequence: cycle
  selector: {auto: sel_auto, manual: sel_manual, test: sel_test}
  remote: remote
  start: start_pb
  stop: NOT stop_pb
  reset: reset_pb
  done: cycle.done.X
  shared_cycle: true
  permissives:
    - {when: guard_closed, label: the roller guard shut}
    - {when: operator_present, label: the operator at the machine}
    - {when: air_isolator_open, label: the ball valve open}
    - {when: supply_pressure_ok, label: a healthy air supply}
    - {when: air_pressure >= 3.5, label: 3.5 bar at the regulator}
    - {when: pinch_force >= 51.3, label: 51.3 N of pinch}
    - {when: NOT head_at_end AND cable_position < pipe_length, label: the head threaded into the next pipe}
  prompts:
    - {when: cycle.testing.X, label: "JOG or TEST PULL to be held, or RESET to end the test"}
    - {when: cycle.dry_pull.X AND NOT pull_pb, label: TEST PULL to be held}
  steps:
    idle: Idle
    ready: Ready
    run_up: Run-up
    coating: Coating
    ending: Last 0.4 m
    testing: Test mode
    dry_pull: Dry pull over 3 m
    storing: Storing the throttle
    done: Done

interlocks:
  attended:
    never: (run_valve OR spray_enable) AND NOT (guard_closed AND operator_present)
    label: air and paint need the guard shut and the operator present
  paint_on_the_move:
    never: spray_enable AND NOT (run_valve AND cable_speed > 2.1)
    label: paint only while pulling at over 2.1 m/min
  dry_test:
    never: spray_enable AND machine.test
    label: no paint in test mode
  stop_at_end:
    never: (run_valve OR spray_enable) AND (head_at_end OR cable_position >= pipe_length)
    label: no air or paint at the end of the pipe

alarms:
  # People
  guard_open:
    when: machine.in_cycle AND NOT guard_closed AND good.guard_closed
    priority: high
    action: trip
    max_shelve: 0s
    label: Roller guard opened
    help: Shut the guard, then press RESET and START. The pull goes on from where the head stands.
  operator_absent:
    when: machine.in_cycle AND NOT operator_present AND good.operator_present
    priority: high
    action: trip
    max_shelve: 0s
    label: Operator left the machine
    help: Every pull must be watched. Come back, then press RESET and START.

  # Feed
  speed_warning:
    when: actuators.speed_watched
    value: cable_speed
    below: 2.55
    above: 3.45
    deadband: 0.03
    delay: 2s
    suppress_while: alarms.speed_trip
    label: Feed over 15 % off
    help: Trim the throttle or the pressure. Afterwards, measure the film in the stretches that were logged.
  speed_trip:
    when: actuators.speed_watched AND (cable_speed < 2.1 OR cable_speed > 3.9)
    delay: 2s
    priority: high
    action: trip
    label: Feed over 30 % off
    help: Check the throttle and the pressure, and press RESET. A test pull finds the right throttle.
  slip:
    when: run_valve AND sensing.slip > 0.1
    delay: 1s
    priority: high
    action: trip
    label: Cable lags the roller
    help: Look for a snagged head, paint on the roller, a slack spring or a dead measuring wheel. Then press RESET.
  creep:
    when: run_valve AND sensing.slip > 0.05
    delay: 5s
    priority: low
    suppress_while: alarms.slip
    label: Cable lags the roller a little
    help: The roller's sleeve is probably worn. Measure it after this pipe, as it should be 30 mm across.
  tugged:
    when: run_valve AND sensing.slip < -0.1
    delay: 1s
    priority: high
    action: trip
    label: Cable outruns the roller
    help: Coil the cable without pulling on it. If nobody pulled, check both speed signals. Then press RESET.
  no_tension:
    when: run_valve AND sensing.turning AND NOT sensing.taut AND NOT cycle.testing.X
    delay: 2s
    priority: high
    action: trip
    label: No tension in the cable
    help: Check the carabiner and the load cell, then press RESET. JOG in test mode takes up slack.
  high_drag:
    when: run_valve
    value: cable_tension
    above: 35
    deadband: 1
    delay: 2s
    label: Head hard to pull
    help: Service the head's wheels and bearings after this pipe, and look for dirt in the bore.
  surging:
    when: sensing.surging
    label: Tension keeps swinging
    help: The head moves in jerks and lays the film in bands. Use a cable with a metal core, and check the film.
  low_pinch:
    when: machine.in_cycle AND pinch_force < 51.3 AND good.pinch_force
    action: hold
    acts_while: NOT machine.running
    label: Pinch below 51.3 N
    help: Tighten the nuts until the spring is 60 mm long. The pull goes on, but can't be restarted like this.

  # Air
  isolator_shut:
    when: machine.in_cycle AND NOT air_isolator_open AND good.air_isolator_open
    action: hold
    label: Ball valve shut
    help: Open it. START carries on.
  weak_air:
    when: machine.in_cycle AND good.air_pressure
      AND (NOT supply_pressure_ok OR air_isolator_open AND air_pressure < 3.5)
    action: hold
    acts_while: NOT machine.running
    label: Air is getting weak
    help: Check the compressor, the hoses and the filter. The pull goes on, but can't be restarted like this.
  low_pressure:
    when: machine.running AND air_isolator_open AND air_pressure < 3.0 AND good.air_pressure
    priority: high
    action: trip
    label: Air pressure below 3 bar
    help: If it comes back once the motor stands, clean the filter. If not, check the supply. Then press RESET.
  no_rotation:
    when: actuators.motor.NO_FEEDBACK
    priority: high
    action: trip
    label: Air on, but no roller speed
    help: Check the run valve, the throttle and the roller's speed sensor, then press RESET.
  runaway:
    when: actuators.motor.STUCK_ON
    priority: critical
    action: trip
    max_shelve: 0s
    drop: [throttle_cmd]
    label: Air off, but the roller still turns
    help: Shut the ball valve now, and free the run valve. If the roller stands, check its speed sensor.

  # Paint
  no_paint:
    when: spray_enable AND NOT sensing.paint_flowing
    delay: 2s
    priority: high
    action: trip
    label: No paint flow
    help: Check the paint supply, the nozzle and the flow meter, then press RESET. The last 0.1 m is bare.
  paint_warning:
    when: spray_enable AND sensing.paint_flowing AND ABS(paint_flow / nominal_flow - 1.0) > 0.15
    delay: 2s
    label: Paint flow over 15 % off
    help: Clean or change the nozzle, and measure the film from here on.
  paint_runs_on:
    when: actuators.paint_stuck
    priority: critical
    action: trip
    max_shelve: 0s
    drop: [paint_setpoint]
    label: Paint off, but it still flows
    help: Shut the paint off by hand now, and free its valve. If nothing flows, check the flow meter.

  # Measurement
  signal_failed:
    when: NOT sensing.signals_good AND good.estop_ok
    priority: high
    action: trip
    label: An analogue signal is off its scale
    help: The screen marks it as bad. Check that transmitter and its wiring, then press RESET.
  wheel_mismatch:
    when: sensing.wheel_mismatch
    priority: high
    action: trip
    label: Cable's speed and length disagree
    help: One of the measuring wheel's two signals has failed. Repair it, then press RESET.
  ended_short:
    when: cycle.done.X AND cycle.ended_early AND head_at_end
    priority: low
    label: End switch came early
    help: The pipe is shorter than the setting, or the switch is stuck. See where the head stands.
  test_failed:
    when: cycle.done.X AND cycle.nothing_stored
    priority: low
    label: Test pull stored nothing
    help: It needs 3 m of pipe, and must end within 2 % of 3 m/min. If the throttle was wide open, raise the pressure.

panel:
  readouts: [cable_speed, cable_position, film, wet_film]
  lamps:
    RUNNING: {green: lamp_running}
    STOPPED: {red: lamp_stopped}
    DONE: {blue: lamp_done}
    HORN: {amber: horn}
  buttons:
    SLOWER: {hold: [slower_pb], modes: [manual]}
    FASTER: {hold: [faster_pb], modes: [manual]}
    JOG: {hold: [jog_pb], modes: [test]}
    TEST PULL: {hold: [pull_pb], modes: [test]}
