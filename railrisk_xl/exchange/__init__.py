"""Fault and event trees in other tools' files. What a format cannot hold is refused or reported, by name."""
