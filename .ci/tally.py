# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints "PASSED FAILED NAME" for each test in meson's testlog.json.

A gst-check suite counts its cases, and any other test counts as one. CI installs
all that the tests need, so a test that skips itself has failed.
"""

import json
import re
import sys

SUMMARY = re.compile(r"^\d+%: Checks: (\d+), Failures: (\d+), Errors: (\d+)$", re.M)


def tally(result: str, output: str) -> tuple[int, int]:
    summaries = SUMMARY.findall(output)
    cases = sum(int(checks) for checks, _, _ in summaries)
    failed = sum(int(failures) + int(errors) for _, failures, errors in summaries)
    if result == "OK" and not summaries:
        return 1, 0
    if result == "OK" and cases > 0:
        return cases - failed, failed
    return cases - failed, max(failed, 1)


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as log:
        for test in map(json.loads, log):
            name = test["name"].split(" / ")[-1]
            if test["result"] != "OK":
                name += f" ({test['result']})"
            print(*tally(test["result"], test.get("stdout", "")), name)


if __name__ == "__main__":
    main()
