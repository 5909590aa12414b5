"""The plant's alarms as OPC UA Alarms & Conditions (Part 9). Their states are kept by `softplc.alarms`."""
