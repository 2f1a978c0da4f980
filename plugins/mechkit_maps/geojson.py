"""GeoJSON. GDAL would give each property one type, so that one owner's spelling could change the others' bids."""

import json
from decimal import Decimal
from pathlib import Path

from mechkit import InputError, Reading, ReadOptions, notice
from mechkit.files import check_count, json_text
from mechkit.tables import folded
from mechkit_networks import DEGREES, MapTable, network_of_table, table_of_records


class _Number(Decimal):
    def __repr__(self) -> str:
        return str(self)  # in a message, as the file has it


def read_geojson(path: Path, options: ReadOptions) -> Reading:
    text = json_text(path, options.encoding)
    try:
        document = json.loads(text, parse_float=_number, parse_int=_number)
        features = document["features"]
        check_count(len(features), "edges")
        records = [
            (feature.get("properties") or {}) | {"geometry": feature.get("geometry")} for feature in features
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
    has_own = any(folded(name) == "id" for name in {name for record in records for name in record})
    if None not in ids and len(set(map(str, ids))) == len(ids) and not has_own:
        records = [{"id": own} | record for own, record in zip(ids, records, strict=True)]
    elif not has_own and any(own is not None for own in ids):
        notice("the features' own ids are not used, since some are missing or alike")
    table = table_of_records(records, [f"feature {number}" for number in range(1, len(records) + 1)])
    return network_of_table(MapTable.of(table, crs), options)


def _number(text: str) -> object:
    """Parse a JSON number. A whole one may be a name, and stays text. Others keep all digits, with no mark to guess."""
    if "." not in text and "e" not in text.lower():
        return text
    return float(text) if repr(float(text)) == text else _Number(text)
