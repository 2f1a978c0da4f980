"""A mechanism as its author declares it, and the one step that resolves it into what runs."""
