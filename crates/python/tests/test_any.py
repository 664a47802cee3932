"""The best of all mechanisms."""

import robust_pricing as rp


def test_an_offer_above_the_low_is_proven_best_and_can_be_verified():
    market = rp.Market(low=[[0, 0], [0, 80]], high=[[100, 0], [0, 90]])
    found = rp.mechanism(market, family="any")
    assert (found.status, found.bound_covers, found.regret) == ("optimal", "all_mechanisms", 60)
    assert [(offer.price, offer.may_be_declined) for offer in found.sales] == [(50, True), (80, False)]
    assert rp.verify(market, found).regret == 60
    assert rp.mechanism(market).bound_covers == "family"
