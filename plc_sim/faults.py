"""The faults that any tag can have, whatever the model."""

from softplc.plant.tags import Tag
from softplc.plant.values import INTEGER_LIMITS

LOST = "lost"
"""The fault of a device: it no longer answers."""


def fault_kinds(tag: Tag) -> tuple[str, ...]:
    if tag.address is None:
        return ()
    if tag.scale and not tag.is_output:
        return ("stuck_off", "stuck_on", "frozen", "out_of_range")
    return ("stuck_off", "stuck_on", "frozen")


def faulty_raw(tag: Tag, kind: str, raw_now: bool | int) -> bool | int:
    """Where a point stays while it has the fault."""
    if kind == "out_of_range" and tag.scale:
        least, most = INTEGER_LIMITS[tag.raw_type]
        return most if most > tag.scale.plausible_raw[1] else least
    if kind != "frozen" and tag.raw_type == "BOOL":
        return kind == "stuck_on"
    if kind != "frozen" and tag.scale:
        return tag.scale.raw[kind == "stuck_on"]
    # A counter whose input is stuck, either way, stops counting.
    return raw_now
