"""The search for a network of economies: its sample and its experiments."""
