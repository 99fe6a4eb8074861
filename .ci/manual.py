# SPDX-License-Identifier: LGPL-2.1-or-later
"""Checks that gst-inspect-1.0 describes every property and enum value."""

import re
import subprocess
import sys
from collections.abc import Iterator

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

ELEMENTS = [
    "videoadc",
    "videodac",
    "videodacchip",
    "videodacfilesink",
    "videodacfilesrc",
    "videodacscope",
    "videodacsink",
]
UNIT = re.compile(
    r"\b(ohms|(milli)?volts|hertz|(micro|nano)?seconds|IRE|dB|bits|lines?|frames?"
    r"|pixels|samples|farads|metres|threads|factor|fraction|times|from 0 .*to 1)\b",
    re.I,
)
WITHOUT_UNIT = {"seed"}


def inspect(element: str) -> dict[str, str]:
    """The text that gst-inspect-1.0 prints for each property."""
    page = subprocess.check_output(
        ["gst-inspect-1.0", "--no-colors", element], text=True
    )
    section = page.split("Element Properties:")[1]
    parts = re.split(r"^  ([a-z][\w-]*) *: ", section, flags=re.M)
    return dict(zip(parts[1::2], parts[2::2]))


def faults(name: str, text: str) -> Iterator[str]:
    blurb = text.splitlines()[0].strip()
    if len(blurb.split()) < 3:
        yield "has no description"
    if not re.search(r"flags: .*writable", text):
        return
    if not re.search(r"flags: .*changeable", text):
        yield "does not say in which states it may change"
    if "Default: " not in text:
        yield "has no default"
    if "Range: " in text and name not in WITHOUT_UNIT and not UNIT.search(blurb):
        yield f"names no unit: {blurb}"
    if 'Enum "GstVideoOrientationMethod"' in text:  # GStreamer's own
        return
    for nick, meaning in re.findall(r"^ +\(\w+\): (\S+) +- (.*)$", text, re.M):
        if meaning.strip() in ("", nick) or re.fullmatch(r"[A-Z]+_\w+", meaning):
            yield f"does not describe its value {nick}"


def main() -> None:
    Gst.init(None)
    factories = Gst.Registry.get().get_feature_list_by_plugin("videodac")
    found = sorted(factory.get_name() for factory in factories)
    problems = [] if found == ELEMENTS else [f"The elements are {found}"]

    for name in found:
        texts = inspect(name)
        for spec in Gst.ElementFactory.make(name).list_properties():
            if spec.owner_type.name.startswith(("GstVideoDac", "GstVideoAdc")):
                problems += [
                    f"{name}: {spec.name} {fault}"
                    for fault in faults(spec.name, texts[spec.name])
                ]
    sys.exit("\n".join(problems) or None)


if __name__ == "__main__":
    main()
