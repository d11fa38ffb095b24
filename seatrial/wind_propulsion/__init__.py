"""Wind propulsion, following the method of Werner, Nisbet and Olsson (2022)."""
