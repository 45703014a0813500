"""Finding plugins, the hooks that they implement, and the kinds of component that a problem can name."""
