(* One pull. Automatic and manual take the same steps, and differ in what sets the throttle.

   The chart says what is due. The program `actuators` decides what runs.
   A comment after a term of a transition is what the operator's screen shows as "waiting for". *)
PROGRAM cycle
VAR_OUTPUT
  pull, paint : BOOL;
  nothing_stored, ended_early : BOOL;
END_VAR
VAR CONSTANT
  RUN_UP_M : REAL := 0.4;
  WARNING_M : REAL := 0.4;
  TEST_M : REAL := 3.0;
END_VAR
VAR
  began_m : REAL;
END_VAR

(* The plant file's permissives decide whether START is taken. *)
INITIAL_STEP idle: END_STEP
TRANSITION FROM idle TO ready := TRUE; END_TRANSITION

(* The throttle goes to its stored setting. *)
STEP ready: note_position(N); END_STEP
TRANSITION FROM ready TO run_up := NOT machine.test; END_TRANSITION
TRANSITION FROM ready TO testing := machine.test; END_TRANSITION

STEP run_up: pull(N); paint(N); END_STEP
TRANSITION FROM run_up TO coating :=
  (cable_position >= began_m + RUN_UP_M OR sensing.at_end) (* the first 0.4 m to pass *);
END_TRANSITION

STEP coating: pull(N); paint(N); END_STEP
TRANSITION FROM coating TO ending :=
  (cable_position >= pipe_length - WARNING_M OR sensing.at_end) (* the head to near the pipe's mouth *);
END_TRANSITION

(* The horn calls the operator. The end switch and the length are the backstop. *)
STEP ending: pull(N); paint(N); END_STEP
TRANSITION FROM ending TO done := sensing.at_end (* the head to reach the pipe's mouth *); END_TRANSITION

(* Test mode never paints. JOG works in this step. *)
STEP testing: note_position(N); END_STEP
TRANSITION FROM testing TO done := sensing.at_end; END_TRANSITION
TRANSITION FROM testing TO dry_pull := pull_pb; END_TRANSITION

(* Letting go pauses it, and JOG abandons it. After a pause the loop gets time to settle before it is read. *)
STEP dry_pull: pull(N); END_STEP
TRANSITION FROM dry_pull TO testing := jog_pb AND NOT pull_pb; END_TRANSITION
TRANSITION FROM dry_pull TO storing :=
  (cable_position >= began_m + TEST_M AND actuators.speed_watched OR sensing.at_end) (* 3 m to be pulled *);
END_TRANSITION

STEP storing: judge_test(P); END_STEP
TRANSITION FROM storing TO done := TRUE; END_TRANSITION

STEP done: judge_end(P); END_STEP

ACTION note_position:
  began_m := cable_position;
  nothing_stored := FALSE;
END_ACTION

ACTION judge_test:
  nothing_stored := cable_position < began_m + TEST_M OR ABS(cable_speed - 3.0) > 0.06
    OR sensing.wheel_mismatch;
END_ACTION

ACTION judge_end:
  ended_early := head_at_end AND cable_position < pipe_length - WARNING_M;
END_ACTION
END_PROGRAM
