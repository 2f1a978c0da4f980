"""Which rows of a table count, and which column has which role."""
