"""A tag's unit as OPC UA's EUInformation, by which a client can convert it (Part 8, 5.6.3)."""

from asyncua import ua

_UNECE_NAMESPACE = "http://www.opcfoundation.org/UA/units/un/cefact"
_NO_UNIT_ID = -1

_UNECE_CODES = {
    "%": "P1", "°": "DD",
    "°C": "CEL", "°F": "FAH", "K": "KEL",
    "µm": "4H", "mm": "MMT", "cm": "CMT", "m": "MTR",
    "mm/s": "C16", "mm/min": "H81", "m/s": "MTS", "m/min": "2X",
    "Pa": "PAL", "kPa": "KPA", "MPa": "MPA", "mbar": "MBR", "bar": "BAR", "psi": "PS",
    "mL": "MLT", "L": "LTR", "m³": "MTQ",
    "L/s": "G51", "L/min": "L2", "L/h": "E32", "m³/h": "MQH",
    "g": "GRM", "kg": "KGM", "t": "TNE",
    "kg/s": "KGS", "kg/min": "F31", "kg/h": "E93",
    "mA": "4K", "A": "AMP", "V": "VLT", "W": "WTT", "kW": "KWT", "kWh": "KWH",
    "Hz": "HTZ", "rpm": "M46", "N": "NEW", "N·m": "NU",
    "µs": "B98", "ms": "C26", "s": "SEC", "min": "MIN", "h": "HUR",
}  # fmt: skip
"""The common codes of UNECE Recommendation 20."""


def engineering_units(unit: str) -> ua.EUInformation:
    code = _UNECE_CODES.get(unit)
    return ua.EUInformation(
        NamespaceUri=_UNECE_NAMESPACE,
        UnitId=int.from_bytes(code.encode(), "big") if code else _NO_UNIT_ID,
        DisplayName=ua.LocalizedText(unit),
        Description=ua.LocalizedText(unit),
    )
