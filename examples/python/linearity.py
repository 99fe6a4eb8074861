# SPDX-License-Identifier: LGPL-2.1-or-later
"""Measures a DAC's linearity with NumPy.

Sends a ramp of all 1024 codes in through appsrc, takes the waveform out through
appsink, and prints how far each model of the chip strays from a straight line.
"""

import sys

import gi
import numpy as np
from numpy.typing import NDArray

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

CODES = 1024
# 1080p30, whose picture starts at sample 192 of line 42.
WIDTH, HEIGHT = 1920, 1080
LINES, LINE_SAMPLES = 1125, 2200
# Green on the rows of the ramp, away from the picture's edges.
SETTLED = np.s_[41 : 41 + CODES, 300:2000, 0]


def make_ramp() -> bytes:
    """A frame of GBR_10LE in which row n holds code n."""
    column = np.minimum(np.arange(HEIGHT), CODES - 1).astype("<u2")
    return np.tile(np.repeat(column, WIDTH), 3).tobytes()


def convert(frame: bytes, settings: str) -> NDArray[np.float32]:
    """The waveform of one frame in volts, indexed by line, sample and channel."""
    pipeline = Gst.parse_launch(
        f"appsrc name=source format=time caps=video/x-raw,format=GBR_10LE,"
        f"width={WIDTH},height={HEIGHT},framerate=30/1 ! "
        f"videodac standard=1080p30 code-mapping=raw {settings} ! "
        f"appsink name=sink sync=false"
    )
    pipeline.set_state(Gst.State.PLAYING)
    source = pipeline.get_by_name("source")
    source.emit("push-buffer", Gst.Buffer.new_wrapped(frame))
    source.emit("end-of-stream")
    sample = pipeline.get_by_name("sink").emit("try-pull-sample", 30 * Gst.SECOND)
    error = pipeline.get_bus().pop_filtered(Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.NULL)
    if sample is None:
        sys.exit(error.parse_error()[0].message if error else "No frame came.")

    buffer = sample.get_buffer()
    volts = np.frombuffer(buffer.extract_dup(0, buffer.get_size()), dtype="<f4")
    return volts.reshape(LINES, LINE_SAMPLES, 3)


def main() -> None:
    Gst.init(None)
    ramp = make_ramp()
    codes = np.arange(CODES)

    print("THS8135, green    LSB (mV)  INL (LSB)  DNL (LSB)")
    for model in ("ideal", "typical", "worst-case"):
        waveform = convert(ramp, f"variant=ths8135 model={model}")
        # The mean of each row leaves the noise out.
        levels = waveform[SETTLED].mean(axis=1, dtype=np.float64)
        lsb, offset = np.polyfit(codes, levels, 1)
        inl = np.abs((levels - offset) / lsb - codes).max()
        dnl = np.abs(np.diff(levels) / lsb - 1).max()
        print(f"{model:<16}{lsb * 1000:10.4f}{inl:11.2f}{dnl:11.2f}")


if __name__ == "__main__":
    main()
