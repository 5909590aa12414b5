(* Lists stretches of the pipe as text, such as '1.2-1.9 m, 4.0-4.3 m', rounded outward to 0.1 m. *)
FUNCTION_BLOCK STRETCH_LOG
VAR_INPUT
  position_m : REAL;
  outside : BOOL;                   (* a stretch begins where this rises... *)
  confirmed : BOOL;                 (* ...but is listed only if this follows, and ends where this falls *)
  clear : BOOL;
END_VAR
VAR_OUTPUT
  text : STRING;
END_VAR
VAR CONSTANT
  FULL : INT := 60;                 (* characters. From there on the last stretch grows, so that none is left out *)
END_VAR
VAR
  earlier : STRING;
  left_at_m : REAL;
  from_dm, to_dm : DINT;
  listing : BOOL;
END_VAR

IF clear THEN text := ''; END_IF;
IF NOT outside THEN left_at_m := position_m; END_IF;

IF confirmed AND outside THEN
  IF NOT listing AND LEN(text) < FULL THEN
    earlier := SEL(text = '', CONCAT(text, ', '), '');
    from_dm := TRUNC(left_at_m * 10.0);
  END_IF;
  IF NOT listing OR position_m * 10.0 > DINT_TO_REAL(to_dm) THEN
    to_dm := TRUNC(position_m * 10.0) + 1;
    text := CONCAT(earlier, TENTHS(from_dm), '-', TENTHS(to_dm), ' m');
  END_IF;
END_IF;
listing := confirmed AND outside;
END_FUNCTION_BLOCK

FUNCTION TENTHS : STRING
VAR_INPUT
  count : DINT;
END_VAR

TENTHS := CONCAT(DINT_TO_STRING(count / 10), '.', DINT_TO_STRING(count MOD 10));
END_FUNCTION
