"""The plant folder and its plant file."""
