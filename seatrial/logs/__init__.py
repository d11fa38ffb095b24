"""From time series to runs: cleaning, finding the steady stretches, and their means."""
