"""A table with a row for each year and a column for each month or season, or the reverse."""

from itertools import zip_longest

from econ_models.data.reader.grid import CellGrid
from econ_models.data.reader.stamps import PARTS, Stamp, is_split_year, stamp
from econ_models.data.reader.text import clean, key
from econ_models.errors import listing

_LARGEST = 400  # such a table has a few columns and at most some centuries


def unfolded(grid: CellGrid) -> CellGrid:
    """Such a table as one series with a row for each period; any other grid as it is."""
    if len(grid.rows) > _LARGEST or max(map(len, grid.rows), default=0) > _LARGEST:
        return grid
    columns = list(zip_longest(*grid.rows, fillvalue=""))
    for rows in (list(zip(*columns, strict=True)), columns):
        for top, header in enumerate(rows[:40]):
            parts = {
                j: s for j, cell in enumerate(header) if (s := stamp(cell)) and s.kind in PARTS
            }
            # S1 and S2 are more often the names of two series.
            halves = [s.kind for s in parts.values()] == ["h", "h"] and key(
                header[min(parts)]
            ) != "s1"
            if (len(parts) < 4 and not halves) or len(set(parts.values())) < len(parts):
                continue
            for side in (j for j in range(len(header)) if j not in parts):
                dated = [row for row in rows[top + 1 :] if _is_year(stamp(row[side]), header[side])]
                filled = [
                    row
                    for row in rows[top + 1 :]
                    if clean(row[side]) and any(row[j] != "" for j in parts)
                ]
                if len(dated) < max(1, 0.6 * len(filled)):
                    continue
                notes = [*grid.notes, "The grid of years and their parts is read as one series."]
                others = [clean(c) for j, c in enumerate(header) if j != side and j not in parts]
                others += [clean(row[side]) for row in filled if row not in dated]
                if left_out := listing(filter(None, others)):
                    notes.append(f"Left out: {left_out}.")
                cells = [[row[side], header[j], row[j]] for row in dated for j in parts]
                return CellGrid([["year", "period", "value"], *cells], notes, grid.decimal)
    return grid


def _is_year(found: Stamp | None, heading: str) -> bool:
    if found and found.kind == "digits" and len(found.fields[0]) in (2, 3):
        return key(heading) in ("year", "سال")
    return found is not None and (found.kind == "Y" or is_split_year(found))
