"""python make.py bench [NAME...] [--scale N]: print the figures as a Markdown table."""

import argparse
import math
import subprocess
import sys
from importlib import import_module

NAMES = ["network", "anfis", "neural", "multistep", "varma", "reader", "forecast"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join([*NAMES, "book"]))
    parser.add_argument("--scale", type=int, action="append", help="default: 1 and 10")
    parser.add_argument("--rows-only", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.names) - {*NAMES, "book"}:
        parser.error(f"no benchmark is called {', '.join(unknown)}")
    if options.rows_only:
        for row in import_module(f"benchmarks.{options.names[0]}").run(options.scale[0]):
            seconds, megabytes = row.ours
            ratio = row.peer_seconds / seconds
            peer = f"{row.peer}: {row.peer_seconds:,.3g} | {ratio:,.{0 if ratio >= 10 else 2}f}"
            peer = " | " if math.isnan(row.peer_seconds) else peer
            print(f"| {row.task} | {seconds:.3g} | {megabytes:,.0f} | {peer} | {row.note} |")
        return
    print("| Task | Seconds | Peak MB | Peer, seconds | Times faster | Note |")
    print("|---|---|---|---|---|---|", flush=True)
    for name in options.names or NAMES:
        for scale in options.scale or ([1] if name == "book" else [1, 10]):
            # A process each, so that one benchmark's memory is not charged to the next.
            words = ["benchmarks", name, "--scale", str(scale), "--rows-only"]
            subprocess.run([sys.executable, "-m", *words], check=True)


main()
