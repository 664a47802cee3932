"""Times how long a 1,000 x 1,000 market takes to pass in, against reading the same from CSV."""

import statistics
import tempfile
import timeit
from functools import partial
from pathlib import Path

import numpy
import pandas

import robust_pricing as rp


def main() -> None:
    values = numpy.random.default_rng(1).integers(1000, 50_000, (1000, 1000)) / 100
    frame = pandas.DataFrame(values).add_prefix("i").add_prefix("b", axis=0).rename_axis("buyer")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "market.csv"
        frame.to_csv(path)
        ways = {
            "CSV": partial(rp.Market.read, path),
            "float64": partial(rp.Market, values),
            "float32": partial(rp.Market, values.astype("float32")),
            "int64": partial(rp.Market, values.astype("int64")),
            "float64, rounded": partial(rp.Market, values / 3, decimals=2),
            "frame": partial(rp.Market, frame),
        }
        rounds = [{name: timeit.timeit(way, number=1) for name, way in ways.items()} for _ in range(9)]
    seconds = {name: statistics.median(times[name] for times in rounds) for name in ways}
    for name, time in seconds.items():
        print(f"{name:18}{time:6.3f} s {seconds['CSV'] / time:5.1f} times as fast as CSV")


main()
