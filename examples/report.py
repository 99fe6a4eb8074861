# SPDX-License-Identifier: LGPL-2.1-or-later
"""Checks an analog video waveform against its standard, by videodac-check.

The exit status is 0 if every frame complies, 1 if one does not or sync is
lost, and 2 if the waveform cannot be read.
"""

import argparse
import os
import shutil
import sys
from pathlib import Path

UNREADABLE = 2


def find_command() -> str | None:
    """Beside a built plugin that GStreamer is given, in build/, or on PATH."""
    plugins = os.getenv("GST_PLUGIN_PATH_1_0", os.getenv("GST_PLUGIN_PATH", ""))
    folders = [Path(x).parent / "tools" for x in plugins.split(os.pathsep) if x]
    folders.append(Path(__file__).resolve().parents[1] / "build/gst/tools")
    path = os.pathsep.join([*map(str, folders), *os.get_exec_path()])
    return shutil.which("videodac-check", path=path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("wav", nargs="?", help="a WAV, or any file of the command")
    source.add_argument(
        "--launch", metavar="LINE", help="a gst-launch line that makes the waveform"
    )
    parser.add_argument("--standard", help="fail on any other, such as 720p60")
    parser.add_argument("--modeline", help="a custom raster to hold the signal to")
    options = vars(parser.parse_args())
    wav = options.pop("wav")

    command = find_command()
    if command is None:
        print("videodac-check is missing. Build or install it.", file=sys.stderr)
        return UNREADABLE
    words = [f"--{name}={text}" for name, text in options.items() if text is not None]
    os.execv(command, [command, *words, *(["--", wav] if wav else [])])


if __name__ == "__main__":
    sys.exit(main())
