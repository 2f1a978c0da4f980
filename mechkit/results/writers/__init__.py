"""The writers of output files, and of an auction as an input file."""
