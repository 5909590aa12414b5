(* Works out what the sensors mean. It runs first, so the outputs that it reads are those of the scan before. *)
PROGRAM sensing
VAR_OUTPUT
  live : BOOL;                      (* the rack answers, so that a silent input is its own fault *)
  low, high : BOOL;                 (* the paddles, filtered: TRUE is covered *)
  low_doubtful : BOOL;
  air_low : BOOL;
  was_on, switched_off : BOOL;
  test_run : RUN_TIMER;
END_VAR
VAR
  low_filter, high_filter : DEBOUNCE;
  on_in_this_run : BOOL;
END_VAR

live := good.estop_ok;

(* Each 0.1 s on the high paddle lets another 1.3 kg in. *)
low_filter(IN := level_low_covered, ON_TIME := T#500ms, OFF_TIME := T#500ms);
high_filter(IN := level_high_covered, ON_TIME := T#100ms, OFF_TIME := T#100ms);
low := low_filter.Q;
high := high_filter.Q;

(* The low paddle sits at 13 kg of loose grit and at 30.6 kg by the design. These limits suit both. *)
low_doubtful := good.upper_mass_kg AND SEL(low, upper_mass_kg > 45.0, upper_mass_kg < 6.0);

air_low := good.air_pressure_bar AND air_pressure_bar < 4.0;

(* Remote runs with the main switch in either position, but turning it off stops the machine there too. *)
was_on := system_on;
on_in_this_run := machine.running AND (system_on OR on_in_this_run AND NOT machine.restart);
switched_off := NOT system_on AND (on_in_this_run OR NOT machine.remote);

test_run(IN := elevator_run AND machine.test, R := machine.restart, PT := test_time_limit);
END_PROGRAM
