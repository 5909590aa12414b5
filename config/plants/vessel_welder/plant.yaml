# MIG/MAG seams on small gas cylinders: one stepper turns the vessel or carries the torch, by a belt lever.
format: 1
name: vessel_welder
title: Vessel welder
scan: 10ms
programs: [choice, sensing, cycle, actuators, lamps]

devices:
  rack:
    modbus_tcp: 127.0.0.1:5020
    timeout: 200ms
    watchdog: {time: 500ms, register: 0}

tags:
  # The panel
  sel_auto:       {input: rack.discrete.0, label: Selector at automatic}
  sel_manual:     {input: rack.discrete.1, label: Selector at manual}
  sel_test:       {input: rack.discrete.2, label: Selector at test}
  remote:         {input: rack.discrete.3, label: Key switch at Remote}
  estop_ok:       {input: rack.discrete.4, on_loss: false, label: Emergency stop released}
  start_girth_pb: {input: rack.discrete.5, label: START GIRTH}
  start_long_pb:  {input: rack.discrete.6, label: START LONGITUDINAL}
  select_long:    {input: rack.discrete.7, label: CHANGE SEAM}
  stop_pb:        {input: rack.discrete.8, label: STOP}
  reset_pb:       {input: rack.discrete.9, label: RESET}
  forward_pb:     {input: rack.discrete.10, operator: hold, label: FORWARD}
  back_pb:        {input: rack.discrete.11, operator: hold, label: BACK}
  home_pb:        {input: rack.discrete.12, operator: hold, label: HOME}
  purge_pb:       {input: rack.discrete.13, operator: hold, label: PURGE}

  # Sensors
  belt_in_girth:    {input: rack.discrete.14, label: Lever at the rollers}
  belt_in_long:     {input: rack.discrete.15, label: Lever at the screw}
  carriage_home:    {input: rack.discrete.16, label: Carriage at home}
  carriage_end:     {input: rack.discrete.17, label: Carriage at the end}
  vessel_present:   {input: rack.discrete.18, label: Vessel on the rollers}
  holddown_closed:  {input: rack.discrete.19, label: Hold-down closed}
  guard_closed:     {input: rack.discrete.20, label: Guard closed}
  gas_ok:           {input: rack.discrete.21, label: Gas supply has pressure}
  wire_ok:          {input: rack.discrete.22, label: Wire on the spool}
  drive_fault:      {input: rack.discrete.23, label: Stepper drive reports a fault}
  motor_steps:      {input: rack.input.0, label: Steps sent by the drive}
  vessel_angle_deg: {input: rack.input.1, raw: [0, 36000], range: [0, 360], unit: °, deadband: 0.2, label: Vessel angle}
  carriage_pos_mm:  {input: rack.input.2, raw: [0, 6800], range: [-10, 670], unit: mm, deadband: 0.3, label: Carriage from home}
  arc_current_a:    {input: rack.input.3, raw: [0, 2500], range: [0, 250], unit: A, label: Current}
  arc_voltage_v:    {input: rack.input.4, raw: [0, 500], range: [0, 50], unit: V, label: Voltage}

  # Actuators
  motor_enable:    {output: rack.coil.0, safe: false, label: Stepper runs}
  motor_dir_cw:    {output: rack.coil.1, safe: false, label: Stepper clockwise}
  arc_enable:      {output: rack.coil.2, safe: false, label: Torch trigger and wire feed}
  gas_valve:       {output: rack.coil.3, safe: false, run_on: true, label: Shielding gas}
  motor_speed_rpm: {output: rack.holding.1, raw: [0, 9000], range: [0, 90], unit: rpm, safe: 0, label: Stepper speed}
  weave_angle_deg: {output: rack.holding.2, raw: [1000, 2000], range: [0, 90], unit: °, safe: 0, label: Weave servo}

  # Lamps
  relay_1:         {output: rack.coil.4, indicator: true, label: "Relay 1: longitudinal seam running"}
  relay_2:         {output: rack.coil.5, indicator: true, label: "Relay 2: girth seam selected"}
  relay_3:         {output: rack.coil.6, indicator: true, label: "Relay 3: longitudinal seam running"}
  motor_step:      {output: rack.coil.7, indicator: true, label: Step lamp}
  alarm_beacon:    {output: rack.coil.8, indicator: true, label: Alarm beacon}
  seam_long:       {output: rack.coil.9, indicator: true, label: Longitudinal seam selected}
  seam_done:       {output: rack.coil.10, indicator: true, label: Seam or dry run done}
  seam_incomplete: {output: rack.coil.11, indicator: true, label: Seam incomplete}
  size_display_mm: {output: rack.holding.3, indicator: true, unit: mm, label: Diameter to load}

  # Settings
  long_in_remote: {setting: false, label: Longitudinal seam in Remote}
  diameter_mm:    {setting: 390.0, range: [320, 390], unit: mm, label: Vessel diameter}
  wall_mm:        {setting: 6.35, range: [4, 6.35], unit: mm, label: Wall thickness}
  seam_length_mm: {setting: 386.0, range: [20, 650], unit: mm, label: Length of the longitudinal seam}
  overlap_mm:     {setting: 0.0, range: [0, 30], unit: mm, label: Overlap of the girth seam}
  girth_rpm:      {setting: 1.2, range: [1, 3], unit: rpm, label: Motor speed for a girth seam}
  long_rpm:       {setting: 19.0, range: [15, 30], unit: rpm, label: Motor speed for a longitudinal seam}
  weave_hz:       {setting: 2.0, range: [0.5, 3], unit: Hz, change: any_time, label: Weave frequency}
  source_a:       {setting: 150.0, range: [80, 180], unit: A, label: Current set at the source}
  source_v:       {setting: 19.0, range: [15, 24], unit: V, label: Voltage set at the source}
  pre_flow_time:  {setting: 1s, range: [500ms, 5s], label: Gas pre-flow}
  post_flow_time: {setting: 5s, range: [1s, 15s], label: Gas post-flow}

  # Worked out by the program
  seam_steps:      {memory: DINT, label: Steps made}
  target_steps:    {memory: DINT, label: Steps in the seam}
  seam_progress:   {memory: REAL, range: [0, 100], unit: "%", deadband: 0.1, label: Seam}
  heat_input_j_mm: {memory: REAL, range: [0, 600], unit: J/mm, label: Heat input}

