"""The functions behind the templates. Each takes the lists of one part whole, and gives all that its sheets show."""

CATEGORY = "Templates"
