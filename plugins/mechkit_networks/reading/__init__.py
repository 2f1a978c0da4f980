"""From a table of edges, a table of lines or a graph with attributes to a network."""
