"""The names that each release exported are all still there."""

import csv
import dataclasses
import inspect
import subprocess

import pytest
from places import BINARY, ROOT

import robust_pricing as rp

RELEASE = ROOT / "crates/cli/tests/commands/data/released-2"
EXPORTS = [
    line
    for release in (RELEASE, RELEASE.with_name("released-3"))
    for line in (release / "python.txt").read_text().splitlines()
]


@pytest.mark.parametrize("line", EXPORTS)
def test_each_export_keeps_its_parameters_fields_and_methods(line):
    name, *members = line.split()
    export = getattr(rp, name)
    present = set(inspect.signature(export).parameters) | set(dir(export))
    assert name in rp.__all__ and set(members) <= present


def test_records_that_programs_build_keep_the_order_of_their_fields():
    for name, *names in map(str.split, EXPORTS):
        if name in ("Choice", "Offer", "Range", "Sale"):
            record = getattr(rp, name)
            assert [field.name for field in dataclasses.fields(record)][: len(names)] == names
            record(*names)


def test_the_released_values_of_the_keywords_are_taken():
    terms, stalls = RELEASE / "terms.csv", RELEASE / "stalls.csv"
    keywords = {"objective": None, "engine": "auto", "time_limit": None, "threads": None}
    assert rp.solve(stalls, envy=2, method="exact", welfare_weight=0, **keywords).regret == 46
    assert rp.solve(terms).objective == "revenue"
    assert rp.mechanism(terms, family=None, **keywords).profit == 102
    for family in ("reserved", "reserved_offers"):
        assert rp.mechanism(stalls, family=family, objective="regret").family == "reserved_offers"


def test_the_released_own_method_gets_the_same_figures(tmp_path):
    subprocess.run([BINARY, "run", RELEASE / "grid.toml", "--allow-commands", "--out", tmp_path], check=True)

    def figures(folder):
        rows = csv.DictReader((folder / "runs.csv").read_text().splitlines())
        return [(row["regret"], row["revenue"], row["sold"]) for row in rows if row["method"] == "greedy"]

    assert figures(tmp_path) == figures(RELEASE / "run") != []
