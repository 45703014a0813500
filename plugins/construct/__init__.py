"""The construct plugins."""
