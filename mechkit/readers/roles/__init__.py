"""Step 2: which rows count, and which column has which role. No other place decides that."""
