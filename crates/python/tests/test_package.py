import csv
import importlib.metadata
import multiprocessing
import os
import re
import signal
import subprocess
import threading
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from places import BINARY, ROOT, STALLS

import robust_pricing as rp

LOW, HIGH = [[0, 6], [7, 6]], [[0, 6], [7, 9]]


def test_the_readme_example_runs(capsys):
    exec(re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1], {})
    assert capsys.readouterr().out.startswith("optimal 3\n")


def test_lists_arrays_and_frames_give_the_same_answer():
    frames = [pd.DataFrame(ends, index=["A", "B"], columns=["x", "y"]) for ends in (LOW, HIGH)]
    arrays = [np.array(ends, dtype=np.float32) for ends in (LOW, HIGH)]
    listed = rp.Market(rp.Market(*frames).to_frame())
    for market in [rp.Market(LOW, HIGH), rp.Market(*arrays), rp.Market(*frames), listed]:
        solution = rp.solve(market)
        assert (solution.status, solution.regret, solution.revenue) == ("optimal", 3, 10)
    assert solution.sales == [rp.Sale("A", "y", 6, None), rp.Sale("B", "x", 4, None)]
    assert solution.to_frame().to_dict("list") == {"buyer": ["A", "B"], "item": ["y", "x"], "price": [6, 4]}
    assert "proven optimal" in str(solution)


def test_amounts_are_exact_and_float_noise_is_dropped():
    for low, price in [(0.1 + 0.2, "0.3"), (np.float32(0.1), "0.1"), (1e-05, "0.00001")]:
        assert rp.solve(rp.Market(np.array([[low]]))).revenue == Decimal(price)
    most = Decimal("999999999.999999")
    assert rp.solve(rp.Market([[most]])).sales[0].price == most
    assert rp.solve(rp.Market([[1 / 3]], decimals=2)).revenue == Decimal("0.33")


@pytest.mark.parametrize(
    ("low", "high", "terms", "part"),
    [
        ([[1, np.nan]], None, {}, r"\[0, 1\].*`b1`.*`i2`.*missing"),
        ([[1], [np.inf]], None, {}, r"\[1, 0\].*finite"),
        ([[1, 2], [3]], None, {}, "row 1 of low"),
        ([[1, 2]], [[1], [2]], {}, "shape"),
        ([1, 2], None, {}, "a row for each buyer"),
        ([], None, {}, "empty"),
        ([[5]], [[4]], {}, r"\[0, 0\].*above"),
        ([[1, 1, 1], [1, 1, 5]], [[1, 1, 1], [1, 1, 4.5]], {}, r"\[1, 2\].*low 5 is above high 4.5"),
        ([["0.000000001", 10**12]], [[1, 10**12]], {}, "digits|decimals"),
        ([[-1]], None, {}, "negative"),
        ([[1 / 3]], None, {}, "decimals=6"),
        ([[1], [2]], None, {"buyers": ["A", "A"]}, "`A` is listed 2 times"),
        ([[1]], None, {"demand": 1.5}, "demand of buyer `b1`"),
        ([[1]], None, {"cost": {"x": 1}}, "`x`"),
        (pd.DataFrame({"x": [1], "y": [2]}), pd.DataFrame({"z": [2], "x": [1]}), {}, "`y` has no highs"),
        (pd.DataFrame({"x": [1, 2], "y": [2, -3]}), None, {}, "row 1, column `y`.*negative"),
        (np.ma.array([[1, 2]], mask=[[0, 1]]), None, {}, r"\[0, 1\]"),
        (np.array([[True]]), None, {}, r"\[0, 0\]"),
        (np.array([[1, np.nan]], dtype="f4"), None, {}, r"\[0, 1\].*missing"),
        (np.array([[-0.001]]), None, {"decimals": 1}, "negative"),
    ],
)
def test_bad_input_names_its_place(low, high, terms, part):
    with pytest.raises(ValueError, match=part):
        rp.Market(low, high, **terms)


def test_terms_reach_the_solver():
    market = rp.Market([[9], [8], [20]], supply=2, cost=[3], budget={"b3": 4})
    assert rp.solve(market).profit == rp.mechanism(market).profit == 10
    with pytest.raises(ValueError, match="objective"):
        rp.solve(market, objective="best")


def test_each_choice_brings_what_its_call_gives():
    market, prices = rp.Market.read(STALLS), {"corner": 80, "entrance": 70}
    comparison = rp.compare(market, prices)
    assert len(comparison.to_frame()) == 11 and "<svg" in comparison.to_html()
    for option in comparison.options:
        own = eval(option.command, {"rp": rp, "market": market, "prices": prices})
        assert (own.guaranteed_profit if option.name == "current" else own.profit) == option.profit
    posted = rp.mechanism(STALLS, family="posted")
    assert rp.evaluate(market, posted, draws=5).guaranteed_profit == posted.profit


def test_a_seed_gives_the_market_of_the_command_line():
    flags = "generate --k 4 --min 10 --max 500 --delta 30 --seed 7".split()
    printed = subprocess.run([BINARY, *flags], check=True, capture_output=True, text=True).stdout
    assert rp.generate(k=4, min=10, max=500, delta=30, seed=7).to_csv() == printed


def test_lows_may_be_lognormal_with_relative_widths_and_decimals():
    flags = "generate --family lognormal --k 3 --median 2.5 --sigma 0.5 --delta 10% --decimals 2".split()
    printed = subprocess.run([BINARY, *flags], check=True, capture_output=True, text=True).stdout
    assert rp.generate("lognormal", k=3, median=2.5, sigma=0.5, delta="10%", decimals=2).to_csv() == printed


def test_another_thread_runs_during_a_solve_and_ctrl_c_stops_it():
    market = rp.generate("correlated", k=150, spread="2%")
    # A shell's background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        rp.solve(market, time_limit=None)


def test_a_forked_process_can_solve():
    market = rp.generate(k=20, min=10, max=500, delta=30)
    regret = rp.solve(market).regret
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(rp.solve, [market]).get(60).regret == regret


def test_the_example_method_runs_from_a_grid_to_a_paired_plot(tmp_path):
    grid = ROOT / "examples/own-method/greedy.toml"
    subprocess.run([BINARY, "run", grid, "--allow-commands", "--out", tmp_path], check=True)
    pairs = list(csv.DictReader((tmp_path / "pairs.csv").read_text().splitlines()))
    assert {(row["method"], row["against"], row["pairs"]) for row in pairs} == {("greedy", "exact", "10")}
    assert min(float(row["regret"]) for row in pairs) >= 0 < max(float(row["regret"]) for row in pairs)
    assert "greedy less exact" in (tmp_path / "pairs.svg").read_text()


def test_the_version_is_that_of_the_binary():
    printed = subprocess.run([BINARY, "--version"], capture_output=True, text=True, check=True).stdout
    assert printed.split() == ["robust-pricing", rp.__version__]
    assert importlib.metadata.version("robust-pricing") == rp.__version__
