"""Work limits, gaps and traces."""

import pytest

import robust_pricing as rp


@pytest.fixture(scope="module")
def hard():
    return rp.generate(family="correlated", k=70, spread="2%")


def test_the_work_of_an_answer_gives_it_again(hard):
    timed = rp.solve(hard, time_limit=0.2)
    again = rp.solve(hard, work_limit=timed.work, threads=1)
    assert (timed.status, again.status) == ("time_limit", "work_limit")
    assert (again.sales, again.regret, again.work) == (timed.sales, timed.regret, timed.work)
    assert timed.trace is None


def test_every_answer_has_its_work():
    market = rp.generate(k=4, min=10, max=500, delta=30)
    solution = rp.solve(market)
    others = [rp.mechanism(market), rp.evaluate(market, solution), rp.compare(market, work_limit=0.1)]
    assert all(answer.work > 0 for answer in [solution, rp.verify(market, solution, regret=True), *others])


def test_a_trace_ends_with_the_bounds_of_the_answer(hard):
    solution = rp.solve(hard, gap="40%", trace=True)
    last = solution.trace[-1]
    assert solution.status == "gap_limit"
    assert (last.lower, last.upper) == (solution.regret_lower_bound, solution.regret)
    posted = rp.mechanism(hard, family="posted", work_limit=0.1, trace=True)
    assert (posted.trace[0].step, posted.trace[-1].lower) == ("discounts", posted.profit)


def test_only_a_time_limit_that_is_given_holds_beside_a_work_limit(hard, monkeypatch):
    assert rp.solve(hard, work_limit=50, time_limit=0).status == "time_limit"
    seen = []
    solve = rp._native.solve
    monkeypatch.setattr(rp._native, "solve", lambda market, given: seen.extend(given) or solve(market, given))
    rp.solve(hard, work_limit=0)
    assert "time_limit" not in dict(seen)


@pytest.mark.parametrize("keywords", [{"work_limit": -1}, {"gap": "soon"}, {"gap": -2}, {"trace": "t.csv"}])
def test_a_bad_limit_is_refused_by_name(hard, keywords):
    with pytest.raises(ValueError, match=next(iter(keywords))):
        rp.solve(hard, **keywords)
