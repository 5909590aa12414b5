(* Checks the carriage's position against its limit switches, and against what its drive was told. *)
FUNCTION_BLOCK CARRIAGE_WATCH
VAR_INPUT
  position_m : REAL;
  position_good, home_switch, end_switch : BOOL;
  commanded_mm_s : REAL;            (* as it stands from the scan before *)
END_VAR
VAR_OUTPUT
  doubtful, stalled, runaway : BOOL;
END_VAR
VAR
  mark_m, last_m : REAL;
  excess_m : LREAL;
  was_trusted : BOOL;
  driven_since_mark : RUN_TIMER;
  clock : SCAN_INTERVAL;
END_VAR
VAR_TEMP
  moved : BOOL;
END_VAR

(* The switches close at 0.05 m and 10.95 m. A transmitter that fails to either end of its scale is past one. *)
doubtful := NOT position_good
  OR home_switch AND position_m > 0.1 OR NOT home_switch AND position_m < 0.043
  OR end_switch AND position_m < 10.9 OR NOT end_switch AND position_m > 10.957;

(* Counted over pauses too, so that short jogs can't creep on with a frozen reading. *)
moved := ABS(position_m - mark_m) > 0.002;
IF moved THEN mark_m := position_m; END_IF;
driven_since_mark(IN := commanded_mm_s > 0.0, R := moved OR machine.faulted, PT := T#2s);
stalled := driven_since_mark.Q;

(* Travel beyond one and a half times the command adds up. Braking from full speed leaves under 40 mm. *)
clock();
IF doubtful OR NOT was_trusted OR machine.faulted THEN
  excess_m := 0.0;
ELSE
  excess_m := MAX(0.0, excess_m + ABS(position_m - last_m) - (1.5 * commanded_mm_s + 5.0) / 1000.0 * clock.SECONDS);
END_IF;
runaway := excess_m > 0.06;
last_m := position_m;
was_trusted := NOT doubtful;
END_FUNCTION_BLOCK
