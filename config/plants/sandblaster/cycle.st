(* The fill loop. The step `filling` is the fill latch: the low paddle sets it and the high paddle resets it.

   Blasting is no step, because it goes on beside any of them: see the program `blasting`.
   A comment after a term of a transition is what the operator's screen shows as "waiting for". *)
PROGRAM cycle
VAR_OUTPUT
  fill_due : BOOL;
END_VAR

INITIAL_STEP ready: END_STEP
TRANSITION FROM ready TO charging := machine.auto; END_TRANSITION
TRANSITION FROM ready TO by_hand := machine.manual; END_TRANSITION
TRANSITION FROM ready TO testing := machine.test; END_TRANSITION

(* After a cold start, the gate has to wait for the compressor. *)
STEP charging: END_STEP
TRANSITION FROM charging TO finished := sensing.switched_off; END_TRANSITION
TRANSITION FROM charging TO tripped := fill_tripped; END_TRANSITION
TRANSITION FROM charging TO stocked := air_pressure_bar >= 4.2 (* the air to reach 4.2 bar *); END_TRANSITION

(* Reset wins over set. *)
STEP stocked: END_STEP
TRANSITION FROM stocked TO finished := sensing.switched_off; END_TRANSITION
TRANSITION FROM stocked TO tripped := fill_tripped; END_TRANSITION
TRANSITION FROM stocked TO filling :=
  NOT sensing.low (* blasting to uncover the low paddle *) AND NOT sensing.high;
END_TRANSITION

STEP filling: fill_due(N); END_STEP
TRANSITION FROM filling TO finished := sensing.switched_off; END_TRANSITION
TRANSITION FROM filling TO tripped := fill_tripped; END_TRANSITION
TRANSITION FROM filling TO stocked := sensing.high (* grit to cover the high paddle *); END_TRANSITION

(* What is in the upper hopper can still be used up. Only RESET brings the fill back. *)
STEP tripped: END_STEP
TRANSITION FROM tripped TO finished := sensing.switched_off; END_TRANSITION

STEP by_hand: END_STEP
TRANSITION FROM by_hand TO finished := sensing.switched_off; END_TRANSITION

STEP testing: END_STEP
TRANSITION FROM testing TO finished :=
  sensing.switched_off OR sensing.test_run.Q (* the empty run's time to pass *);
END_TRANSITION

STEP finished: END_STEP
END_PROGRAM
