"""GeoJSON. GDAL would give each property one type, so that one owner's spelling could change the others' bids."""

import json
from decimal import Decimal
from pathlib import Path

import attrs

from mechkit.core.values.auction import Auction
from mechkit.errors import InputError
from mechkit.readers.files import read_text
from mechkit.readers.limits import check_cells, check_count
from mechkit.readers.projection import DEGREES
from mechkit.readers.tables.edge_table import edges_of
from mechkit.readers.tables.table import Table
from mechkit.registry.reader import ReadOptions


def read_geojson(path: Path, options: ReadOptions) -> Auction:
    text = read_text(path, options.encoding)
    check_cells(text.count(",") + text.count("["))
    try:
        document = json.loads(text, parse_float=_number, parse_int=_number)
        features = document["features"]
        check_count(len(features))
        records = [
            (feature.get("properties") or {}) | {"geometry": feature["geometry"]} for feature in features
        ]
        crs = ((document.get("crs") or {}).get("properties") or {}).get("name", DEGREES)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"the JSON is cut short or damaged: {error}") from None
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            "expected a GeoJSON FeatureCollection, in which each feature has a geometry"
        ) from None
    ids = [feature.get("id") for feature in features]
    if None not in ids and len(set(map(str, ids))) == len(ids):
        records = [{"id": own} | record for own, record in zip(ids, records, strict=True)]
    table = Table.of_records(records, [f"feature {number}" for number in range(1, len(records) + 1)])
    return edges_of(attrs.evolve(table, is_map=True, crs=crs), options)


def _number(text: str) -> object:
    """Names from a file are text. Other numbers keep all their digits, and need no decimal mark guessed."""
    if "." not in text and "e" not in text.lower():
        return text
    return float(text) if repr(float(text)) == text else Decimal(text)
