"""The builders of format 2, until their last callers have moved to the declarations."""
