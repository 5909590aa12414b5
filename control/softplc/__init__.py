"""The controller: plant file, scan, Modbus I/O and OPC UA server. Internal."""
