# Grit blasting: a bucket elevator keeps a hopper filled above a blast wheel and a suction gun.
format: 1
name: sandblaster
title: Sandblaster
scan: 10ms
programs: [sensing, cycle, air, fill, blasting, lamps]

devices:
  rack:
    modbus_tcp: 127.0.0.1:5020
    timeout: 200ms
    watchdog: {time: 500ms, register: 0}

tags:
  # The panel
  sel_auto:      {input: rack.discrete.0, label: Selector at automatic}
  sel_manual:    {input: rack.discrete.1, label: Selector at manual}
  sel_test:      {input: rack.discrete.2, label: Selector at test}
  remote:        {input: rack.discrete.3, label: Key switch at Remote}
  system_on:     {input: rack.discrete.4, label: Main switch on}
  stop_pb:       {input: rack.discrete.5, label: STOP}
  reset_pb:      {input: rack.discrete.6, label: RESET}
  estop_ok:      {input: rack.discrete.7, on_loss: false, label: Emergency stop released}
  elevator_pb:   {input: rack.discrete.8, operator: hold, label: BELT}
  gate_pb:       {input: rack.discrete.9, operator: hold, label: GATE}
  wheel_pb:      {input: rack.discrete.10, operator: hold, label: WHEEL}
  fan_pb:        {input: rack.discrete.11, operator: hold, label: FAN}
  compressor_pb: {input: rack.discrete.12, operator: hold, label: AIR}
  sieve_pb:      {input: rack.discrete.13, operator: hold, label: SIEVE}

  # Worked by hand
  door_closed:        {input: rack.discrete.14, label: Cabinet door closed}
  cabinet_slide_open: {input: rack.discrete.15, label: Slide to the cabinet open}
  gun_slide_open:     {input: rack.discrete.16, label: Slide to the gun open}
  gun_trigger:        {input: rack.discrete.17, label: Gun trigger pulled}
  grit_use:           {input: rack.input.5, label: Use that the grit is on}

  # Sensors
  level_low_covered:  {input: rack.discrete.18, on_loss: true, label: Low paddle covered}
  level_high_covered: {input: rack.discrete.19, on_loss: true, label: High paddle covered}
  gate_is_open:       {input: rack.discrete.20, label: Gate open}
  gate_is_closed:     {input: rack.discrete.21, label: Gate closed}
  feed_low:           {input: rack.discrete.22, label: Feed hopper nearly empty}
  elevator_overload:  {input: rack.discrete.23, label: Elevator overload relay tripped}
  wheel_overload:     {input: rack.discrete.24, label: Wheel overload relay tripped}
  fan_overload:       {input: rack.discrete.25, label: Fan overload relay tripped}
  elevator_speed_rpm: {input: rack.input.0, raw: [0, 1500], range: [0, 150], unit: rpm, deadband: 0.5, label: Elevator}
  air_pressure_bar:   {input: rack.input.1, raw: [0, 1200], range: [0, 12], unit: bar, deadband: 0.05, label: Air}
  cyclone_dp_pa:      {input: rack.input.2, raw: [0, 4000], range: [0, 4000], unit: Pa, deadband: 5, label: Cyclone drop}
  upper_mass_kg:      {input: rack.input.3, raw: [0, 2500], range: [0, 250], unit: kg, deadband: 0.5, label: Upper hopper}
  feed_mass_kg:       {input: rack.input.4, raw: [0, 4000], range: [0, 400], unit: kg, deadband: 0.5, label: Feed hopper}

  # Actuators
  elevator_run:   {output: rack.coil.0, safe: false, label: Elevator motor}
  gate_open_cmd:  {output: rack.coil.1, safe: false, label: Gate valve}
  wheel_run:      {output: rack.coil.2, safe: false, label: Blast wheel}
  fan_run:        {output: rack.coil.3, safe: false, run_on: true, label: Extractor fan}
  compressor_run: {output: rack.coil.4, safe: false, label: Compressor}
  sieve_run:      {output: rack.coil.5, safe: false, label: Sieve}
  gun_air_cmd:    {output: rack.coil.6, safe: false, label: Air valve of the gun}
  alarm_beacon:   {output: rack.coil.7, indicator: true, label: Alarm beacon}

  # Settings
  fill_time_limit: {setting: 45s, range: [20s, 90s], label: Longest fill}
  fan_run_on:      {setting: 30s, range: [10s, 5min], change: any_time, label: Fan run-on after blasting}
  air_cut_in:      {setting: 6.2, range: [5.8, 8.0], unit: bar, label: Compressor starts at}
  air_cut_out:     {setting: 8.0, range: [6.5, 9.0], unit: bar, label: Compressor stops at}
  grit_density:    {setting: 3600.0, range: [1000, 4000], unit: kg/m³, change: any_time, label: Grit density for the level display}
  test_time_limit: {setting: 60s, range: [10s, 60s], label: Longest empty run}

  # Worked out by the program
  upper_level:    {memory: REAL, range: [0, 100], unit: "%", deadband: 0.2, label: Upper hopper level}
  feed_level:     {memory: REAL, range: [0, 100], unit: "%", deadband: 0.2, label: Feed hopper level}
  fill_tripped:   {memory: BOOL, label: Fill tripped}
  extraction_ok:  {memory: BOOL, label: Extraction proven}