recipes:
  large:
    label: Large vessel
    values: {diameter_mm: 390.0, wall_mm: 6.35, seam_length_mm: 386.0, girth_rpm: 1.2, long_rpm: 19.0}
  small:
    label: Small vessel
    values: {diameter_mm: 320.0, wall_mm: 4.76, seam_length_mm: 386.0, girth_rpm: 1.76, long_rpm: 27.6}

emergency_stop: estop_ok

machine:
  sequence: cycle
  selector: {auto: sel_auto, manual: sel_manual, test: sel_test}
  remote: remote
  start: start_girth_pb AND choice.girth_armed OR start_long_pb AND choice.long_armed
  stop: stop_pb
  reset: reset_pb
  done: cycle.finished.X
  permissives:
    - when: machine.manual OR NOT machine.remote OR seam_long = long_in_remote
      label: the seam chosen for Remote (RESET takes it over)
    - when: machine.manual OR seam_long OR belt_in_girth AND NOT belt_in_long
      label: the lever at the rollers
    - when: machine.manual OR NOT seam_long OR belt_in_long AND NOT belt_in_girth
      label: the lever at the screw
    - {when: machine.manual OR NOT seam_long OR carriage_home, label: the carriage at home (HOME in manual)}
    - {when: machine.manual OR vessel_present, label: a vessel on the rollers}
    - {when: machine.manual OR holddown_closed, label: the hold-down closed}
    - {when: machine.manual OR guard_closed, label: the guard closed}
    - {when: NOT machine.auto OR gas_ok, label: shielding gas}
    - {when: NOT machine.auto OR wire_ok, label: wire on the spool}
  prompts:
    - {when: machine.manual AND NOT guard_closed, label: the guard to be closed before a jog}
    - {when: machine.manual AND belt_in_girth = belt_in_long, label: the lever to engage a belt}
    - {when: machine.manual AND home_pb AND belt_in_girth, label: "the lever at the screw, which HOME needs"}
    - {when: machine.manual, label: "a button to be held, or RESET to end jogging"}
  steps:
    ready: Ready
    pre_flow: Gas pre-flow
    striking: Striking the arc
    welding: Welding
    post_flow: Gas post-flow
    dry_run: Dry run
    finished: Finished
    jogging: Manual jogging

interlocks:
  arc_is_supplied:
    never: arc_enable AND NOT (gas_valve AND gas_ok AND wire_ok)
    label: no arc without gas and wire
  arc_is_automatic:
    never: arc_enable AND NOT machine.auto
    label: no arc in manual or test
  arc_on_a_vessel:
    never: arc_enable AND NOT (vessel_present AND holddown_closed)
    label: no arc without a vessel held down
  behind_the_guard:
    never: (arc_enable OR motor_enable) AND NOT guard_closed
    label: no arc or motion with the guard open
  one_belt:
    never: motor_enable AND belt_in_girth = belt_in_long
    label: the motor runs only with the lever at one belt
  within_limits:
    never: motor_enable AND belt_in_long AND SEL(motor_dir_cw, carriage_end, carriage_home)
    label: the carriage is not driven into a limit switch

