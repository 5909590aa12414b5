"""Every diagnostic's stable code, with the hint it carries when there is no better one."""

from enum import Enum


class Code(Enum):
    # Files and syntax
    UNREADABLE_FILE = "E001", "check the path, and that it is a text file"
    STRAY_CHARACTER = "E002", "remove it, or put it in a comment or a string"
    UNTERMINATED = "E003", "close it"
    BAD_LITERAL = "E004", "literals look like 42, 16#FF, 1.5E3, T#1m30s, D#2024-02-29 or 'text'"
    SYNTAX = "E005", "look for a missing or misspelled word at or just before this place"
    MISSING_SEMICOLON = "E006", "every statement and declaration ends with ';'"
    UNCLOSED_BLOCK = "E007", "every block needs its own END_ word"
    RESERVED_NAME = "E008", "choose another name"

    # Names and declarations
    UNKNOWN_NAME = "E101", "declare it in a VAR block"
    UNKNOWN_TYPE = "E102", "declare it in a TYPE block, or add the file that does"
    UNKNOWN_MEMBER = "E103", "only structures, function blocks, programs and steps have members"
    DUPLICATE = "E104", "rename one of them; names ignore case"
    AMBIGUOUS_VALUE = "E105", "write it as Type#value"
    CIRCULAR = "E106", "a type cannot contain itself, and a constant cannot depend on itself"
    NOT_CONSTANT = "E107", "use literals and CONSTANT variables here"
    BAD_DECLARATION = "E108", "change the declaration"
    BAD_INITIAL_VALUE = "E109", "write [1, 2, 3] for an array and (x := 1, y := 2) for a structure"
    EXTERNAL_MISMATCH = "E110", "give it the global's type, or remove the VAR_EXTERNAL: it is optional"

    # Types and expressions
    TYPE_MISMATCH = "E201", "use a value of the expected type"
    BAD_OPERAND = "E202", "convert the operands to a type that the operation takes"
    OUT_OF_RANGE = "E203", "use a value in range, or a wider type"
    BAD_INDEX = "E204", "give one integer for each dimension of the array"
    ZERO_DIVISOR = "E205", "this would fault every time it ran"
    NOT_WRITABLE = "E206", "only a variable can be written"
    PROTECTED = "E207", "the runtime sets this variable; a program can only read it"
    PRIVATE = "E208", "declare it in VAR_OUTPUT to read it from outside"

    # Calls and statements
    NOT_CALLABLE = "E301", "only functions, function block instances and programs can be called"
    BAD_ARGUMENTS = "E302", "give all the inputs in order, or name each one: f(a := 1, b := 2)"
    RECURSION = "E303", "a POU cannot call itself, even through others; use a loop"
    OUTSIDE_LOOP = "E304", "use RETURN to leave the POU"
    BAD_CASE_LABEL = "E305", "each value may appear in one label only"
    BAD_FOR = "E306", "count with an integer variable, by a step that is not 0"

    # Charts
    INITIAL_STEP = "E401", "a chart starts from exactly one INITIAL_STEP"
    UNKNOWN_STEP = "E402", "declare it with STEP name: END_STEP"
    BAD_ACTION = "E403", "name an ACTION of this POU or a BOOL variable"
    BAD_QUALIFIER = "E404", "N, R, S, P, P1 and P0 stand alone; L, D, SD, DS and SL take a duration"

    # Whole programs
    BAD_CONFIGURATION = "E501", "write TASK t(INTERVAL := T#10ms, PRIORITY := 0); PROGRAM p WITH t : main;"
    UNSUPPORTED = "E901", "the language reference lists what is supported"
    LIMIT = "E902", "the language reference lists the limits"

    SHADOWED_GLOBAL = "W001", "remove the declaration to use the global, or rename it"
    UNUSED_TASKS = "W002", "remove the tasks: here the runtime decides when programs run"
    UNREACHABLE_STEP = "W003", "add a transition that leads to it, or remove it"

    def __init__(self, number: str, hint: str) -> None:
        self.number = number
        self.hint = hint
