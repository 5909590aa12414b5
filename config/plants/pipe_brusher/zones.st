(* Where each zone lies on the carriage's scale, and whether the brushes have found the pipe that belongs there.

   pin joint | taper | body ...... mid-pipe spot ...... body | taper | box joint *)
PROGRAM zones
VAR_OUTPUT
  from_m, to_m : REAL;              (* where the middle of the head begins and ends the zone *)
  following : INT;
  going_home, at_start, at_end : BOOL;
  on_pipe : BOOL;                   (* seated on a diameter that may be brushed *)
  head_empty : BOOL;
  refused, unexpected : BOOL;
END_VAR
VAR CONSTANT
  PIN_JOINT : INT := 1;
  PIN_BODY : INT := 2;
  MID_PIPE : INT := 3;
  BOX_BODY : INT := 4;
  BOX_JOINT : INT := 5;
  HOME : INT := 6;
  PIN_END_M : REAL := 0.25;         (* the stop against which the pipe is clamped *)
  TAPER_M : REAL := 0.06;
  INSET_M : REAL := 0.005;          (* the 50 mm brushes then overlap each end of a zone by 20 mm *)
  TOLERANCE_IN : REAL := 0.15;
END_VAR
VAR_TEMP
  begins_m, length_m, done : REAL;
  in_range, on_joint, on_body, fits, measuring : BOOL;
END_VAR

IF machine.restart OR zone = 0 THEN
  zone := PIN_JOINT;
  pin_joint_done := 0.0;
  pin_body_done := 0.0;
  mid_spot_done := 0.0;
  box_body_done := 0.0;
  box_joint_done := 0.0;
END_IF;
following := SEL(zone = PIN_BODY AND NOT mid_spot, zone + 1, BOX_BODY);
going_home := zone = HOME;

CASE zone OF
  PIN_JOINT: length_m := joint_length;    begins_m := 0.0;
  PIN_BODY:  length_m := pin_slip_length; begins_m := joint_length + TAPER_M;
  MID_PIPE:  length_m := mid_spot_length; begins_m := (pipe_length - length_m) / 2.0;
  BOX_BODY:  length_m := box_slip_length; begins_m := pipe_length - joint_length - TAPER_M - length_m;
  BOX_JOINT: length_m := joint_length;    begins_m := pipe_length - length_m;
END_CASE;
from_m := PIN_END_M + begins_m + INSET_M;
to_m := PIN_END_M + begins_m + length_m - INSET_M;
at_start := NOT sensing.carriage.doubtful
  AND SEL(going_home, ABS(carriage_position - from_m) <= 0.002, carriage_home);
at_end := NOT sensing.carriage.doubtful AND carriage_position >= to_m;

IF cycle.feeding.X AND NOT (machine.restart OR sensing.carriage.doubtful) THEN
  done := LIMIT(0.0, SCALE_LINEAR(carriage_position, from_m, to_m, 0.0, 100.0), 100.0);
  CASE zone OF
    PIN_JOINT: pin_joint_done := done;
    PIN_BODY:  pin_body_done := done;
    MID_PIPE:  mid_spot_done := done;
    BOX_BODY:  box_body_done := done;
    BOX_JOINT: box_joint_done := done;
  END_CASE;
END_IF;

(* Brushes that start up or down a taper leave the tolerance within a few millimetres. That keeps them off
   a shoulder in manual, and on a pipe that is not as long as the settings say. *)
in_range := diameter > 2.999 AND diameter < 7.001;
on_joint := ABS(diameter - joint_diameter) <= TOLERANCE_IN;
on_body := ABS(diameter - body_diameter) <= TOLERANCE_IN;
fits := SEL(machine.auto, on_joint OR on_body, SEL(zone = PIN_JOINT OR zone = BOX_JOINT, on_body, on_joint));
on_pipe := pipe_present AND in_range AND fits AND (sensing.seated OR on_pipe AND power_enable);
head_empty := sensing.seated AND ring_angle < 41.0 AND (carriage_home OR NOT pipe_present);

measuring := machine.running AND NOT machine.restart AND cycle.power AND sensing.seated AND pipe_present;
refused := measuring AND NOT in_range;
unexpected := measuring AND in_range AND NOT fits;
END_PROGRAM
