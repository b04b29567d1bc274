"""What a notebook writes with."""

import lazy_loader

# Loaded on first use, since the command line reads notebooks without drawing anything.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
