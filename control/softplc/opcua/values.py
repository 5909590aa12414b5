"""A point's type, value and quality in OPC UA's terms."""

import struct
from datetime import datetime

from asyncua import ua

from softplc.catalog import PointType, Quality, Value

_Type = ua.VariantType

_ENCODINGS: dict[PointType, tuple[ua.VariantType, str]] = {
    "BOOL": (_Type.Boolean, "<?"),
    "SINT": (_Type.SByte, "<b"),
    "INT": (_Type.Int16, "<h"),
    "DINT": (_Type.Int32, "<i"),
    "LINT": (_Type.Int64, "<q"),
    "USINT": (_Type.Byte, "<B"),
    "UINT": (_Type.UInt16, "<H"),
    "UDINT": (_Type.UInt32, "<I"),
    "ULINT": (_Type.UInt64, "<Q"),
    "BYTE": (_Type.Byte, "<B"),
    "WORD": (_Type.UInt16, "<H"),
    "DWORD": (_Type.UInt32, "<I"),
    "LWORD": (_Type.UInt64, "<Q"),
    "REAL": (_Type.Float, "<f"),
    "LREAL": (_Type.Double, "<d"),
    "TIME": (_Type.Double, "<d"),
    "STRING": (_Type.String, ""),
}
"""Each type's variant, and for a number its layout in the notation of `struct`."""

_BAD_STATUS = {
    Quality.LOST: ua.StatusCodes.BadNoCommunication,
    Quality.SENSOR_FAILURE: ua.StatusCodes.BadSensorFailure,
}


def data_type(type_: PointType) -> ua.NodeId:
    return ua.NodeId(ua.ObjectIds.Duration if type_ == "TIME" else _ENCODINGS[type_][0].value)


def data_value(
    type_: PointType, value: Value, quality: Quality, source: datetime, now: datetime
) -> ua.DataValue:
    if quality is not Quality.GOOD:
        return bad_value(_BAD_STATUS[quality], source, now)
    variant_type, layout = _ENCODINGS[type_]
    if not _fits(value, layout):
        # It would fail only on being encoded, and take the other values of that message with it.
        return bad_value(ua.StatusCodes.BadOutOfRange, source, now)
    return ua.DataValue(ua.Variant(value, variant_type), SourceTimestamp=source, ServerTimestamp=now)


def bad_value(status: int, source: datetime, now: datetime) -> ua.DataValue:
    """A bad status comes with no value (Part 4, 7.11)."""
    return ua.DataValue(ua.Variant(), ua.StatusCode(status), SourceTimestamp=source, ServerTimestamp=now)


def _fits(value: Value, layout: str) -> bool:
    if isinstance(value, str) or not layout:
        return isinstance(value, str) and not layout
    try:
        struct.pack(layout, value)
    except (struct.error, OverflowError):
        return False
    return True
