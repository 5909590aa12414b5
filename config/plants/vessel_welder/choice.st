(* Which seam is selected, and so which start button works. The girth seam is selected at power-up. *)
PROGRAM choice
VAR_OUTPUT
  girth_armed, long_armed : BOOL;
END_VAR
VAR
  select_armed : BOOL;
END_VAR

(* A stopped seam keeps its choice, because START goes on with it. Stopped jogging has nothing to go on with. *)
IF NOT machine.in_cycle OR cycle.jogging.X AND NOT machine.running THEN
  IF machine.remote THEN
    seam_long := long_in_remote;
  ELSIF select_long AND select_armed THEN
    seam_long := NOT seam_long;
  END_IF;
END_IF;
select_armed := good.select_long AND NOT select_long;

(* A start button must be seen up while its seam is selected, or selecting would start one that is held down. *)
girth_armed := NOT seam_long AND (girth_armed OR NOT start_girth_pb);
long_armed := seam_long AND (long_armed OR NOT start_long_pb);
END_PROGRAM
