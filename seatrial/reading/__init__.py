"""From files to a trial: trial.toml, tables, logs with their runs, wind climates and routes."""
