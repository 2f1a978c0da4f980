"""What a plugin needs to write messages and outputs in mechkit's own way."""

from mechkit.auditing.report import finding_document
from mechkit.auditing.witness_text import witness_html, witness_lines
from mechkit.core.stages.blame import blaming
from mechkit.core.stages.signatures import signature_of
from mechkit.core.values.amounts import readable, show, show_error
from mechkit.core.values.work import show_work
from mechkit.errors import collecting_notices, counted, each_notice_once, listing, unknown_name
from mechkit.extras import optional
from mechkit.results.order_book import order_book
from mechkit.results.views.notebook import html_block, html_table
from mechkit.results.views.summary import facts, remarks, words_for
from mechkit.results.views.tables import as_rows, owner_records, payment_records
from mechkit.results.views.text import printable, table, xml_safe
from mechkit.results.writers.json_text import dumps, with_exact_form
from mechkit.results.writers.spreadsheets import cell_text, to_csv
from mechkit.running.progress import progress_bar

__all__ = [  # noqa: RUF022, since they are grouped by topic
    "counted", "listing", "optional", "unknown_name",
    "blaming", "collecting_notices", "each_notice_once", "signature_of", "html_block", "html_table", "table",
    "printable", "readable", "show", "show_error", "show_work",
    "as_rows", "cell_text", "dumps", "to_csv", "with_exact_form", "xml_safe",
    "facts", "order_book", "owner_records", "payment_records", "remarks", "words_for",
    "finding_document", "progress_bar", "witness_html", "witness_lines",
]  # fmt: skip
