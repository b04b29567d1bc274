"""What a notebook writes with."""
