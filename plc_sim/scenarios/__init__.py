"""Scenario files: tests of a plant that read like an acceptance table, and run on the Bench."""
