"""The studies behind the template `safetycase`."""
