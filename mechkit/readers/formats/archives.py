"""Zip archives. A workbook is one, and so is a shapefile as it is downloaded: only the members tell."""

import io
import zipfile

from mechkit.errors import InputError, listing

ZIP = b"PK\x03\x04"


def members(content: bytes) -> list[str]:
    """None, if the archive is damaged. Whoever reads it says so."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
    return [name for name in names if not name.startswith("__MACOSX") and not name.endswith("/")]


def holds_a_shapefile(names: list[str]) -> bool:
    return any(name.lower().endswith((".shp", ".shx", ".dbf")) for name in names)


def require_a_workbook(names: list[str]) -> None:
    if not names or any(name.startswith("xl/") for name in names):
        return
    if "content.xml" in names:
        raise InputError("it is an OpenDocument file, which mechkit does not read. Save it as .xlsx or .csv")
    if "doc.kml" in names:
        raise InputError(
            "it is KMZ, which mechkit does not read. Convert it to GeoJSON, with QGIS or ogr2ogr"
        )
    raise InputError(
        f"it is a zip archive, but no workbook or shapefile. Unpack it, and give one of its files: {listing(names, 8)}"
    )
