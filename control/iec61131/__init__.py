"""The IEC 61131-3 compiler. Internal."""
