"""The templates `brake`, `maintenance` and `fmeca`, after Appoh et al. (2021).

Each module writes one step's sheets and gives its checks. Steps find each other by defined names.
"""
