"""The picture of a fault tree, on A4 pages."""

from railrisk_xl.pictures.page import Page, tree_pages

__all__ = ["Page", "tree_pages"]
