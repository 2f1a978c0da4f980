"""GeoPackages and shapefiles, through pyogrio."""

import os
import shutil
import tempfile
import warnings
import zipfile
import zlib
from datetime import date
from pathlib import Path
from typing import Any

from mechkit import InputError, Reading, ReadOptions, notice
from mechkit.files import MAX_BYTES, check_bytes, check_cells, check_count, head, read_bytes
from mechkit.tables import is_blank, named_sheet
from mechkit.text import listing, optional
from mechkit_networks import MapTable, network_of_table

_GEOPACKAGE, _SHAPEFILE = b"SQLite format 3", b"\x00\x00\x27\x0a"
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_JOURNALS = ("-wal", "-journal")
"""The endings of the files beside a GeoPackage that hold its latest changes while it is open in a GIS."""


def is_gis(start: bytes) -> bool:
    """Return whether a file starts as a GeoPackage or a shapefile. A zipped shapefile is known by its members."""
    return start.startswith((_GEOPACKAGE, _SHAPEFILE))


def read_gis(path: Path, options: ReadOptions) -> Reading:
    pyogrio, raw, shapely = (
        optional(name, "geo", "a GeoPackage or shapefile") for name in ("pyogrio", "pyogrio.raw", "shapely")
    )
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        source = _staged(path, Path(folder))
        encoding = options.encoding or _unstated_encoding(source)
        try:
            layer = _layer(pyogrio.list_layers(source), options)
            info = pyogrio.read_info(source, layer=layer, encoding=encoding, force_feature_count=True)
            check_count(info["features"], "edges")
            check_cells(info["features"] * len(info["fields"]))
            about, keys, shapes, fields = raw.read(source, layer=layer, encoding=encoding, return_fids=True)
            names, columns = [*about["fields"], "geometry"], [*map(_cells, fields), shapely.from_wkb(shapes)]
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
            raise InputError(
                f"it is cut short or damaged: {str(error).replace(folder + os.sep, '')}"
            ) from None
    if key := info.get("fid_column") or "":  # a shapefile has none
        names, columns = [key, *names], [_cells(keys), *columns]
    rows = list(zip(*columns, strict=True))
    if len(rows) != info["features"]:
        notice(f"{info['features'] - len(rows):,} of its features are marked as deleted, or are damaged")
    places = [f"feature {number}" for number in range(1, len(rows) + 1)]
    return network_of_table(MapTable(names, places, rows, crs=about["crs"], key=key, sheet=layer), options)


def _staged(path: Path, folder: Path) -> Path:
    """Copy the file under a plain name. GDAL picks its driver by name and content, and some drivers fetch addresses."""
    start = head(path)
    if start.startswith(_GEOPACKAGE):
        files = {ending: Path(f"{path.resolve()}{ending}") for ending in ("", *_JOURNALS)}
        files = {ending: file for ending, file in files.items() if file.is_file()}
        size = sum(file.stat().st_size for file in files.values())
        check_bytes(size, size)
        for ending, file in files.items():
            shutil.copyfile(file, folder / f"layers.gpkg{ending}")
        return folder / "layers.gpkg"
    if start.startswith(b"PK\x03\x04"):
        parts = _zipped_parts(path)
    elif start.startswith(_SHAPEFILE):
        beside = (
            each for each in path.parent.iterdir() if each.stem == path.stem and each.suffix.lower() in _PARTS
        )
        parts = {each.suffix.lower(): read_bytes(each) for each in beside}
    else:
        raise InputError("it is neither a GeoPackage nor a shapefile")
    if missing := [suffix for suffix in _PARTS[:3] if suffix not in parts]:
        raise InputError(f"a shapefile comes in several files, and this one lacks {listing(missing)}")
    if not parts[".shp"].startswith(_SHAPEFILE):
        raise InputError("its .shp is no shapefile")
    for suffix, content in parts.items():
        (folder / f"layer{suffix}").write_bytes(content)
    return folder / "layer.shp"


def _unstated_encoding(source: Path) -> str | None:
    """Return "UTF-8" if a shapefile without a .cpg is in that, as today's are. GDAL would take it for Latin-1."""
    if source.suffix != ".shp" or source.with_suffix(".cpg").exists():
        return None
    content = source.with_suffix(".dbf").read_bytes()
    records = content[int.from_bytes(content[8:10], "little") :]
    if records.isascii():
        return None
    try:
        records.decode()
    except UnicodeDecodeError:
        notice(
            "the shapefile has no .cpg, and its text is not UTF-8. If its names look wrong, name its --encoding"
        )
        return None
    return "UTF-8"


def _zipped_parts(path: Path) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [each for each in archive.infolist() if not each.filename.startswith("__MACOSX")]
            mains = [each.filename[:-4] for each in members if each.filename.lower().endswith(".shp")]
            if len(mains) != 1:
                raise InputError(
                    f"expected one shapefile in the archive, but it holds {len(mains)}. Unpack it"
                )
            parts = [
                each
                for each in members
                if each.filename[:-4] == mains[0] and each.filename[-4:].lower() in _PARTS
            ]
            check_bytes(sum(each.file_size for each in parts), path.stat().st_size, MAX_BYTES)
            return {each.filename[-4:].lower(): archive.read(each) for each in parts}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(f"the archive is cut short or damaged: {error}") from None


def _layer(layers: Any, options: ReadOptions) -> str:
    kinds = {str(name): str(kind) for name, kind in layers}
    if wanted := named_sheet(kinds, options, "layer"):
        return wanted
    lines = [name for name, kind in kinds.items() if "LineString" in kind]
    lines = lines or [name for name, kind in kinds.items() if kind == "Unknown"]
    if len(lines) > 1:
        raise InputError(f"the layers {listing(lines)} could each be the streets. Name one with --layer")
    if not lines:
        raise InputError(f"it has no layer of lines, only {listing(kinds.values()) or 'none at all'}")
    return lines[0]


def _cells(field: Any) -> list[Any]:
    """Return a field's cells, with whole numbers as text, as in a workbook. Those with gaps arrive as floats."""
    values = [float(str(value)) for value in field] if field.dtype.kind == "f" else field.tolist()
    return list(map(_cell, values))


def _cell(value: Any) -> Any:
    if is_blank(value):
        return None
    if type(value) in (int, float) and value % 1 == 0:
        return str(int(value))
    return str(value) if isinstance(value, date) else value
