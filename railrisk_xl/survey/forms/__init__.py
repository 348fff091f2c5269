"""The questionnaire as a file.

Writing: `writer`, with `layout` for its words and columns, `guide` for two sheets, `checks` for its
formulas and `mail` for its name and e-mail. `manifest` is the file's own record of what it asks.
Reading: `opening` gets the cells, `reader` finds each question's row, and `answers` says what it means.
"""

from railrisk_xl.survey.forms.mail import email, file_name
from railrisk_xl.survey.forms.reader import read
from railrisk_xl.survey.forms.writer import write

__all__ = ["email", "file_name", "read", "write"]
