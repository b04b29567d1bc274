"""An early-stopped network against autoregressions: its sample and its experiments."""
