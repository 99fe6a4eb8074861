# SPDX-License-Identifier: LGPL-2.1-or-later
"""Checks the properties and enum values in Markdown files against the plugin.

Usage: names.py FILE...
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

# Each property's nicks, on any element. Empty if it is no enum.
Properties = dict[str, set[str]]

# What caps have under a property's name.
CAPS_VALUES = {"standard": {"modeline", "unknown"}, "unit": {"arbitrary"}}


def list_properties() -> Properties:
    properties: Properties = {}
    for factory in Gst.Registry.get().get_feature_list_by_plugin("videodac"):
        for spec in factory.create().list_properties():
            nicks = properties.setdefault(spec.name, set())
            if spec.value_type.is_a(GObject.TYPE_ENUM):
                values = type(spec.default_value).__enum_values__.values()
                nicks.update(value.value_nick for value in values)
    return properties


def quoted(text: str) -> list[str]:
    return re.findall(r"`([^`]+)`", text)


def check_settings(page: str, properties: Properties) -> Iterator[str]:
    for name, value in re.findall(r"(?<![\w-])([a-z-]+)=([a-z\d][\w.-]*\w)", page):
        nicks = properties.get(name)
        if nicks and value not in nicks | CAPS_VALUES.get(name, set()):
            yield f"{name} has no value {value}"


def check_table(table: str, properties: Properties) -> Iterator[str]:
    """A first column of properties, or of all the values of its heading."""
    heading, _, *cells = (row.split("|")[1] for row in table.splitlines())
    name = heading.strip(" `").lower()
    listed = {word.split("=")[0] for cell in cells for word in quoted(cell)}
    if name == "property":
        yield from (f"{word} is no property" for word in listed - set(properties))
    elif properties.get(name) and listed - {"auto"} != properties[name] - {"auto"}:
        yield f"the table of {name} must list {sorted(properties[name])}"


def main() -> None:
    Gst.init(None)
    properties = list_properties()
    problems: list[str] = []
    for file in sys.argv[1:]:
        page = Path(file).read_text(encoding="utf-8")
        found = list(check_settings(page, properties))
        for table in re.findall(r"(?:^\|.*\n){3,}", page, re.M):
            found += check_table(table, properties)
        problems += [f"{file}: {problem}" for problem in found]
    sys.exit("\n".join(problems) or None)


if __name__ == "__main__":
    main()
