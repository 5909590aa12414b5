"""The local link between the scan and the OPC UA server."""
