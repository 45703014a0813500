"""Other solvers, each with its default settings on one thread. They come with the `peers` extra."""
