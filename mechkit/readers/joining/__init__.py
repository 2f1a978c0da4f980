"""Step 3: from tables whose roles are known to a network, and to what the user joins to it."""
