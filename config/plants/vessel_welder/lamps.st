(* The panel's lamps and relays, and the progress on the screen. *)
PROGRAM lamps
VAR
  step_flash : TOF;
  begun : BOOL;                     (* an arc has been struck on a seam that has not reached its end *)
END_VAR

relay_2 := NOT seam_long;
relay_1 := seam_long AND machine.running AND NOT machine.manual;
relay_3 := relay_1;
size_display_mm := REAL_TO_UINT(diameter_mm);

(* It flashes with each step of a girth seam, and is steady at the screw's rates. *)
step_flash(IN := sensing.travel.stepped, PT := T#100ms);
motor_step := step_flash.Q AND motor_enable;

IF cycle.post_flow.X OR machine.restart AND machine.running AND machine.auto THEN begun := FALSE; END_IF;
begun := begun OR arc_enable AND sensing.has_arc;
seam_incomplete := begun AND NOT (machine.running AND machine.auto);
seam_done := cycle.finished.X;

(* A finished seam stays at 100 % when the next one is given another length. *)
seam_progress := SEL(seam_done, 100.0 * DINT_TO_REAL(seam_steps) / DINT_TO_REAL(target_steps), 100.0);

(* Each alarm that trips is covered by `faulted`. *)
alarm_beacon := machine.faulted OR alarms.emergency_stop OR alarms.set_up_disturbed OR alarms.limit_switch
  OR alarms.position_sensor OR alarms.arc_sensor OR alarms.current_off OR alarms.voltage_off
  OR alarms.heat_input_low;
END_PROGRAM
