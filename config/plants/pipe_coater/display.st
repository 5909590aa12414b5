(* The lamps, the horn, and what the screen shows of the film. *)
PROGRAM display
VAR CONSTANT
  PI : REAL := 3.141593;
END_VAR
VAR
  off_speed : STRETCH_LOG;
END_VAR

lamp_running := run_valve;
lamp_stopped := NOT run_valve;
lamp_done := cycle.done.X OR sensing.at_end;
horn := machine.faulted OR alarms.speed_warning
  OR cycle.ending.X AND run_valve AND TIME_TO_DINT(cycle.ending.T) MOD 1000 < 500;

IF spray_enable THEN
  film := 100.0 * (3.0 / cable_speed) * (paint_flow / nominal_flow);
  (* Litres a metre, over a circumference in millimetres, is metres of film. *)
  wet_film := 1000.0 * paint_flow / cable_speed / (PI * pipe_bore);
ELSE
  film := 0.0;
  wet_film := 0.0;
END_IF;

IF good.cable_position THEN
  progress := MIN(100.0, SCALE_LINEAR(cable_position, 0.0, pipe_length, 0.0, 100.0));
  painted := SEL(spray_enable, MIN(painted, progress), progress);
END_IF;

(* The log outlasts RESET and the end of the pull. It is emptied when a pull begins at the far end of a pipe. *)
off_speed(position_m := cable_position,
          outside := actuators.speed_watched AND (cable_speed < 2.55 OR cable_speed > 3.45),
          confirmed := alarms.speed_warning, clear := cycle.ready.X AND cable_position < 0.05);
off_speed_log := SEL(off_speed.text = '', off_speed.text, 'none');
END_PROGRAM
