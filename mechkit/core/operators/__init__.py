"""Further ways to make a monotone algorithm from others. Each file states its lemma."""
