"""What fills a workbook of a fault tree."""
