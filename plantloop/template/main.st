(* The sequence, as a chart. It stands still, with its timers, whenever the machine is not running.
   A comment after a condition is what the operator's screen shows as "waiting for". *)
PROGRAM cycle
VAR_OUTPUT
  fill, mix, drain : BOOL;
END_VAR

INITIAL_STEP ready: END_STEP
TRANSITION FROM ready TO testing := machine.test; END_TRANSITION
TRANSITION FROM ready TO filling := NOT machine.test; END_TRANSITION

STEP filling: fill(N); END_STEP
TRANSITION FROM filling TO mixing := level >= batch AND good.level (* the tank to fill *); END_TRANSITION

STEP mixing: mix(N); END_STEP
TRANSITION FROM mixing TO draining := outputs.mixed.Q (* the mixing time to pass *); END_TRANSITION

STEP draining: drain(N); END_STEP
TRANSITION FROM draining TO finished := level < 1.0 (* the tank to empty *); END_TRANSITION

STEP finished: END_STEP

(* Test mode only turns the stirrer. *)
STEP testing: mix(N); END_STEP
END_PROGRAM


(* Decides what runs: all that the chart asks for in automatic, and otherwise only while RUN is held. *)
PROGRAM outputs
VAR_OUTPUT
  drive : MOTOR_CONTROL;
  mixed : RUN_TIMER;
END_VAR
VAR
  go : BOOL;
END_VAR

go := machine.auto OR pb_run;
fill_valve := cycle.fill AND go AND level < 90.0;
drain_valve := cycle.drain AND go;
drive(RUN := cycle.mix AND go, FEEDBACK := stirrer_turning, R := machine.cleared, OUT => stirrer);
mixed(IN := drive.RUNNING, R := NOT cycle.mixing.X, PT := mix_time);
lamp_running := machine.running;
END_PROGRAM
