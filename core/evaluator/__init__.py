"""The working solution, and the one place where its rules are priced.

Compiled code in this package never counts from the end of an array: see `native.indexing`.
"""
