"""The plugin system: hook specs, the loader, and the registry of parts by name."""
