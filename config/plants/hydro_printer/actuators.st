(* Decides what runs. Each mode says what it asks for, and the rules at the end hold in every mode. *)
PROGRAM actuators
VAR_OUTPUT
  heat_asked, pump_asked : BOOL;
  over_travel : BOOL;
END_VAR
VAR
  down_asked, up_asked, slow_asked : BOOL;
  jog_down, jog_up : BOOL;
  lowering, heating : BOOL;
END_VAR

(* In test mode, whichever of UP and DOWN is pressed first locks the other out. *)
jog_down := pb_down AND (jog_down OR NOT pb_up);
jog_up := pb_up AND (jog_up OR NOT pb_down);

IF machine.running AND machine.test THEN
  heat_asked := pb_level AND pb_heat;
  pump_asked := pb_level AND pb_pump;
  down_asked := jog_down;
  up_asked := jog_up;
  (* There may be no part for the photo-eye to see, so the count slows the arm as well. *)
  slow_asked := photo_eye OR arm_depth >= slow_depth;
ELSE
  (* In manual, each actuator runs only while its button is held in its own step. *)
  heat_asked := cycle.heat AND (machine.auto OR pb_heat);
  pump_asked := cycle.filter AND (machine.auto OR pb_pump);
  down_asked := cycle.lower AND (machine.auto OR pb_down);
  up_asked := cycle.raise AND (machine.auto OR pb_up) OR machine.resetting;
  slow_asked := cycle.slowly;
END_IF;

heating := heat_asked AND level_min AND NOT temp_high AND NOT sensing.temp_fault;
heater_1 := heating;
heater_2 := heating;
heater_3 := heating;
pump := pump_asked AND level_min;

(* If a limit switch fails, the encoder stops the motor once the count passes the stroke. *)
down_asked := down_asked AND NOT limit_bottom;
up_asked := up_asked AND NOT limit_top;
over_travel := down_asked AND sensing.lift.past_bottom OR up_asked AND sensing.lift.past_top;

lowering := down_asked AND sensing.lift.may_go_down AND NOT sensing.lift.past_bottom;
down_slow := lowering AND (slow_asked OR NOT sensing.lift.known);
down_fast := lowering AND NOT down_slow;
up := up_asked AND sensing.lift.may_go_up AND NOT sensing.lift.past_top;
END_PROGRAM
