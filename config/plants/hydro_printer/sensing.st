(* Works out what the sensors mean. It runs first, so the outputs that it reads are those of the scan before. *)
PROGRAM sensing
VAR_OUTPUT
  lift : LIFT_POSITION;
  filtered : RUN_TIMER;
  temp_fault : BOOL;
  too_warm, in_band : BOOL;
  heating_slowly : BOOL;
END_VAR
VAR
  temp_doubtful : BOOL;
  doubt_lasts : TON;
  mark_temp : REAL;
  heating_since_mark : RUN_TIMER;
  heating_is_due, rose, slow : BOOL;
END_VAR

lift(count := encoder_count, count_good := good.encoder_count, top_switch := limit_top, bottom_switch := limit_bottom,
     driven_down := down_fast OR down_slow, driven_up := up);
arm_depth := lift.depth_m;

(* Only the time for which the pump really ran counts as filtering. *)
filtered(IN := pump, R := machine.restart OR NOT cycle.filtering.X, PT := filter_time);

(* The panel controller's two bits decide. Its reading checks them, with a degree to spare. *)
temp_doubtful := NOT good.water_temp
  OR temp_low AND temp_high
  OR temp_low AND water_temp > 31.0 OR NOT temp_low AND water_temp < 29.0
  OR temp_high AND water_temp < 34.0 OR NOT temp_high AND water_temp > 36.0;
doubt_lasts(IN := temp_doubtful AND good.temp_low, PT := T#500ms);
temp_fault := doubt_lasts.Q;
too_warm := temp_high AND water_temp > 35.25 AND NOT temp_doubtful;
in_band := NOT (temp_low OR too_warm OR temp_doubtful);

(* Three heaters raise the water by 1 °C in 353 s, and two in 529 s. *)
heating_is_due := heater_1 OR cycle.heating.X;
rose := water_temp >= mark_temp + 0.9;
heating_since_mark(IN := heater_1, R := rose OR NOT heating_is_due, PT := time_for_a_degree);
IF rose OR NOT heating_is_due THEN
  mark_temp := water_temp;
  heating_slowly := slow AND heating_is_due;
  slow := FALSE;
ELSIF heating_since_mark.Q THEN
  slow := TRUE;
  heating_slowly := TRUE;
END_IF;
END_PROGRAM
