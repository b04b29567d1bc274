"""The robust VARMA: its sample and its experiments."""
