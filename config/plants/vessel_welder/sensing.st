(* Works out what the sensors mean. It runs before the chart, so the outputs that it reads are a scan old. *)
PROGRAM sensing
VAR_OUTPUT
  lever_agrees, lever_changed, set_up : BOOL;
  driving : BOOL;
  paused, interrupted : BOOL;       (* a seam is held short of its end; it has been, and must start up again *)
  carriage_good, past_home, past_end, limits_disagree : BOOL;
  travel : SEAM_TRAVEL;
  compared : BOOL;                  (* the measured travel should match the count now *)
  has_arc, burning, too_cold : BOOL;
END_VAR
VAR CONSTANT
  PI : REAL := 3.1415927;
  END_MM : REAL := 655.0;           (* from the home switch to the end switch *)
  MARGIN_MM : REAL := 2.0;          (* beyond a normal stop, and short of the hard stop at 5 mm *)
  STRETCH_MM : REAL := 10.0;        (* over which the heat input is taken *)
END_VAR
VAR
  was_girth, was_long : BOOL;
  clock : SCAN_INTERVAL;
  stretch_j, stretch_so_far_mm : REAL;
END_VAR
VAR_TEMP
  positions_good : BOOL;
  length_mm, wall_in, least_j_mm : REAL;
END_VAR

(* The set-up *)
lever_agrees := belt_in_long = seam_long AND belt_in_girth <> seam_long;
lever_changed := belt_in_girth <> was_girth OR belt_in_long <> was_long;
set_up := lever_agrees AND vessel_present AND holddown_closed AND guard_closed
  AND (gas_ok AND wire_ok OR NOT machine.auto);
driving := motor_enable AND machine.running;

paused := machine.state = MACHINE_STATE#held
  AND (cycle.ready.X OR cycle.pre_flow.X OR cycle.striking.X OR cycle.welding.X OR cycle.dry_run.X);
interrupted := NOT machine.running OR interrupted AND NOT (cycle.ready.X OR machine.restart);

(* The carriage's scale checks its limit switches, and stands in for a dead one. *)
carriage_good := good.carriage_pos_mm AND carriage_pos_mm > -7.0 AND carriage_pos_mm < END_MM + 7.0;
past_home := carriage_pos_mm < -MARGIN_MM;
past_end := carriage_pos_mm > END_MM + MARGIN_MM;
limits_disagree := carriage_good
  AND (SEL(carriage_home, past_home, carriage_pos_mm > MARGIN_MM)
    OR SEL(carriage_end, past_end, carriage_pos_mm < END_MM - MARGIN_MM));

(* The travel. Each jog is measured by itself, and one of the rollers not at all, as they may be empty. *)
positions_good := carriage_good AND good.vessel_angle_deg;
travel(on_screw := SEL(machine.manual AND machine.running, seam_long, was_long),
       driven := motor_enable, clockwise := motor_dir_cw, positions_good := positions_good,
       from_here := machine.restart OR cycle.jogging.X AND NOT motor_enable);
compared := machine.running AND positions_good AND NOT lever_changed
  AND (cycle.at_work OR cycle.jogging.X AND belt_in_long);
was_girth := belt_in_girth;
was_long := belt_in_long;

(* Rounded up, so that the seam closes: 768 or 630 steps round a vessel, and 3800 along 386 mm. *)
length_mm := SEL(seam_long, PI * diameter_mm + overlap_mm, seam_length_mm);
IF NOT (machine.manual AND machine.running) THEN
  target_steps := TRUNC(length_mm / travel.step_mm + 0.99);
END_IF;
seam_steps := SEL(cycle.jogging.X, travel.steps, 0);

(* The heat input is U I / v, and the least for a wall of t inches is 30 t² + 15 t kJ/in. *)
has_arc := arc_current_a > 60.0;
burning := arc_enable AND motor_enable AND has_arc AND good.arc_voltage_v AND machine.running;
wall_in := wall_mm / 25.4;
least_j_mm := (30.0 * wall_in * wall_in + 15.0 * wall_in) * 1000.0 / 25.4;
clock();
stretch_j := stretch_j + arc_voltage_v * arc_current_a * LREAL_TO_REAL(clock.SECONDS);
stretch_so_far_mm := stretch_so_far_mm + travel.moved_mm;
IF NOT burning OR stretch_so_far_mm >= STRETCH_MM THEN
  heat_input_j_mm := SEL(burning, 0.0, stretch_j / stretch_so_far_mm);
  too_cold := burning AND heat_input_j_mm < least_j_mm;
  stretch_j := 0.0;
  stretch_so_far_mm := 0.0;
END_IF;
END_PROGRAM
