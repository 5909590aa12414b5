"""The operator station: OPC UA client and web HMI. Internal, but for its HTTP API."""
