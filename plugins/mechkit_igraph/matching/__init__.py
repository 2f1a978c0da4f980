"""Edmonds' minimum-weight perfect matching, one alternating tree at a time, each in O(m log n).

Start with `state`, which gives the invariants, and then `search`.
"""
