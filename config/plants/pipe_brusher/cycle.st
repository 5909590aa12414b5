(* The automatic sequence. It goes round once for each zone, and once more to take the head home.

   The chart says what is due, and the program `actuators` gets there from whatever state the head is in. So a
   step that STOP interrupted needs no way back: its brushes are opened again, or its ring is spun up again.
   A comment after a term of a transition is what the operator's screen shows as "waiting for". *)
PROGRAM cycle
VAR_OUTPUT
  lock, open, travel, power, spin, feed : BOOL;
END_VAR

INITIAL_STEP ready: END_STEP
TRANSITION FROM ready TO isolating := machine.auto; END_TRANSITION
TRANSITION FROM ready TO by_hand := machine.manual; END_TRANSITION
TRANSITION FROM ready TO testing := machine.test; END_TRANSITION

(* 1. Make the head safe to adjust. *)
STEP isolating: END_STEP
TRANSITION FROM isolating TO proving := power_isolated (* the contactor to open *); END_TRANSITION

STEP proving: END_STEP
TRANSITION FROM proving TO locking := sensing.standstill (* the ring to be proven at rest *); END_TRANSITION

STEP locking: lock(N); END_STEP
TRANSITION FROM locking TO opening := lock_engaged (* the spindle lock to engage *); END_TRANSITION

(* 2. Carry it to the zone with the brushes open. *)
STEP opening: lock(N); open(N); END_STEP
TRANSITION FROM opening TO travelling := brushes_open (* the brushes to open *); END_TRANSITION

STEP travelling: lock(N); open(N); travel(N); END_STEP
TRANSITION FROM travelling TO closing := zones.at_start (* the carriage to arrive *); END_TRANSITION

STEP closing: lock(N); END_STEP
TRANSITION FROM closing TO unlocking :=
  sensing.seated (* the brushes to close *) AND key_removed (* the key to come out *);
END_TRANSITION

STEP unlocking: END_STEP
TRANSITION FROM unlocking TO finished := NOT lock_engaged (* the spindle lock to release *) AND zones.going_home;
END_TRANSITION
TRANSITION FROM unlocking TO powering := NOT lock_engaged (* the spindle lock to release *); END_TRANSITION

(* 3. Brush the zone. *)
STEP powering: power(N); END_STEP
TRANSITION FROM powering TO spinning_up := NOT power_isolated (* the contactor to close *); END_TRANSITION

STEP spinning_up: power(N); spin(N); END_STEP
TRANSITION FROM spinning_up TO feeding := sensing.at_speed (* the ring to reach its speed *); END_TRANSITION

STEP feeding: power(N); spin(N); feed(N); END_STEP
TRANSITION FROM feeding TO stopping := zones.at_end (* the head to reach the end of the zone *); END_TRANSITION

(* 4. Switch the grinder off first, so that the contactor opens with no load. *)
STEP stopping: power(N); END_STEP
TRANSITION FROM stopping TO coasting := stopping.T >= T#200ms (* the grinder to switch off *); END_TRANSITION

STEP coasting: next_zone(P); END_STEP
TRANSITION FROM coasting TO isolating := ring_speed < 10.0 (* the ring to stop *); END_TRANSITION

STEP finished: END_STEP

(* Manual and test have no order of steps. RESET ends them. *)
STEP by_hand: END_STEP
STEP testing: END_STEP

ACTION next_zone: zone := zones.following; END_ACTION
END_PROGRAM
