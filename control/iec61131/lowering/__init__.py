"""Syntax tree to IR. Checking and lowering are one pass, so whatever is accepted can be run."""
