"""The audit: it runs a mechanism again with other bids, checks what it sees, and reports."""
