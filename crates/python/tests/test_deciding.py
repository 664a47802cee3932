"""Caution, price rules and the decision."""

import pickle
from decimal import Decimal

import pytest

import robust_pricing as rp


@pytest.fixture
def plans():
    return rp.Market(
        low=[[8, 10], [15, 28]],
        high=[[14, 18], [22, 45]],
        items=["basic", "it's, pro"],
        count=[50, 20],
        supply="unlimited",
    )


def test_rules_are_kept_in_every_way_of_giving_them(plans):
    for rules in [
        {"ascending": ["basic", "it's, pro"], "between": {"basic": (10, None), "it's, pro": 24}},
        {"ascending": [["basic", "it's, pro"]], "between": ["basic=10..", "it's, pro=24"]},
    ]:
        found = rp.mechanism(plans, step=5, ending=4, **rules)
        assert (found.family, found.status) == ("posted", "optimal")
        assert [offer.price for offer in found.sales] in ([14, 24], [19, 24])
    with pytest.raises(ValueError, match="change one of these"):
        rp.mechanism(plans, step=5, between={"basic": (11, 14)})


def test_each_call_of_a_comparison_gives_its_list(plans):
    compared = rp.compare(plans, [5, 6], step=1, ending="0.99", ascending=["basic", "it's, pro"])
    assert "your prices on both counts" in compared.decision
    assert "basic" in compared._repr_html_() and "If you change one price" in compared.to_html()
    for choice in compared.options[:-1]:
        own = eval(choice.command, {"rp": rp, "market": plans})
        assert (tuple(offer.price for offer in own.sales), own.typical_profit) == (
            tuple(offer.price for offer in choice.prices),
            choice.typical_profit,
        )
        assert rp.evaluate(plans, choice, draws=1).typical_profit == choice.typical_profit


def test_less_caution_typically_earns_more(plans):
    safe, bold = (rp.mechanism(plans, caution=caution) for caution in (1, 0))
    assert safe.profit > bold.profit and safe.typical_profit < bold.typical_profit
    assert isinstance(bold.sales[0].typical_copies, Decimal)
    tried = rp.evaluate(plans, bold, time_limit=0)
    assert (tried.count, tried.draws_left_out, len(tried.sales)) == (1, 999, len(bold.sales))


def test_the_page_is_made_only_when_it_is_read_and_survives_a_pickle():
    compared = rp.compare(rp.Market([[5, 3], [4, 6]], [[7, 4], [5, 9]], supply="unlimited"))
    assert not isinstance(compared._page._source, str)
    copy = pickle.loads(pickle.dumps(compared))
    assert copy == compared
    assert "<svg" in compared.to_html() and copy.to_html() == compared.to_html()


def test_advice_is_spelt_in_keywords(tmp_path):
    def refusal(call, *arguments, **keywords):
        with pytest.raises(ValueError) as fault:
            call(*arguments, **keywords)
        assert " --" not in str(fault.value)
        return str(fault.value)

    path = tmp_path / "m.csv"
    path.write_text("buyer,x\nA,0.3333333333333\n")
    assert "give decimals=6 if" in refusal(rp.Market.read, path)
    assert rp.Market.read(path, decimals=6).buyers == ["A"]
    path.write_text("Ann,loft,50\nAnn,barn,30\nBob,loft,40\n")
    assert "no_header=True, buyer_column='column1', item_column='column2'" in refusal(rp.Market.read, path)
    stock = rp.Market([[5], [4]], [[9], [6]], supply=2)
    assert "give ignore='supply'; or freeze the prices with objective='revenue'" in refusal(
        rp.solve, stock, objective="regret"
    )
    assert "give family='posted'" in refusal(rp.mechanism, stock, family="reserved_offers", caution=0.5)
    assert "objective='revenue'" in repr(rp.solve(rp.Market([[5], [1]], [[9], [2]])))


def test_a_sample_gets_a_verdict_which_every_form_of_the_answer_opens_with():
    market = rp.Market(
        [[8], [5], [1]], [[12], [7], [3]], count=[60, 90, 50], population=1000, supply="unlimited"
    )
    compared = rp.compare(market, [2])
    assert [choice.gain and choice.gain["verdict"] for choice in compared.options] == [*["better"] * 3, None]
    assert compared.options[0].gain["typical"] > compared.options[0].gain["typical_margin"] > 0
    assert list(compared.to_frame()["verdict"][:3]) == ["better"] * 3
    opening = compared.decision.split(",")[0]
    assert "is better than your prices" in opening and repr(compared).startswith(opening)
    assert opening in compared.to_html() and opening in compared._repr_html_().split("</tr>")[0]
