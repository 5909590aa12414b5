(* Works a valve or a cylinder that returns by itself, and watches its two end switches.

   A fault lets it close and stays until R. OPEN must then fall before it counts again. *)
FUNCTION_BLOCK VALVE_CONTROL
VAR_INPUT
  OPEN, IS_OPEN, IS_CLOSED, R : BOOL;
  TRAVEL_TIME : TIME := T#2s;
END_VAR
VAR_OUTPUT
  OUT : BOOL;
  OPENED, CLOSED : BOOL;        (* it is where it was sent, by both switches *)
  FAULT : BOOL;
  NOT_OPEN, NOT_CLOSED : BOOL;
END_VAR
VAR
  barred : BOOL;
  opening, closing : TON;
END_VAR
VAR_TEMP
  at_open, at_closed : BOOL;
END_VAR

at_open := IS_OPEN AND NOT IS_CLOSED;
at_closed := IS_CLOSED AND NOT IS_OPEN;
opening(IN := OUT AND NOT at_open, PT := TRAVEL_TIME);
closing(IN := NOT OUT AND NOT at_closed, PT := TRAVEL_TIME);

NOT_OPEN := opening.Q OR NOT_OPEN AND NOT R;
NOT_CLOSED := closing.Q OR NOT_CLOSED AND NOT R;
FAULT := NOT_OPEN OR NOT_CLOSED;

barred := OPEN AND (barred OR FAULT);
OUT := OPEN AND NOT barred;
OPENED := OUT AND at_open;
CLOSED := NOT OUT AND at_closed;
END_FUNCTION_BLOCK
