(* One seam, girth or longitudinal. The chart says what is due, and the program `actuators` what runs.

   A seam that was stopped keeps its step count, and goes on by way of `ready`, with a new pre-flow and a new arc.
   A comment after a term of a transition is what the operator's screen shows as "waiting for". *)
PROGRAM cycle
VAR_OUTPUT
  at_work : BOOL;                   (* the set-up must stay as it is *)
  gas, arc, travel, jog : BOOL;
END_VAR

(* The plant file's permissives are checked before START is accepted. *)
INITIAL_STEP ready: END_STEP
TRANSITION FROM ready TO pre_flow := machine.auto; END_TRANSITION
TRANSITION FROM ready TO dry_run := machine.test; END_TRANSITION
TRANSITION FROM ready TO jogging := machine.manual; END_TRANSITION

(* 1. Gas first. *)
STEP pre_flow: at_work(N); gas(N); END_STEP
TRANSITION FROM pre_flow TO ready := sensing.interrupted; END_TRANSITION
TRANSITION FROM pre_flow TO striking := pre_flow.T >= pre_flow_time (* the gas to reach the nozzle *); END_TRANSITION

(* 2. Strike the arc, standing still. *)
STEP striking: at_work(N); gas(N); arc(N); END_STEP
TRANSITION FROM striking TO ready := sensing.interrupted; END_TRANSITION
TRANSITION FROM striking TO welding := sensing.has_arc (* the current to pass 60 A *); END_TRANSITION

(* 3. Travel and weave, up to the step count. *)
STEP welding: at_work(N); gas(N); arc(N); travel(N); END_STEP
TRANSITION FROM welding TO post_flow := seam_steps >= target_steps (* the end of the seam *); END_TRANSITION
TRANSITION FROM welding TO ready := sensing.interrupted; END_TRANSITION

(* 4. The gas runs on. `actuators` times that, because it must also do so while the chart is paused. *)
STEP post_flow: END_STEP
TRANSITION FROM post_flow TO finished := NOT gas_valve (* the weld to cool under gas *); END_TRANSITION

(* Test mode: the same motion, with no arc and no gas. *)
STEP dry_run: at_work(N); travel(N); END_STEP
TRANSITION FROM dry_run TO finished := seam_steps >= target_steps (* the end of the seam *); END_TRANSITION

STEP finished: END_STEP

(* Manual mode has no order of steps. RESET ends it. *)
STEP jogging: jog(N); END_STEP
END_PROGRAM
