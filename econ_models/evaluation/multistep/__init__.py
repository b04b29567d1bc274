"""Direct against iterated forecasts in real time, with the bootstrap that compares them."""
