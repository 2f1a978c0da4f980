"""From workload curves to money: equation (2.2), reserves, and payments by owner."""
