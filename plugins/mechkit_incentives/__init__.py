"""How far a mechanism is from truthful, and further properties that an audit can be asked to test."""
