# SPDX-License-Identifier: LGPL-2.1-or-later
"""Checks an analog video waveform against its standard, and prints a report.

The exit status is 0 if every frame complies, 1 if one does not or sync is
lost, and 2 if the waveform cannot be read.
"""

import argparse
import re
import sys
import warnings
from dataclasses import dataclass, field
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GLib, Gst  # noqa: E402

# Without gst-python, a deprecated call is the only way to read an array.
warnings.filterwarnings("ignore", "GObject.ValueArray")

PASSED, FAILED, UNREADABLE = 0, 1, 2

# Label, message field, scale, format.
TIMINGS = (
    ("Line rate", "line-rate", 1, "{:.2f} Hz"),
    ("Frame rate", "frame-rate", 1, "{:.3f} Hz"),
    ("Sync width", "sync-width", 1e6, "{:.3f} us"),
    ("Jitter", "jitter", 1e9, "{:.2f} ns RMS"),
)
CHANNELS = (("G/Y", "gy"), ("B/Pb", "bpb"), ("R/Pr", "rpr"))
LEVELS = ("blanking", "sync-amplitude", "peak", "trough", "noise")
# The others are averaged.
EXTREMES = {"peak": max, "trough": min}


class Unreadable(Exception):
    """The pipeline could not be built, or stopped with an error."""


@dataclass
class Fault:
    """One kind of violation, in the words of the first frame that had it."""

    sentence: str
    first_frame: int
    n_frames: int = 0

    def print(self) -> None:
        more = f" and {self.n_frames - 1} more" if self.n_frames > 1 else ""
        print(f"Frame {self.first_frame}{more}: {self.sentence}")


@dataclass
class Stretch:
    """Successive frames of one standard."""

    title: str
    first_frame: int
    n_frames: int = 0
    values: dict[str, list[float]] = field(default_factory=dict)

    def add(self, message: Any) -> None:
        self.n_frames += 1
        for index in range(message.n_fields()):
            name = message.nth_field_name(index)
            is_number, value = message.get_double(name)
            if is_number:
                self.values.setdefault(name, []).append(value)

    def mean(self, name: str) -> float:
        return sum(self.values[name]) / len(self.values[name])

    def millivolts(self, prefix: str, level: str) -> float:
        name = f"{prefix}-{level}"
        if level in EXTREMES:
            return EXTREMES[level](self.values[name]) * 1e3
        return self.mean(name) * 1e3

    def print(self) -> None:
        last = self.first_frame + self.n_frames - 1
        print(f"Frames {self.first_frame} to {last}: {self.title}")
        for label, name, scale, form in TIMINGS:
            print(f"  {label:<12}{form.format(self.mean(name) * scale)}")
        print("  mV    " + "".join(f"{x.split('-')[0]:>10}" for x in LEVELS))
        for label, prefix in CHANNELS:
            if f"{prefix}-blanking" in self.values:
                row = (round(self.millivolts(prefix, x), 1) + 0.0 for x in LEVELS)
                print(f"  {label:<6}" + "".join(f"{x:10.1f}" for x in row))
        print()


@dataclass
class Report:
    """All that videoadc said."""

    wanted_standard: str | None
    n_frames: int = 0
    stretches: list[Stretch] = field(default_factory=list)
    faults: dict[str, Fault] = field(default_factory=dict)
    losses: list[str] = field(default_factory=list)

    def add_fault(self, sentence: str) -> None:
        # The measured value differs from frame to frame.
        kind = re.sub(r"\b[0-9.]+\b", "", sentence, count=1)
        self.faults.setdefault(kind, Fault(sentence, self.n_frames)).n_frames += 1

    def add_frame(self, message: Any) -> None:
        self.n_frames += 1
        standard = message.get_string("standard")
        title = (
            f"{standard}, {message.get_value('lines')} lines, "
            f"{message.get_string('sync-type')} sync"
        )
        if not self.stretches or self.stretches[-1].title != title:
            self.stretches.append(Stretch(title, self.n_frames))
        elif not message.get_value("continuous"):
            self.add_fault("The signal broke off before the frame.")
        self.stretches[-1].add(message)

        if self.wanted_standard not in (None, standard):
            self.add_fault(f"The standard is {standard}, not {self.wanted_standard}.")
        _, violations = message.get_array("violations")
        for index in range(violations.n_values):
            self.add_fault(violations.get_nth(index))

    def passed(self) -> bool:
        return self.n_frames > 0 and not self.faults and not self.losses

    def print(self) -> None:
        for stretch in self.stretches:
            stretch.print()
        for text in self.losses:
            print(text)
        for fault in self.faults.values():
            fault.print()
        print(f"{'PASS' if self.passed() else 'FAIL'}, frames measured: {self.n_frames}")


def build_pipeline(options: argparse.Namespace) -> Any:
    source = options.launch or "filesrc name=file ! wavparse"
    try:
        pipeline = Gst.parse_launch_full(
            f"{source} ! videoadc name=receiver ! fakesink",
            None,
            Gst.ParseFlags.FATAL_ERRORS,
        )
    except GLib.Error as error:
        raise Unreadable(error.message) from error
    if options.wav:
        pipeline.get_by_name("file").set_property("location", options.wav)
    pipeline.get_by_name("receiver").set_property("modeline", options.modeline)
    return pipeline


def listen(pipeline: Any, report: Report) -> None:
    """Plays to the end of the stream."""
    receiver = pipeline.get_by_name("receiver")
    pipeline.set_state(Gst.State.PLAYING)
    while True:
        # In short waits, so that Python sees Ctrl-C.
        message = pipeline.get_bus().timed_pop(Gst.SECOND // 5)
        if message is None:
            continue
        if message.type == Gst.MessageType.EOS:
            return
        if message.type == Gst.MessageType.ERROR:
            error, detail = message.parse_error()
            # The first line of the detail is a place in GStreamer's source.
            raise Unreadable(" ".join([error.message, *(detail or "").splitlines()[1:]]))
        if message.src != receiver:
            continue
        if message.type == Gst.MessageType.WARNING:
            text = message.parse_warning()[0].message
            report.losses.append(f"After frame {report.n_frames}: {text}")
        elif message.has_name("videoadc"):
            report.add_frame(message.get_structure())


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("wav", nargs="?", help="a float WAV of 1 or 3 channels")
    source.add_argument(
        "--launch", metavar="LINE", help="a gst-launch line that makes the waveform"
    )
    parser.add_argument("--standard", help="fail on any other, such as 720p60")
    parser.add_argument("--modeline", help="a custom raster to hold the signal to")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    report = Report(options.standard)
    Gst.init(None)
    try:
        pipeline = build_pipeline(options)
        try:
            listen(pipeline, report)
        finally:
            pipeline.set_state(Gst.State.NULL)
    except Unreadable as error:
        print(f"{options.wav or options.launch}: {error}", file=sys.stderr)
        return UNREADABLE
    report.print()
    return PASSED if report.passed() else FAILED


if __name__ == "__main__":
    sys.exit(main())
