"""Each template with something in it, for the tests of the other hosts."""

from functools import cache

from railrisk_xl.workbooks import TEMPLATES
from railrisk_xl.workbooks.reading import read
from railrisk_xl.workbooks.writing import write
from railrisk_xl.xlsx import read_book
from tests.frozen.samples import Sample


@cache
def filled(name):
    """The frozen sample's inputs in today's format, with their results."""
    inputs = read(TEMPLATES[name], read_book(Sample(f"{name}-2").path.read_bytes(), name))
    return write(TEMPLATES[name], inputs, pictures=False).content
