(* The beacon, and the levels on the screen. *)
PROGRAM lamps
VAR CONSTANT
  UPPER_M3 : REAL := 0.0611;
  FEED_M3 : REAL := 0.1042;
END_VAR

alarm_beacon := alarms.emergency_stop OR machine.faulted
  OR fill_tripped OR alarms.air_low OR air.timed_out
  OR blasting.fan_tripped OR blasting.wheel_tripped OR blasting.door_opened
  OR alarms.feed_hopper_low OR alarms.cyclone_dp_high OR alarms.grit_worn
  OR alarms.low_paddle_doubtful OR alarms.weight_sensor;

upper_level := LIMIT(0.0, SCALE_LINEAR(upper_mass_kg, 0.0, UPPER_M3 * grit_density, 0.0, 100.0), 100.0);
feed_level := LIMIT(0.0, SCALE_LINEAR(feed_mass_kg, 0.0, FEED_M3 * grit_density, 0.0, 100.0), 100.0);
END_PROGRAM
