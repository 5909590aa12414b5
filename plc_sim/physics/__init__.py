"""Reusable parts of a physics model. Quantities are in SI units, and temperatures in °C."""
