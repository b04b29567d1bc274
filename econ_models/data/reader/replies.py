"""The JSON replies of the World Bank, tgju and the IMF, as rows under a header."""

from typing import Any

from econ_models.errors import InputError


def world_bank(reply: Any) -> list[list]:
    if "message" in reply[0]:
        cause = " ".join(str(item.get("value", item)) for item in reply[0]["message"])
        raise InputError(f"The World Bank answered with an error: {cause}")
    if not reply[1]:
        raise InputError("The World Bank's reply has no data. Check the indicator and the years.")
    return [["Date", "Country Code", "Country Name", "Indicator Name", "Value"]] + [
        [
            row["date"],
            row.get("countryiso3code") or row["country"]["id"],
            row["country"]["value"],
            row["indicator"]["value"],
            "" if row["value"] is None else float(row["value"]),
        ]
        for row in reply[1]
    ]


def tgju(reply: Any) -> list[list]:
    if not reply["data"]:
        raise InputError("tgju's reply has no quotes. Check the symbol.")
    header = ["date", "jalali date", "open", "low", "high", "close"]
    return [header] + [
        [*row[6:8], *(str(price).replace(",", "") for price in row[:4])] for row in reply["data"]
    ]


def imf(reply: Any) -> list[list]:
    series = (reply["data"].get("dataSets") or [{}])[0].get("series")
    if not series:
        raise InputError("The IMF's reply has no series.")
    dimensions = reply["data"]["structures"][0]["dimensions"]
    periods = dimensions["observation"][0]["values"]

    def title(key: str) -> str:
        """A key such as 0:3:0 gives the series' place in each dimension's list of values."""
        places = zip(dimensions.get("series", []), key.split(":"), strict=False)
        codes = [each["values"][int(k)]["id"] for each, k in places if len(each["values"]) > 1]
        return ".".join(codes) or f"series {key}"

    return [["period", "series", "code", "value"]] + [
        [
            periods[int(i)].get("value") or periods[int(i)]["id"],
            title(name) if len(series) > 1 else "value",
            f"series {name}",
            "" if values[0] is None else float(values[0]),
        ]
        for name, one in series.items()
        for i, values in one["observations"].items()
    ]


def rows_of(reply: Any, notes: list[str]) -> list[list]:
    """The rows of whichever reply this is, or of a plain list of records."""
    try:
        if isinstance(reply, dict) and isinstance(reply["data"], dict):
            return imf(reply)
        if isinstance(reply, dict):
            rows, total = tgju(reply), reply.get("recordsFiltered", 0)
        elif {"page", "message"} & reply[0].keys():
            rows, total = world_bank(reply), reply[0]["total"]
        else:
            names = list(dict.fromkeys(name for record in reply for name in record))
            cells = [[record.get(name) for name in names] for record in reply]
            return [names, *(["" if cell is None else cell for cell in row] for row in cells)]
        if int(total) >= len(rows):
            notes.append(f"This is one page of a reply: {len(rows) - 1:,} of {int(total):,} rows.")
        return rows
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError):
        raise InputError(
            "This JSON is not a reply of the World Bank, tgju or the IMF. Save it as CSV."
        ) from None
