"""The fault tree templates: `crossing`, `wagon` and `faulttree`."""
