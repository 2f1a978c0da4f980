"""Step 1: a format gives a table or a graph. One whose every field has a fixed meaning gives an auction at once."""
