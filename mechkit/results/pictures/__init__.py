"""Pictures of networks and curves."""
