"""The plain values of section 2: amounts, bids, workloads, curves, and the side of the market."""
