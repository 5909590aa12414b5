"""The names of the scan's own variables and entry points, which users' programs can't spell."""

SCAN = "__scan"
AFTER_FAULT = "__after_fault"
TRACE_ALARMS = "__trace_alarms"

OVERRUN = "__overrun"
ALWAYS_REMOTE = "__always_remote"
"""Stands in for the key switch of a simulated plant that has none to turn."""
HOLDING_ALARM = "__holding_alarm"
"""The position, among the plant's alarms, of the one that last held the machine."""


def raw(tag: str) -> str:
    """A point of the process image, as it is on the wire."""
    return f"__raw_{tag}"


def live(device: str) -> str:
    return f"__live_{device}"


def lease(tag: str) -> str:
    return f"__lease_{tag}"


def command(verb: str) -> str:
    return f"__command_{verb}"


def answer(verb: str) -> str:
    """The mode block's refusal at the moment when it saw the command."""
    return f"__answer_{verb}"


def condition(alarm: str) -> str:
    """An alarm's condition, with its deadband and before its delays."""
    return f"__condition_{alarm}"


def present(alarm: str) -> str:
    """An alarm's condition after its delays."""
    return f"__present_{alarm}"


def acting(alarm: str) -> str:
    """An alarm's action applies now."""
    return f"__acting_{alarm}"


def suppressed(alarm: str) -> str:
    return f"__suppressed_{alarm}"


def raises(alarm: str) -> str:
    """How often an alarm has come on unsuppressed."""
    return f"__raises_{alarm}"


def first_out(alarm: str) -> str:
    return f"__first_out_{alarm}"


def permissive(index: int) -> str:
    return f"__permissive_{index}"


def prompt(index: int) -> str:
    return f"__prompt_{index}"
