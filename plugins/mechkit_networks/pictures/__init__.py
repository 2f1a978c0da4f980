"""A network as a map: with matplotlib, and in the report."""
