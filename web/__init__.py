"""The browser interface and its JSON API. It holds no routing logic."""
