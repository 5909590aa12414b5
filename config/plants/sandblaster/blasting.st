(* The extractor, the wheel, the gun and the sieve. None of them depends on the fill. *)
PROGRAM blasting
VAR_OUTPUT
  fan : MOTOR_CONTROL;
  wheel_asked, asked : BOOL;
  wheel_barred, gun_barred, door_opened : BOOL;
  wheel_tripped, fan_tripped, dp_unknown : BOOL;     (* each until RESET *)
END_VAR
VAR CONSTANT
  PROVEN_PA : REAL := 865.0;        (* 15.2 m/s at the cyclone's inlet *)
  GUN_BAR : REAL := 5.5;
END_VAR
VAR
  working, gun_asked, was_pulled, running_on : BOOL;
  quiet : TON;
END_VAR

working := machine.running AND NOT machine.test AND NOT cycle.finished.X;
wheel_asked := working AND SEL(machine.manual, cabinet_slide_open, wheel_pb);
gun_asked := working AND gun_slide_open;
asked := wheel_asked OR gun_asked;

(* The fan starts first. Its run-on outlasts STOP and switching off, but not an emergency stop or a fault. *)
quiet(IN := NOT (wheel_run OR gun_air_cmd), PT := fan_run_on);
running_on := (wheel_run OR gun_air_cmd OR running_on AND NOT quiet.Q)
  AND fan_run AND NOT (machine.estopped OR machine.faulted);

dp_unknown := sensing.live AND NOT good.cyclone_dp_pa OR dp_unknown AND NOT machine.cleared;

(* With no signal there is no blasting, but the dust that is in the air is still drawn off. *)
fan(RUN := (asked OR working AND fan_pb AND machine.manual) AND NOT dp_unknown OR running_on,
    FEEDBACK := cyclone_dp_pa > PROVEN_PA OR dp_unknown AND fan_run,
    OVERLOAD := fan_overload, R := machine.cleared,
    START_TIME := T#10s, LOSS_TIME := T#2s, STOP_TIME := T#15s);
fan_run := fan.OUT;
fan_tripped := fan.FAULT OR dp_unknown;
extraction_ok := fan.RUNNING AND NOT fan_tripped;

(* Closing the door never starts the wheel: it has to be asked for again. *)
wheel_barred := wheel_asked AND (wheel_barred OR NOT door_closed);
door_opened := wheel_barred AND (door_opened OR wheel_run);
wheel_tripped := wheel_overload OR wheel_tripped AND NOT machine.cleared;
wheel_run := wheel_asked AND extraction_ok AND NOT wheel_barred AND NOT wheel_tripped;

(* The trigger counts only if it was pulled with the machine running, the slide open and the air up. *)
gun_barred := NOT gun_asked OR air.unknown OR air_pressure_bar < GUN_BAR
  OR gun_barred AND gun_trigger AND was_pulled;
was_pulled := gun_trigger;
gun_air_cmd := gun_trigger AND extraction_ok AND NOT gun_barred;

sieve_run := working AND sieve_pb;
END_PROGRAM
