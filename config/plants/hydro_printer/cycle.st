(* The printing sequence, the same in automatic and in manual.

   The chart says what is due. The program `actuators` decides what runs, from that, the mode and the buttons.
   A comment after a term of a transition is what the operator's screen shows as "waiting for". *)
PROGRAM cycle
VAR_OUTPUT
  heat, lower, raise, filter : BOOL;
  slowly : BOOL;
END_VAR

INITIAL_STEP ready: END_STEP
TRANSITION FROM ready TO check_level := machine.auto OR machine.manual; END_TRANSITION
TRANSITION FROM ready TO testing := machine.test; END_TRANSITION

(* 1. Wait until the level is right. *)
STEP check_level: END_STEP
TRANSITION FROM check_level TO check_temp := level_ok (* the water to reach its working level *); END_TRANSITION

(* 2. Below 30 °C, heat until 35 °C. Inside the band, go on without heating. Above it, wait. *)
STEP check_temp: END_STEP
TRANSITION FROM check_temp TO heating := temp_low; END_TRANSITION
TRANSITION FROM check_temp TO lower_fast := sensing.in_band (* the water to cool to 35 °C *); END_TRANSITION

STEP heating: heat(N); END_STEP
TRANSITION FROM heating TO lower_fast :=
  sensing.in_band AND (temp_high OR machine.manual AND NOT pb_heat) (* the water to reach 35 °C *);
END_TRANSITION

(* 3. Lower fast until the photo-eye sees the part, then slowly to the bottom switch. *)
STEP lower_fast: lower(N); END_STEP
TRANSITION FROM lower_fast TO lower_slow := photo_eye (* the photo-eye to see the part *); END_TRANSITION

STEP lower_slow: lower(N); slowly(N); END_STEP
TRANSITION FROM lower_slow TO dwelling := limit_bottom (* the arm to reach the bottom *); END_TRANSITION

(* 4. Stand still. *)
STEP dwelling: END_STEP
TRANSITION FROM dwelling TO raising := dwelling.T >= dwell (* the dwell time to pass *); END_TRANSITION

(* 5. Raise to the top switch. *)
STEP raising: raise(N); END_STEP
TRANSITION FROM raising TO filtering := limit_top (* the arm to reach the top *); END_TRANSITION

(* 6. Filter, then switch everything off. *)
STEP filtering: filter(N); END_STEP
TRANSITION FROM filtering TO finished := sensing.filtered.Q (* the filtering time to pass *); END_TRANSITION

STEP finished: END_STEP

(* Test mode has no order of steps. RESET or leaving the mode ends it. *)
STEP testing: END_STEP
END_PROGRAM
