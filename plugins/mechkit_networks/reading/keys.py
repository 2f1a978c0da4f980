"""Finding a joined table's rows by the names that the network uses."""

from collections.abc import Collection, Hashable

from mechkit import InputError
from mechkit.tables import Table, is_blank, key_of, quoted


class Keys:
    """A table's rows by key, as it is spelt or else as it is meant. A repeated key is an error once it is asked for."""

    def __init__(self, table: Table, heading: str) -> None:
        self.texts, self._places = list(map(str, table.column(heading))), table.places
        self._exact: dict[str, list[int]] = {}
        self._loose: dict[str, list[int]] = {}
        for row, key in enumerate(table.column(heading)):
            if is_blank(key):
                raise InputError(f"{table.places[row]}: {heading} is missing in {table.quoted(row)}")
            self._exact.setdefault(str(key), []).append(row)
            self._loose.setdefault(key_of(key), []).append(row)

    def every_row_of(self, name: Hashable, others: Collection[str]) -> list[int]:
        """Return all rows of this name, however each spells it, unless that spelling is one of the `others`."""
        rows = self._loose.get(key_of(name), [])
        return [row for row in rows if self.texts[row] == str(name) or self.texts[row] not in others]

    def rows_of(self, *names: Hashable) -> list[int]:
        found = []
        for name in names:
            rows = self._exact.get(str(name)) or self._loose.get(key_of(name), [])
            if len(rows) == 1:
                found += rows
            elif rows and self.texts[rows[0]] == self.texts[rows[1]]:
                first, again = self._places[rows[0]], self._places[rows[1]]
                raise InputError(f"{again}: {quoted(self.texts[rows[0]])} is already in {first}")
        return list(dict.fromkeys(found))
