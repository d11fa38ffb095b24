"""One fit of the ship model to every reading of a wind propulsion trial."""