alarms:
  no_arc:
    when: cycle.striking.X AND actuators.torch.NO_FEEDBACK
    priority: high
    action: trip
    label: The arc did not strike
    help: Check that the source is on, the work clamp is fitted and the wire feeds. Then press RESET.
  arc_lost:
    when: cycle.welding.X AND actuators.torch.NO_FEEDBACK
    priority: high
    action: trip
    label: The arc went out
    help: Check the work clamp, the contact tip and the wire feed. The seam is incomplete. Press RESET.
  arc_stuck_on:
    when: actuators.torch.STUCK_ON
    priority: critical
    action: trip
    max_shelve: 0s
    label: Current flows with the trigger off
    help: Switch the welding source off now. Check its trigger relay and the current sensor.
  gas_lost:
    when: machine.auto AND (cycle.at_work OR cycle.post_flow.X AND machine.running) AND NOT gas_ok
    priority: high
    action: trip
    label: Shielding gas lost
    help: Change the bottle and press RESET. PURGE the hose in manual before the next seam.
  wire_lost:
    when: machine.auto AND cycle.at_work AND NOT wire_ok
    priority: high
    action: trip
    label: Wire ran out
    help: Fit a new spool, then press RESET.
  lever_moved:
    when: cycle.at_work AND NOT sensing.lever_agrees OR sensing.driving AND sensing.lever_changed
    priority: high
    action: trip
    label: Belt lever moved
    help: Shift it only while the machine stands. If nobody did, check its two switches. Press RESET.
  guard_opened:
    when: (cycle.at_work OR sensing.driving) AND NOT guard_closed
    priority: critical
    action: trip
    max_shelve: 0s
    label: Guard opened
    help: Close it and press RESET. To look at a seam and carry on, press STOP before opening it.
  vessel_loose:
    when: cycle.at_work AND NOT (vessel_present AND holddown_closed)
    priority: high
    action: trip
    label: Vessel no longer held
    help: Seat the vessel on the rollers and close the hold-down, then press RESET.
  end_limit:
    when: cycle.at_work AND seam_long AND carriage_end
    priority: high
    action: trip
    label: Carriage reached the end limit
    help: Check the seam's length and the switch. Press RESET, then hold HOME in manual.
  drive_tripped:
    when: drive_fault
    priority: high
    action: trip
    label: Stepper drive fault
    help: Check the drive's supply, its temperature and the motor's cable, then press RESET.
  no_steps:
    when: sensing.travel.no_steps
    priority: high
    action: trip
    label: Motor driven, but no steps counted
    help: Check the drive's enable and speed signals, and the step counter. Then press RESET.
  travel_behind:
    when: sensing.compared AND sensing.travel.behind_mm > 5.0
    priority: high
    action: trip
    label: Travel fell behind the step count
    help: Look for slipping rollers, a broken or misplaced belt, a stalled motor, a jam, a stuck position
      sensor, or a larger vessel than the recipe's. Inspect the seam for burn-through.
  travel_ahead:
    when: sensing.compared AND sensing.travel.behind_mm < -5.0
    priority: high
    action: trip
    label: Travel ran ahead of the step count
    help: The vessel may be smaller than the recipe's. If it is not, check the step counter and the position sensor.
  wrong_belt:
    when: sensing.driving AND ABS(sensing.travel.stray_mm) > 2.0
    priority: high
    action: trip
    label: The wrong axis moved
    help: The belts are not where the lever shows them. Put them right, then press RESET.
  set_up_disturbed:
    when: sensing.paused AND NOT machine.manual AND NOT sensing.set_up
    priority: low
    action: hold
    label: Stopped seam can't go on yet
    help: It needs the lever, vessel, hold-down, guard, gas and wire as at its start. Then START carries on.
  limit_switch:
    when: sensing.limits_disagree
    delay: 500ms
    priority: high
    action: hold
    acts_while: NOT machine.manual
    label: A limit switch disagrees with the carriage's position
    help: Check both switches and the position sensor. Manual still jogs, to 2 mm past a dead switch.
  position_sensor:
    when: good.estop_ok AND NOT (sensing.carriage_good AND good.vessel_angle_deg)
    priority: high
    action: hold
    label: A position sensor is off its scale
    help: Check the wiring of the carriage's scale and of the vessel's encoder. START carries on.
  arc_sensor:
    when: good.estop_ok AND NOT (good.arc_current_a AND good.arc_voltage_v)
    priority: high
    action: hold
    acts_while: machine.auto
    label: Current or voltage is off its scale
    help: Check the feedback cable from the welding source. START carries on.
  current_off:
    when: sensing.burning AND ABS(arc_current_a - source_a) > 0.1 * source_a
    delay: 500ms
    off_delay: 500ms
    label: Current more than 10 % off
    help: Check the source's setting, the work clamp and the stick-out. The seam goes on.
  voltage_off:
    when: sensing.burning AND ABS(arc_voltage_v - source_v) > 0.1 * source_v
    delay: 500ms
    off_delay: 500ms
    label: Voltage more than 10 % off
    help: Check the source's setting and the welding cables. The seam goes on.
  heat_input_low:
    when: sensing.too_cold
    label: Heat input too low for the wall
    help: The seam goes on, but may not be fused. Inspect it, and check the speed, the source and the work clamp.

panel:
  readouts: [seam_progress, arc_current_a, arc_voltage_v, heat_input_j_mm]
  lamps:
    GIRTH: {blue: relay_2}
    LONGITUDINAL: {blue: seam_long}
    SEAM DONE: {green: seam_done}
    INCOMPLETE: {amber: seam_incomplete}
    ALARM: {red: alarm_beacon}
  buttons:
    BACK: {hold: [back_pb], modes: [manual]}
    FORWARD: {hold: [forward_pb], modes: [manual]}
    HOME: {hold: [home_pb], modes: [manual]}
    PURGE: {hold: [purge_pb], modes: [manual]}
