"""The one correction chain that every analysis uses.

Each correction is set up once from the trial, which is where a missing input is
found, and then applied to `Readings` whose arrays are shaped (batch, run).
"""
