"""The processes of a running plant, and the command that looks after them."""
