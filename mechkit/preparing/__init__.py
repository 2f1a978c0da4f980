"""What `run`, `compare` and `audit` share: from the options and the input to a prepared auction."""
