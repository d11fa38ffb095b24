"""A simulated ship that sails a programme."""
