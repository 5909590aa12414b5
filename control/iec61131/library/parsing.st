(* What STRING_TO_x calls. Each reads as far as the text makes sense, and gives 0 if none of it does. *)

(* The code of a character, in capitals, or 0 past the end. *)
FUNCTION __CODE_AT : INT
  VAR_IN_OUT text : STRING; END_VAR
  VAR_INPUT i : INT; END_VAR
  IF i <= LEN(text) THEN __CODE_AT := CHAR_TO_INT(text[i]); END_IF;
  IF __CODE_AT >= 97 AND __CODE_AT <= 122 THEN __CODE_AT := __CODE_AT - 32; END_IF;
END_FUNCTION

(* Moves past blanks and a sign, and tells whether that was a minus. *)
FUNCTION __SKIP_SIGN : BOOL
  VAR_IN_OUT text : STRING; i : INT; END_VAR
  WHILE __CODE_AT(text, i) = 32 OR __CODE_AT(text, i) = 9 DO i := i + 1; END_WHILE;
  __SKIP_SIGN := __CODE_AT(text, i) = 45;
  IF __SKIP_SIGN OR __CODE_AT(text, i) = 43 THEN i := i + 1; END_IF;
END_FUNCTION

FUNCTION __PARSE_LINT : LINT
  VAR_INPUT text : STRING; END_VAR
  VAR i : INT := 1; base : LINT := 10; n : LINT; code, digit : INT; negative : BOOL; END_VAR
  negative := __SKIP_SIGN(text, i);
  WHILE TRUE DO
    code := __CODE_AT(text, i);
    i := i + 1;
    CASE code OF
      48..57: digit := code - 48;
      65..70: digit := code - 55;
      95: CONTINUE;
      35:
        IF base <> 10 OR (n <> 2 AND n <> 8 AND n <> 16) THEN EXIT; END_IF;
        base := n;
        n := 0;
        CONTINUE;
    ELSE
      EXIT;
    END_CASE;
    IF digit >= base THEN EXIT; END_IF;
    n := n * base + digit;
  END_WHILE;
  __PARSE_LINT := SEL(negative, n, -n);
END_FUNCTION

FUNCTION __PARSE_REAL : LREAL
  VAR_INPUT text : STRING; END_VAR
  VAR i : INT := 1; code : INT; digits, exponent : LINT; negative, past_point : BOOL; END_VAR
  negative := __SKIP_SIGN(text, i);
  WHILE TRUE DO
    code := __CODE_AT(text, i);
    i := i + 1;
    IF code >= 48 AND code <= 57 THEN
      IF digits < 100_000_000_000_000_000 THEN
        digits := digits * 10 + (code - 48);
        exponent := exponent - BOOL_TO_LINT(past_point);
      ELSE
        exponent := exponent + BOOL_TO_LINT(NOT past_point);
      END_IF;
    ELSIF code = 46 AND NOT past_point THEN
      past_point := TRUE;
    ELSIF code <> 95 THEN
      EXIT;
    END_IF;
  END_WHILE;
  IF code = 69 THEN exponent := exponent + LIMIT(-1000, __PARSE_LINT(DELETE(text, i - 1, 1)), 1000); END_IF;
  __PARSE_REAL := __SCALE(LINT_TO_LREAL(SEL(negative, digits, -digits)), LINT_TO_DINT(exponent));
END_FUNCTION

FUNCTION __PARSE_BOOL : BOOL
  VAR_INPUT text : STRING; END_VAR
  __PARSE_BOOL := text = '1' OR text = 'TRUE' OR text = 'true' OR text = 'True';
END_FUNCTION
