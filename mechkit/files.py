"""What a plugin needs to read a file: unpacked, decoded, and within the limits on size."""

from mechkit.errors import collecting_notices
from mechkit.readers.files import ends_in_mid_line, head, naming, read_bytes, read_text, warn_of_open_end
from mechkit.readers.formats.archives import zip_members
from mechkit.readers.formats.json_text import json_text
from mechkit.readers.limits import (
    MAX_AGENTS,
    MAX_BYTES,
    at_most,
    check_bytes,
    check_cells,
    check_count,
    check_digits,
    whole_number,
)

__all__ = [  # noqa: RUF022, since they are grouped by topic
    "ends_in_mid_line", "head", "json_text", "naming", "read_bytes", "read_text", "warn_of_open_end",
    "zip_members", "collecting_notices",
    "MAX_AGENTS", "MAX_BYTES", "at_most", "check_bytes", "check_cells", "check_count", "check_digits",
    "whole_number",
]  # fmt: skip
