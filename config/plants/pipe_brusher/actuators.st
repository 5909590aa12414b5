(* Decides what runs. Each mode says what it asks for, and the rules after that hold in every mode. *)
PROGRAM actuators
VAR_OUTPUT
  lock_asked, travel_asked, spin_asked : BOOL;
  lock, brushes : VALVE_CONTROL;
  contactor, grinder : MOTOR_CONTROL;
END_VAR
VAR CONSTANT
  HOME_M : REAL := 0.04;            (* each 10 mm past its limit switch *)
  END_M : REAL := 10.96;
  CREEP_MM_S : REAL := 10.0;
  BRAKING_PER_S : REAL := 2.5;      (* travel slows to this many times the distance left *)
END_VAR
VAR
  spin_test, unlocked : TON;
END_VAR
VAR_TEMP
  open_asked, power_asked, feed_asked : BOOL;
  jogging, may_run, may_adjust, travelling, feeding, moving : BOOL;
  target_m : REAL;
END_VAR

jogging := jog_fwd XOR jog_rev;
spin_test(IN := machine.test AND brush_pb AND (brush_motor_run OR spin_test.Q), PT := T#10s);

IF machine.resetting THEN
  travel_asked := TRUE;
  open_asked := TRUE;
  power_asked := FALSE;
  spin_asked := FALSE;
  feed_asked := FALSE;
  target_m := HOME_M;
ELSIF machine.auto THEN
  travel_asked := cycle.travel;
  open_asked := cycle.open;
  power_asked := cycle.power;
  spin_asked := cycle.spin;
  feed_asked := cycle.feed;
  target_m := SEL(cycle.feed, SEL(zones.going_home, zones.from_m, HOME_M), END_M);
ELSE
  (* A jog opens the brushes first, and in manual they stay open for the next one. On a pipe BRUSH works
     only with a jog, because a head that stands still cuts a groove. *)
  travel_asked := jogging AND NOT brush_pb;
  open_asked := (jogging OR open_pb OR machine.manual AND brushes.OPENED) AND NOT brush_pb;
  feed_asked := machine.manual AND brush_pb AND jogging;
  spin_asked := feed_asked OR machine.test AND brush_pb AND NOT spin_test.Q;
  power_asked := spin_asked;
  target_m := SEL(jog_fwd, HOME_M, END_M);
END_IF;
(* The gears stay locked until the springs have closed the brushes. *)
lock_asked := cycle.lock OR open_asked OR spindle_lock AND NOT sensing.seated;

(* An alarm latches each block's fault, so the blocks let go of theirs once the machine has tripped. *)
may_run := (machine.running OR machine.resetting) AND guard_closed;

may_adjust := may_run AND sensing.standstill;
lock(OPEN := lock_asked AND may_adjust, IS_OPEN := lock_engaged, IS_CLOSED := NOT lock_engaged,
     TRAVEL_TIME := T#2s, R := machine.faulted);
spindle_lock := lock.OUT;
(* An angle in doubt has its own alarm: it neither counts as open, nor runs up the closing time. *)
brushes(OPEN := open_asked AND lock.OPENED, IS_OPEN := brushes_open AND NOT sensing.angle_doubtful,
        IS_CLOSED := sensing.seated OR sensing.angle_doubtful, TRAVEL_TIME := T#5s, R := machine.faulted);
brush_open_cmd := brushes.OUT;

(* A dead lock switch reads as released, so the pin also gets time to come out. *)
unlocked(IN := lock.CLOSED, PT := T#500ms);
contactor(RUN := power_asked AND may_run AND unlocked.Q AND key_removed AND NOT (brushes_open OR motor_overload)
                 AND SEL(machine.test, zones.on_pipe, zones.head_empty),
          FEEDBACK := NOT power_isolated, START_TIME := T#1s, LOSS_TIME := T#100ms, STOP_TIME := T#1s,
          R := machine.faulted);
power_enable := contactor.OUT;
grinder(RUN := spin_asked AND contactor.RUNNING, FEEDBACK := sensing.at_speed, OVERLOAD := motor_overload,
        START_TIME := T#3s, LOSS_TIME := T#500ms, STOP_TIME := T#0s, R := machine.faulted);
brush_motor_run := grinder.OUT;

travelling := travel_asked AND brushes.OPENED;
feeding := feed_asked AND grinder.RUNNING;
moving := (travelling OR feeding) AND NOT sensing.carriage.doubtful;
feed_fwd := moving AND target_m > carriage_position AND NOT carriage_end;
feed_rev := moving AND target_m < carriage_position AND NOT carriage_home;

IF NOT (feed_fwd OR feed_rev) THEN
  feed_speed_cmd := 0.0;
ELSIF feeding THEN
  feed_speed_cmd := feed_speed;
ELSE
  feed_speed_cmd := LIMIT(CREEP_MM_S, BRAKING_PER_S * 1000.0 * ABS(target_m - carriage_position), travel_speed);
END_IF;
END_PROGRAM
