"""The templates that take a panel's judgements and votes: `ahp`, `evaluation` and `weather`."""
