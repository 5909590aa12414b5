"""Node ids and status codes from plain values. asyncua annotates both with its own int and str subclasses."""

from typing import cast

from asyncua import ua


def standard_id(number: int) -> ua.NodeId:
    return ua.NodeId(cast(ua.Int32, number))


def string_id(name: str, namespace: int) -> ua.NodeId:
    return ua.NodeId(cast(ua.String, name), cast(ua.Int16, namespace))


def status_code(number: int) -> ua.StatusCode:
    return ua.StatusCode(cast(ua.UInt32, number))
