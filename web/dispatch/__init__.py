"""The dispatcher's page: a day of orders, edited by hand and by the search, and kept on disk."""
