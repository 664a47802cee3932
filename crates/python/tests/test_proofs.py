"""Proofs and exported models."""

import pytest

import robust_pricing as rp

MARKET = rp.Market(low=[[2, 8], [1, 3]], high=[[3, 8], [5, 5]])


def test_a_proof_is_written_and_checked(tmp_path):
    proof = tmp_path / "a.proof"
    solution = rp.solve(MARKET, proof=proof)
    found = rp.verify(MARKET, solution, proof=proof)
    assert (found.proven_optimal, found.regret) == (True, 2)
    assert not rp.verify(MARKET, solution).proven_optimal

    proof.write_text(proof.read_text().replace("claim regret 2", "claim regret 3"))
    assert "rejected at line" in rp.verify(MARKET, solution, proof=proof).violation


def test_an_unproven_run_warns_and_a_bad_place_is_refused(tmp_path):
    with pytest.warns(UserWarning, match="no proof"):
        rp.solve(rp.generate("correlated", k=40, spread="2%"), time_limit=0, proof=tmp_path / "a.proof")
    assert not list(tmp_path.iterdir())
    with pytest.raises(ValueError, match="folder that exists"):
        rp.solve(MARKET, proof=tmp_path / "missing" / "a.proof")


def test_export_returns_its_files(tmp_path):
    seller, rival = rp.export(MARKET, tmp_path / "models", format="mps")
    assert (seller.name, rival.name) == ("seller.mps", "rival.mps")
    assert "Expected optimum: 13" in rival.read_text()
    with pytest.raises(ValueError, match="lp, mps"):
        rp.export(MARKET, tmp_path, format="nl")
