"""Counts, samples and the forms of surveys."""

import pickle

import numpy
import pandas
import pytest

import robust_pricing as rp

VALUES = [[20, 30], [50, 120], [40, 80]]


def test_counts_give_what_repeated_rows_do():
    counted = rp.Market(VALUES, count=[6, 2, 1], supply=4)
    repeated = rp.Market(numpy.repeat(VALUES, [6, 2, 1], axis=0), supply=4)
    assert (counted.population, len(counted.buyers), counted.is_sample) == (9, 3, False)
    for call in (rp.solve, rp.mechanism, lambda market: rp.mechanism(market, family="reserved")):
        answer = call(counted)
        assert (answer.profit, answer.sold) == (call(repeated).profit, call(repeated).sold)
        assert rp.verify(counted, answer)
    solution = rp.solve(counted)
    assert sum(sale.copies for sale in solution.sales) == solution.sold == solution.to_frame()["copies"].sum()
    with pytest.raises(ValueError, match="count"):
        rp.solve(rp.Market(VALUES, count=2), objective="regret")


def test_a_sample_stays_one_from_arrays_frames_and_pickles():
    shares = [0.6, 0.25, 0.15]
    frame = pandas.DataFrame(VALUES, columns=["basic", "pro"])
    with pytest.warns(UserWarning, match="gives the count"):
        read = rp.Market(frame.assign(share=shares), population=100, supply="unlimited")
    given = [rp.Market(data, count=shares, population=100, supply="unlimited") for data in (VALUES, frame)]
    for market in (read, *given, pickle.loads(pickle.dumps(read))):
        answer = rp.mechanism(market)
        assert (market.is_sample, market.population, answer.profit) == (True, 100, 3750)
        assert answer.margins_of_error["profit"] > 0
    with pytest.raises(ValueError, match="population"):
        rp.Market(VALUES, count=shares)


def test_a_frame_of_yes_and_no_is_read_under_its_form():
    frame = pandas.DataFrame({"buy_5": [True, True, False], "buy_10": [True, False, False]})
    with pytest.raises(ValueError, match="yes-no"):
        rp.Market(frame)
    with pytest.warns(UserWarning, match="cap of 30|only for those who answered"):
        market = rp.Market(frame, form="yes-no", cap=30, supply="unlimited")
    assert (market.low.tolist(), market.high.tolist()) == ([[10], [5], [0]], [[30], [10], [5]])


@pytest.mark.filterwarnings("ignore")
def test_refusals_and_answers_outlast_more_terms_and_a_pickle():
    frame = pandas.DataFrame({"buy_2": [True, True, False], "buy_3": [True, False, False]})
    market = rp.Market(frame, form="yes-no", supply="unlimited", cost=1, population=10)
    own, unpickled = (rp.evaluate(market, [3]) for market in (market, pickle.loads(pickle.dumps(market))))
    assert float(own.typical_profit) == pytest.approx(2 * 10 / 3, abs=0.01)
    assert own.to_json() == unpickled.to_json() and '"answers": 3' in own.to_json()


@pytest.mark.parametrize("scale", ["0.5..1", (0.5, 1)])
def test_a_scale_is_taken_by_arrays_and_frames(scale):
    for data in (VALUES, pandas.DataFrame(VALUES, columns=["basic", "pro"], index=["a", "b", "c"])):
        market = rp.Market(data, scale=scale)
        assert ((2 * market.low).tolist(), market.high.tolist()) == (VALUES, VALUES)


@pytest.mark.filterwarnings("ignore")
def test_a_file_of_terms_serves_a_frame_and_keeps_its_own_places(tmp_path):
    frame, terms = pandas.DataFrame({"tea $5": [True], "jam $9": [True]}), tmp_path / "terms.csv"
    terms.write_text("item,cap\ntea,6\njam,30\n")
    assert rp.Market(frame, form="yes-no", terms=terms).high.tolist() == [[6, 30]]
    terms.write_text("item,cap\ntea,6\ncake,30\n")
    with pytest.raises(ValueError, match="terms.csv, line 3, column 1: the market has no item `cake`"):
        rp.Market(frame, form="yes-no", terms=terms)
    with pytest.raises(TypeError, match="path"):
        rp.Market(frame, form="yes-no", terms={"tea": 6})