recipes:
  design: {label: Design density, values: {grit_density: 3600}}
  bulk:   {label: Bulk density, values: {grit_density: 1535}}

emergency_stop: estop_ok

machine:
  sequence: cycle
  selector: {auto: sel_auto, manual: sel_manual, test: sel_test}
  remote: remote
  # Only the switch's move to on starts. Off is not a STOP, which would refuse RESET: the chart ends the cycle.
  start: system_on
  stop: stop_pb
  reset: reset_pb
  done: cycle.finished.X
  permissives:
    - {when: machine.remote OR NOT sensing.was_on, label: the main switch to be turned off and on again}
    - {when: air_cut_out - air_cut_in >= 0.49, label: the compressor's two pressures to be set 0.5 bar apart}
  prompts:
    - {when: fill_tripped, label: "the fill's fault to be put right, then RESET"}
    - {when: blasting.wheel_asked AND NOT door_closed, label: the cabinet door to be closed}
    - {when: blasting.asked AND blasting.fan_tripped, label: "the extractor's fault to be put right, then RESET"}
    - {when: blasting.wheel_asked AND blasting.wheel_tripped, label: "the wheel's overload to be put right, then RESET"}
    - {when: blasting.wheel_barred AND machine.auto, label: the cabinet slide to be shut and opened again}
    - {when: blasting.wheel_barred, label: WHEEL to be let go and held again}
    - {when: blasting.asked AND NOT extraction_ok, label: the extraction to build up}
    - {when: gun_slide_open AND gun_trigger AND blasting.gun_barred, label: the trigger to be let go and pulled again}
    - {when: NOT machine.auto AND elevator_pb AND sensing.high, label: room in the upper hopper}
    - {when: machine.manual AND (elevator_pb OR wheel_pb OR fan_pb OR compressor_pb OR sieve_pb), label: the button to be let go}
    - {when: machine.manual, label: a button to be held}
    - {when: machine.test AND NOT elevator_pb, label: "BELT to be held, or RESET to end the test"}
  steps:
    ready: Ready
    charging: Waiting for air
    stocked: Hopper stocked
    filling: Filling
    tripped: Fill tripped
    by_hand: Manual mode
    testing: Empty run
    finished: Switched off

interlocks:
  gate_needs_elevator:
    never: gate_open_cmd AND NOT elevator_run
    label: the gate opens only with the elevator running
  stop_at_high_level:
    never: elevator_run AND sensing.high
    label: no elevator at the high level
  shut_gate_in_test:
    never: gate_open_cmd AND machine.test
    label: the gate stays shut in test mode
  door:
    never: wheel_run AND NOT door_closed
    label: the wheel runs only behind a closed door
  extraction:
    never: (wheel_run OR gun_air_cmd) AND NOT (fan_run AND cyclone_dp_pa > 865.0)
    label: no blasting without extraction
  gun_pressure:
    never: gun_air_cmd AND air_pressure_bar < 5.5
    label: the gun needs 5.5 bar

# No alarm has an action, because that would stop the fill and the blasting together. The programs `fill`,
# `blasting` and `air` each stop their own drives, and latch their trips until RESET.
alarms:
  # These end the fill.
  fill_timeout:
    when: fill.timed_out
    priority: high
    first_out: fill
    label: Fill did not reach the high level in time
    help: Look for an empty or bridged feed hopper. If the upper hopper has overflowed, repair the high paddle.
      Then press RESET.
  level_conflict:
    when: fill.paddles_conflict
    priority: high
    first_out: fill
    label: High paddle covered, but low paddle free
    help: The high one is stuck or the low one has lost its vane. Repair it, then press RESET.
  gate_position:
    when: fill.gate.FAULT
    priority: high
    first_out: fill
    label: Gate not in position
    help: Look for grit in its guides, and check its valve and end switches. Then press RESET.
  elevator_slow:
    when: fill.elevator.NO_FEEDBACK
    priority: high
    first_out: fill
    label: Elevator too slow to discharge
    help: Check the belt and its tension, the motor's supply and the speed sensor. Then press RESET.
  elevator_adrift:
    when: fill.adrift
    priority: high
    first_out: fill
    label: Elevator turns while switched off
    help: Isolate it. Check the anti-runback, the contactor and the speed sensor, then press RESET.
  elevator_overloaded:
    when: fill.elevator.OVERLOADED
    priority: high
    first_out: fill
    label: Elevator motor overloaded
    help: Isolate it and clear the foot of the elevator. Reset the relay, then press RESET.
  air_low:
    when: fill.air_lost OR cycle.charging.X AND machine.running AND sensing.air_low
    priority: high
    first_out: fill
    label: Air under 4 bar
    help: After a cold start, wait for the compressor. If the fill has tripped, look for a leak, then press RESET.
  speed_sensor:
    when: fill.speed_unknown
    priority: high
    first_out: fill
    label: Elevator speed signal out of range
    help: The fill is stopped. Check the sensor and its wiring, then press RESET.
  air_sensor:
    when: air.unknown
    priority: high
    first_out: fill
    label: Air pressure signal out of range
    help: The fill, the compressor and the gun are stopped. Check the transmitter and its wiring, then press RESET.

  # These end the blasting.
  door_opened:
    when: blasting.door_opened
    first_out: blasting
    max_shelve: 0s
    label: Door opened while blasting
    help: Close the door. Then shut the cabinet slide and open it again, or in manual let go of WHEEL.
  wheel_overloaded:
    when: blasting.wheel_tripped
    priority: high
    first_out: blasting
    label: Wheel motor overloaded
    help: Isolate it and check that the wheel turns freely. Reset the relay, then press RESET.
  fan_overloaded:
    when: blasting.fan.OVERLOADED
    priority: high
    first_out: blasting
    label: Fan motor overloaded
    help: Isolate it and check the impeller. Reset the relay, then press RESET.
  no_extraction:
    when: blasting.fan.NO_FEEDBACK
    priority: high
    first_out: blasting
    label: Too little extraction
    help: The cyclone drop is under 865 Pa. Look for a blocked duct, a dead fan or a loose sensing tube, then
      press RESET.
  dp_sensor:
    when: blasting.dp_unknown OR blasting.fan.STUCK_ON
    priority: high
    first_out: blasting
    label: Cyclone drop signal implausible
    help: It is out of range, or shows a draught with the fan off. Check the transmitter and the fan's contactor,
      then press RESET.

  # This stops the compressor.
  compressor_timeout:
    when: air.timed_out
    label: Compressor does not reach its pressure
    help: Look for a leak, a broken belt or a stuck pressure transmitter. Then press RESET.

  # Warnings
  feed_hopper_low:
    when: feed_low
    delay: 1s
    priority: low
    label: Feed hopper nearly empty
    help: Top it up before the next fill.
  cyclone_dp_high:
    when: fan_run
    value: cyclone_dp_pa
    above: 2488
    deadband: 50
    delay: 2s
    label: Cyclone drop over 2488 Pa
    help: Empty the dust bin, and look for a build-up in the cyclone.
  grit_worn:
    when: grit_use >= 3
    priority: low
    label: Grit at its third use
    help: Throw this grit away once it is spent, and load fresh.
  low_paddle_doubtful:
    when: sensing.low_doubtful
    delay: 2s
    label: Low paddle disagrees with the weight
    help: Look into the upper hopper. Either the paddle is stuck or the load cell is wrong.
  weight_sensor:
    when: good.estop_ok AND NOT (good.upper_mass_kg AND good.feed_mass_kg)
    delay: 500ms
    priority: low
    label: Hopper weight signal out of range
    help: Check the load cells' wiring. The fill goes by the paddles, and carries on.

panel:
  readouts: [upper_mass_kg, feed_mass_kg, air_pressure_bar, cyclone_dp_pa]
  lamps:
    ELEVATOR: {green: elevator_run, red: fill_tripped}
    GATE: {green: gate_is_open}
    EXTRACTION: {green: extraction_ok}
    WHEEL: {green: wheel_run}
    GUN: {green: gun_air_cmd}
    ALARM: {red: alarm_beacon}
  buttons:
    BELT: {hold: [elevator_pb], modes: [manual, test]}
    FILL: {hold: [elevator_pb, gate_pb], modes: [manual]}
    FAN: {hold: [fan_pb], modes: [manual]}
    WHEEL: {hold: [wheel_pb], modes: [manual]}
    AIR: {hold: [compressor_pb], modes: [manual]}
    SIEVE: {hold: [sieve_pb], modes: [auto, manual]}
