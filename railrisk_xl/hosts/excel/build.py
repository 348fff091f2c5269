"""RailRisk.xlam, from the text in `addin/excel` and the catalogue. It needs no Excel."""

import io
import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile

from railrisk_xl import __version__
from railrisk_xl.functions import CATALOGUE
from railrisk_xl.hosts.excel import settings, wrappers
from railrisk_xl.hosts.sources import ADDIN

SOURCES = ADDIN / "excel"
_RIBBON_PART = "customUI/customUI14.xml"
_RIBBON_RELATIONSHIP = (
    '<Relationship Id="rIdRibbon" Type="http://schemas.microsoft.com/office/2007/relationships/ui/'
    f'extensibility" Target="{_RIBBON_PART}"/>'
)
_PROPERTIES = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n<cp:coreProperties '
    'xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>RailRisk</dc:title>'
    f"<dc:description>RailRisk {__version__}: railway risk assessment functions</dc:description>"
    "</cp:coreProperties>"
)
_FIELDS = {
    "addin_name": settings.ADDIN_NAME,
    "start_log": settings.START_LOG,
    "udf_module": settings.UDF_MODULE,
    "version": __version__,
    "xlwings": settings.XLWINGS_VERSION,
}


def vba_modules() -> dict[str, str]:
    """Each module's code by its name, with every `{{field}}` filled."""
    paths = [path for path in SOURCES.iterdir() if path.suffix in (".bas", ".cls")]
    modules = {
        path.stem: re.sub(r"\{\{(\w+)\}\}", lambda field: _FIELDS[field[1]], path.read_text("ascii"))
        for path in paths
    }
    modules["Functions"] = wrappers.functions_module(CATALOGUE.values())
    modules["Catalogue"] = wrappers.catalogue_module(CATALOGUE.values())
    return dict(sorted(modules.items()))


def build_addin() -> bytes:
    """The same sources give the same bytes, on any system."""
    parts = _with_code(vba_modules())
    closing = b"</Relationships>"
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(closing, _RIBBON_RELATIONSHIP.encode() + closing)
    parts[_RIBBON_PART] = (SOURCES / "ribbon.xml").read_text("utf-8").encode()
    parts["docProps/core.xml"] = _PROPERTIES.encode()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as package:
        for name, part in parts.items():
            # Stored, because compressed bytes differ between builds of zlib.
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            package.writestr(entry, part)
    return content.getvalue()


def _with_code(modules: dict[str, str]) -> dict[str, bytes]:
    """The parts of an empty add-in that has been given these modules."""
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, settings.ADDIN_NAME)
        with ExcelFile.create_new(Path(folder, "empty.xlam")) as addin:
            project = addin.vba_project()
            project.delete_module("Module1")
            for name, code in modules.items():
                if name == "ThisWorkbook":
                    addin.set_module(name, code.replace("\n", "\r\n"))
                else:
                    project.add_module(name, code.replace("\n", "\r\n"))
            addin.save(built)
        with zipfile.ZipFile(built) as package:
            return {name: package.read(name) for name in package.namelist()}
