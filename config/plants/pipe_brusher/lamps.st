(* The panel's lamps, the horn, and the display at the pipe rack. *)
PROGRAM lamps
VAR
  blast : TP;
END_VAR

lamp_running := (machine.running OR machine.resetting) AND NOT cycle.finished.X;
lamp_done := cycle.finished.X;
blast(IN := machine.faulted, PT := T#5s);
horn := blast.Q AND machine.faulted;

call_length := pipe_length;
call_body := body_diameter;
call_joint := joint_diameter;
call_joint_length := joint_length;
END_PROGRAM
