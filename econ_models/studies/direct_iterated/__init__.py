"""Direct against iterated forecasts: its sample and its experiments."""
