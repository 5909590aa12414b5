(* The panel's lamps, and the countdowns on the screen. *)
PROGRAM lamps
lamp_process_green := machine.running AND NOT cycle.finished.X;
lamp_process_red := NOT lamp_process_green;
lamp_level_green := level_ok;
lamp_level_red := NOT level_ok;
lamp_temp_green := sensing.in_band;
lamp_temp_red := NOT sensing.in_band;
lamp_heaters_green := heater_1 OR heater_2 OR heater_3;
lamp_heaters_red := NOT lamp_heaters_green;
lamp_motor_down := down_fast OR down_slow;
lamp_motor_up := up;
lamp_pump := pump;
lamp_pos_min := limit_bottom;
lamp_pos_max := limit_top;

dwell_left := SEL(cycle.dwelling.X, T#0s, dwell - cycle.dwelling.T);
filter_left := SEL(cycle.filtering.X, T#0s, filter_time - sensing.filtered.ET);
END_PROGRAM
