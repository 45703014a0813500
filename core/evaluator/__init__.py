"""The working solution, and the one place where its rules are priced."""
