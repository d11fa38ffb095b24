"""Savings on routes, and the credit that the EEDI and FuelEU rules give."""
