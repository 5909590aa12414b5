(* Decides what runs. The chart and the buttons ask, and the interlocks have the last word. *)
PROGRAM actuators
VAR_OUTPUT
  torch : MOTOR_CONTROL;
END_VAR
VAR CONSTANT
  (* Remote I/O takes two scans to stop the motor. At 40 steps a second that is less than one step. *)
  RUN_IN_STEPS : DINT := 4;
  RUN_IN_RPM : REAL := 12.0;
  ROLLER_JOG_RPM : REAL := 3.0;     (* 16 mm/s *)
  SCREW_JOG_RPM : REAL := 30.0;     (* 10 mm/s *)
  RETURN_RPM : REAL := 90.0;        (* 30 mm/s, until RETURN_TO_MM *)
  RETURN_TO_MM : REAL := 20.0;
END_VAR
VAR
  jog_armed, hot : BOOL;
  cooling : TON;
  clock : SCAN_INTERVAL;
  weave_phase : LREAL;
END_VAR
VAR_TEMP
  buttons : INT;
  move, clockwise, blocked : BOOL;
  rpm : REAL;
END_VAR

(* The arc *)
torch(RUN := cycle.arc AND sensing.set_up, FEEDBACK := sensing.has_arc, R := NOT cycle.arc,
      START_TIME := T#2s, LOSS_TIME := T#500ms, STOP_TIME := T#500ms);
arc_enable := torch.OUT;

(* The gas runs on after every arc, also after STOP or RESET. An emergency stop or a trip ends that for good. *)
cooling(IN := hot AND NOT arc_enable, PT := post_flow_time);
hot := (arc_enable OR hot AND NOT cooling.Q) AND NOT (machine.estopped OR machine.faulted);
gas_valve := cycle.gas OR hot OR cycle.jog AND purge_pb;

(* A jog takes one button, pressed after the guard was closed and the lever came to rest. *)
buttons := BOOL_TO_INT(forward_pb) + BOOL_TO_INT(back_pb) + BOOL_TO_INT(home_pb);
jog_armed := guard_closed AND belt_in_girth <> belt_in_long AND NOT sensing.lever_changed
  AND (buttons = 0 OR jog_armed AND buttons = 1);

IF cycle.jog THEN
  move := jog_armed AND (forward_pb OR back_pb OR home_pb AND belt_in_long);
  clockwise := forward_pb <> belt_in_long;
  rpm := SEL(belt_in_long, ROLLER_JOG_RPM, SCREW_JOG_RPM);
  IF home_pb AND carriage_pos_mm > RETURN_TO_MM THEN rpm := RETURN_RPM; END_IF;
ELSE
  move := cycle.travel AND sensing.set_up;
  clockwise := NOT seam_long;
  rpm := SEL(seam_long, girth_rpm, long_rpm);
  IF target_steps - seam_steps <= RUN_IN_STEPS THEN rpm := MIN(rpm, RUN_IN_RPM); END_IF;
END_IF;

(* On the screw, clockwise is towards home. *)
blocked := belt_in_long AND SEL(clockwise, carriage_end OR sensing.past_end, carriage_home OR sensing.past_home);
motor_enable := move AND NOT blocked AND NOT drive_fault;
motor_dir_cw := motor_enable AND clockwise;
motor_speed_rpm := SEL(motor_enable, 0.0, rpm);

(* The weave has a clock of its own: the servo could not follow the motor's steps. *)
clock();
IF cycle.travel AND motor_enable THEN
  weave_phase := weave_phase + weave_hz * clock.SECONDS;
  IF weave_phase >= 1.0 THEN weave_phase := weave_phase - 1.0; END_IF;
  weave_angle_deg := SEL(weave_phase < 0.5, 0.0, 90.0);
ELSE
  weave_phase := 0.0;
  weave_angle_deg := 0.0;
END_IF;
END_PROGRAM
