(* Runs a motor, and watches its feedback: a contactor's auxiliary contact, a speed switch or a flow switch.

   A fault switches it off and stays until R. RUN must then fall before it counts again. *)
FUNCTION_BLOCK MOTOR_CONTROL
VAR_INPUT
  RUN, FEEDBACK, OVERLOAD, R : BOOL;
  START_TIME : TIME := T#2s;    (* for the feedback to come *)
  LOSS_TIME : TIME;             (* for which it may fail once it has come *)
  STOP_TIME : TIME := T#2s;     (* for it to go; T#0s leaves that unwatched *)
END_VAR
VAR_OUTPUT
  OUT : BOOL;
  RUNNING : BOOL;               (* on, and proven by the feedback *)
  FAULT : BOOL;
  NO_FEEDBACK, STUCK_ON, OVERLOADED : BOOL;
END_VAR
VAR
  proven, barred : BOOL;
  missing, lingering : TON;
END_VAR

proven := OUT AND (proven OR FEEDBACK);
missing(IN := RUN AND OUT AND NOT FEEDBACK, PT := SEL(proven, START_TIME, LOSS_TIME));
lingering(IN := FEEDBACK AND NOT OUT AND STOP_TIME > T#0s, PT := STOP_TIME);

NO_FEEDBACK := missing.Q OR NO_FEEDBACK AND NOT R;
STUCK_ON := lingering.Q OR STUCK_ON AND NOT R;
OVERLOADED := OVERLOAD OR OVERLOADED AND NOT R;
FAULT := NO_FEEDBACK OR STUCK_ON OR OVERLOADED;

barred := RUN AND (barred OR FAULT);
OUT := RUN AND NOT barred;
RUNNING := OUT AND FEEDBACK;
END_FUNCTION_BLOCK
