"""The default forecast: a trimmed mean of a few small models."""
