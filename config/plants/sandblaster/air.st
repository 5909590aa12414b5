(* The compressor. *)
PROGRAM air
VAR_OUTPUT
  unknown, timed_out : BOOL;        (* each until RESET *)
END_VAR
VAR CONSTANT
  CHARGE_LIMIT : TIME := T#120s;    (* from empty to 9 bar takes 99 s *)
END_VAR
VAR
  charged : HYSTERESIS_SWITCH;
  charging : TON;
END_VAR

unknown := sensing.live AND NOT good.air_pressure_bar OR unknown AND NOT machine.cleared;

(* While the gun takes most of the air, a slow rise is no fault. *)
charging(IN := compressor_run AND NOT gun_air_cmd, PT := CHARGE_LIMIT);
timed_out := charging.Q OR timed_out AND NOT machine.cleared;

IF good.air_pressure_bar THEN
  charged(IN := air_pressure_bar, LOW := air_cut_in, HIGH := air_cut_out);
END_IF;

compressor_run := machine.running AND NOT cycle.finished.X AND NOT (unknown OR timed_out)
  AND (machine.auto OR machine.manual AND compressor_pb) AND NOT charged.Q;
END_PROGRAM
