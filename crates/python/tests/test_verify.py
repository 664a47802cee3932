import json
import subprocess
from decimal import Decimal

import pytest
from places import BINARY, STALLS

import robust_pricing as rp

MARKET = rp.Market([[0, 6], [7, 6]], [[0, 6], [7, 9]])


def test_an_answer_is_checked_under_the_tolerance_that_it_records():
    solution = rp.solve(STALLS, envy=2)
    found = rp.verify(STALLS, solution, regret=True)
    assert found and (found.revenue, found.regret) == (solution.revenue, solution.regret)
    strict = rp.verify(STALLS, solution, envy=0)
    assert not strict and "envies" in strict.violation and str(strict).startswith("Not valid")
    assert rp.verify(STALLS, rp.mechanism(STALLS, family="posted")).profit == 270


def test_anyones_sales_are_checked_exactly():
    def sales(price):
        return {
            "sales": [
                {"buyer": "b1", "item": "i2", "price": 6},
                {"buyer": "b2", "item": "i1", "price": price},
            ]
        }

    assert rp.verify(MARKET, sales(Decimal("3.5")), regret=True).regret == Decimal("3.5")
    assert "envies" in rp.verify(MARKET, sales(Decimal("4.000000001"))).violation
    with pytest.raises(ValueError, match="sales"):
        rp.verify(MARKET, {})


def test_a_file_is_checked_as_the_command_checks_it(tmp_path):
    market, saved = tmp_path / "market.csv", tmp_path / "solution.json"
    market.write_text("buyer,loft\nAnn,100\nBob,50\n")
    subprocess.run([BINARY, "solve", market, "--spread", "5%", "--supply", "2", "--out", saved], check=True)
    printed = subprocess.run(
        [BINARY, "verify", market, saved, "--format", "json"], capture_output=True
    ).stdout
    assert json.loads(rp.verify(market, saved).to_json()) == json.loads(printed)
    assert json.loads(printed)["valid"] and not rp.verify(rp.Market.read(market), saved)
