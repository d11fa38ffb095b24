"""Programmes of runs, for both kinds of trial."""
