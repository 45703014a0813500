"""The built-in plugins. Each folder loads through its own entry point, as a third party's does."""
