"""The states of alarms, to ISA-18.2, and their journal. Their conditions and actions are in the scan."""
