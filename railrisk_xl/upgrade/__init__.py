"""Taking a workbook of any format to today's, at any size. docs/upgrade.md describes it."""
