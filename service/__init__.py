"""The HTTP server that answers as vroom-express does. It holds no routing logic."""
