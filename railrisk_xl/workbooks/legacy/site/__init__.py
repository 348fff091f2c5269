"""The workbook that assesses a site by fuzzy reasoning and fuzzy AHP: one module a sheet.

Sheets reach each other by defined names alone. Those that start with Calc are workings.
"""
