"""Estimates of the particulars that trial.toml writes as "estimate"."""
