"""Modbus TCP remote I/O."""
