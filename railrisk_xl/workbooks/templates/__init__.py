"""The templates' declarations: their parts, and the worked examples' data."""
