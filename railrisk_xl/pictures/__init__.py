"""Pictures of fault trees, event trees and bow-ties, on A4 pages."""

from railrisk_xl.pictures.fault_tree import tree_pages
from railrisk_xl.pictures.page import Page

__all__ = ["Page", "tree_pages"]
