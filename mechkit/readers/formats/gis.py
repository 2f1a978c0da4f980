"""GeoPackages and shapefiles, through pyogrio."""

import os
import shutil
import tempfile
import warnings
import zipfile
import zlib
from pathlib import Path
from typing import Any

from mechkit.core.values.auction import Auction
from mechkit.errors import InputError, listing, notice, unknown_name
from mechkit.extras import optional
from mechkit.readers.cells import is_blank
from mechkit.readers.files import head, read_bytes
from mechkit.readers.limits import MAX_BYTES, check_bytes, check_cells, check_count
from mechkit.readers.tables.edge_table import edges_of
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions

_GEOPACKAGE, _SHAPEFILE, _ZIP = b"SQLite format 3", b"\x00\x00\x27\x0a", b"PK\x03\x04"
_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def is_gis(start: bytes) -> bool:
    is_zipped = start.startswith(_ZIP) and any(suffix.encode() in start.lower() for suffix in _PARTS)
    return is_zipped or start.startswith((_GEOPACKAGE, _SHAPEFILE))


def read_gis(path: Path, options: ReadOptions) -> Auction:
    pyogrio, raw, shapely = (
        optional(name, "geo", "a GeoPackage or shapefile") for name in ("pyogrio", "pyogrio.raw", "shapely")
    )
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        source = _staged(path, Path(folder))
        try:
            layer = _layer(pyogrio.list_layers(source), options.sheet)
            info = pyogrio.read_info(source, layer=layer, force_feature_count=True)
            check_count(info["features"])
            check_cells(info["features"] * len(info["fields"]))
            about, _, shapes, fields = raw.read(source, layer=layer, encoding=options.encoding, force_2d=True)
            columns = [*map(_cells, fields), shapely.from_wkb(shapes)]
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
            raise InputError(
                f"it is cut short or damaged: {str(error).replace(folder + os.sep, '')}"
            ) from None
    rows = list(zip(*columns, strict=True))
    if len(rows) != info["features"]:
        notice(f"{info['features'] - len(rows):,} of its features are marked as deleted, or are damaged")
    places = [f"feature {number}" for number in range(1, len(rows) + 1)]
    return edges_of(
        Table([*about["fields"], "geometry"], places, rows, is_map=True, crs=about["crs"]), options
    )


def _staged(path: Path, folder: Path) -> Path:
    """A copy under a plain name. GDAL picks its driver by name and content, and some drivers fetch addresses."""
    start = head(path)
    if start.startswith(_GEOPACKAGE):
        return Path(shutil.copyfile(path, folder / "layers.gpkg"))
    if start.startswith(_ZIP):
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


def _layer(layers: Any, wanted: str | None) -> str:
    kinds = {str(name): str(kind) for name, kind in layers}
    if wanted is not None:
        if wanted not in kinds:
            raise unknown_name("layer", wanted, kinds)
        return wanted
    lines = [name for name, kind in kinds.items() if "LineString" in kind]
    lines = lines or [name for name, kind in kinds.items() if kind == "Unknown"]
    if len(lines) > 1:
        raise InputError(f"the layers {listing(lines)} could each be the streets. Name one with --layer")
    if not lines:
        raise InputError(f"it has no layer of lines, only {listing(kinds.values()) or 'none at all'}")
    return lines[0]


def _cells(field: Any) -> list[Any]:
    """As in a workbook, a whole number comes as text. A column of them that has gaps arrives as floats."""
    values = [float(str(value)) for value in field] if field.dtype.kind == "f" else field.tolist()
    return [
        None
        if is_blank(value)
        else str(int(value))
        if type(value) in (int, float) and value % 1 == 0
        else value
        for value in values
    ]
