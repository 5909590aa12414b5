"""The OPC UA server of a controller."""
