"""The aco plugins."""
