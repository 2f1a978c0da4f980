"""Zip archives. Several formats come as one, and only the members tell which."""

import io
import zipfile

ZIP = b"PK\x03\x04"


def zip_members(content: bytes) -> list[str]:
    """Return the names of an archive's files, or none if it is damaged. Whoever reads it says so."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
    return [name for name in names if not name.startswith("__MACOSX") and not name.endswith("/")]
