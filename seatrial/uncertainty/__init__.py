"""How sure a result is: its intervals, their budget, and the result by other methods."""
