"""A frame means what the same file means, and an array what the same list means."""

import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest
from places import STALLS

import robust_pricing as rp

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

READERS = {
    "pandas": pd.read_csv,
    "pandas with an index": lambda path: pd.read_csv(path, index_col=0),
    "pandas on Arrow": lambda path: pd.read_csv(path, dtype_backend="pyarrow"),
    "polars": pl.read_csv,
    "lazy polars": pl.scan_csv,
    "Arrow": pyarrow.csv.read_csv,
}
FILES = [
    STALLS.read_text(),
    "buyer,x,y,budget\nAnn,5,6,4\nBob,7,8.5,\n",
    "name,x,y,z\nAnn,5,6,1\nBob,7,8,2\nsupply,2,1,1\ncost,0.5,1,0\n",
    "segment,x,y\nStudents,5,6\nFirms,7,8\n",
    ",x,y\n10,5,6\n20,7,8\n",
    "id,x,y\n101,5,6\n205,7,8\n",
    "Customer,Product,min,max,demand\nAnn,x,5,6,2\nAnn,y,1,2,2\nBob,x,7,8,1\n",
    "scenario,buyer,item,value\ns,Ann,x,5\nt,Ann,x,6\n",
    "buyer,x low,x high,y low,y high\nAnn,1.234,2.345,3,4\nBob,2,3,4,5\n",
    "respondent,wtp\nAnn,5\nBob,6\n",
]


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("text", FILES)
def test_a_frame_of_any_library_is_the_market_of_its_file(tmp_path, reader, text):
    path = tmp_path / "m.csv"
    path.write_text(text)
    assert rp.Market(READERS[reader](path)).to_csv() == rp.Market.read(path).to_csv()


@pytest.mark.parametrize(
    "make", [pd.DataFrame, pl.DataFrame, pa.table, lambda data: pd.DataFrame(data).to_records(index=False)]
)
def test_a_frame_of_only_numbers_has_a_row_for_each_buyer(make):
    market = rp.Market(make({"x": [1, 2, 3], "y": [4, 5, 6]}))
    assert (market.items, market.low.tolist()) == (["x", "y"], [[1, 4], [2, 5], [3, 6]])


def test_what_cannot_be_read_by_its_columns_is_refused():
    class Stream:
        def __arrow_c_stream__(self): ...

    with pytest.raises(TypeError, match="Stream"):
        rp.Market(Stream())


def test_notes_are_warnings_from_the_callers_line_and_row_numbers_get_none():
    with pytest.warns(UserWarning) as notes:
        rp.Market(pd.DataFrame({"id": [7], "x": [5], "remark": ["call back"]}))
    assert [(str(note.message), note.filename) for note in notes] == [("ignored columns: `remark`", __file__)]


def test_an_index_names_the_buyers():
    values = {"x": [20, 22], "y": [21, 25]}
    assert rp.Market(pd.DataFrame(values, index=pd.Index([23, 19], name="ticket holder"))).buyers == [
        "23",
        "19",
    ]
    assert rp.Market(pd.DataFrame([[20, 21], [22, 25]])).items == ["0", "1"]
    assert rp.Market(pa.table(pd.DataFrame(values, index=pd.Index([23, 19], name="n7")))).items == ["x", "y"]
    assert rp.Market(pa.table(pd.DataFrame(values, index=["A", "B"]))).buyers == ["A", "B"]


def test_lows_and_highs_are_matched_by_name_and_may_stand_in_one_frame():
    low = pd.DataFrame({"x": [1, 2], "y": [3, 4]}, index=["A", "B"])
    high = low + 10
    with pytest.warns(match="header"):
        stacked = rp.Market(pd.concat({"low": low, "high": high}, axis=1))
    for market in [
        rp.Market(low, high.iloc[::-1, ::-1]),
        rp.Market(low, high.to_numpy()),
        rp.Market(low.to_numpy(), high),
        stacked,
    ]:
        assert (market.buyers, market.high.tolist()) == (["A", "B"], [[11, 13], [12, 14]])


@pytest.mark.parametrize("reader", ["pandas", "polars"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("room,Ann,Bob\n101,5,6\n102,3,7\n", {"transpose": True}),
        ("buyer,x,y\n11,1,4\n25,5,2\n", {"ignore": "column3"}),
        ("account,x,y\n1017,5,6\n2210,3,7\n", {"buyer_column": "account"}),
    ],
)
def test_options_mean_what_they_do_for_the_file(tmp_path, reader, text, options):
    path = tmp_path / "m.csv"
    path.write_text(text)
    assert rp.Market(READERS[reader](path), **options).to_csv() == rp.Market.read(path, **options).to_csv()


def test_names_that_a_frame_has_keep_their_values():
    frame = pd.DataFrame({"x": [1, 2], "y": [3, 4]}, index=["A", "B"])
    market = rp.Market(frame, buyers=["B", "A"], items=["y", "x"])
    assert (market.buyers, market.items, market.low.tolist()) == (["B", "A"], ["y", "x"], [[4, 2], [3, 1]])
    with pytest.raises(ValueError, match="one order"):
        rp.Market(frame, frame.iloc[::-1] + 5, buyers=["C", "D"])


def test_keywords_apply_to_frames():
    frame = pd.DataFrame({"x": [1, 2], "y": [3, 4]})
    keywords = {
        "buyers": ["total", "cost"],
        "items": ["budget", "b"],
        "supply": 2,
        "cost": [0.5, 1],
        "demand": {"cost": 2},
    }
    assert rp.Market(frame, **keywords).to_csv() == rp.Market(frame.to_numpy(), **keywords).to_csv()
    assert rp.Market(frame, items=["y"], ignore="x").low.tolist() == [[3], [4]]
    turned = pl.DataFrame({"item": ["x", "y"], "Ann": [1, 2], "Bob": [3, 4]})
    with pytest.raises(ValueError, match="transpose=True"):
        rp.Market(turned)
    assert rp.Market(turned, transpose=True).low.tolist() == [[1, 2], [3, 4]]
    with pytest.raises(ValueError, match="one budget"):
        rp.Market(frame.assign(budget=5), budget=6)


@pytest.mark.parametrize(
    "narrow",
    [
        lambda values: pd.Series(values, index=["x", "y"], dtype="float32"),
        lambda values: pd.Series(values, index=["x", "y"], dtype="Float32"),
        lambda values: pd.Series(values, index=["x", "y"], dtype="float32").to_dict(),
        lambda values: np.array(values, dtype="float32").tolist(),
        lambda values: np.array(values, dtype="float16"),
        lambda values: pl.Series(values, dtype=pl.Float32),
        lambda values: pa.array(values, pa.float32()),
    ],
)
def test_narrow_floats_are_what_was_typed(narrow):
    market = rp.Market([[20, 0], [0, 20]], items=["x", "y"], cost=narrow([0.1, 1.7]))
    assert rp.evaluate(market, narrow([12.3, 9.9])).guaranteed_profit == Decimal("20.4")


def test_frames_of_narrow_floats_and_of_prices():
    market = rp.Market(pl.DataFrame({"x": [12345.67], "y": [0.1]}).cast(pl.Float32))
    assert market.low.tolist() == [[12345.67, 0.1]]
    for prices in [
        pl.DataFrame({"item": ["x"], "price": [12345.67]}).cast({"price": pl.Float32}),
        pd.DataFrame({"Product": ["x", "y"], "Price": ["$12,345.67", None]}),
        pd.DataFrame({"price": [12345.67]}, index=["x"]),
    ]:
        assert rp.evaluate(market, prices).guaranteed_profit == Decimal("12345.67")


def test_names_come_back_as_they_were_given():
    names = ["cost", "supply", "=1+1", "'cost", "'=x", "O'Neil"]
    market = rp.Market(np.diag(range(1, 7)), buyers=names, items=names, cost=0.5)
    assert list(market.to_frame()["buyer"].unique()) == list(rp.solve(market).to_frame()["item"]) == names
    assert (
        rp.Market(market.to_frame()).to_csv()
        == pickle.loads(pickle.dumps(market)).to_csv()
        == market.to_csv()
    )


@pytest.mark.parametrize("dtype", ["f8", "f4", "f2", ">f8", "i2", "u8"])
@pytest.mark.parametrize("decimals", [None, 0, 1, 7])
def test_an_array_is_the_market_of_its_text(dtype, decimals):
    random = np.random.default_rng(1)
    values = (random.integers(0, 10 ** random.integers(1, 8, (40, 30))) / 1000).astype(dtype).T
    texts = [[str(cell) for cell in row] for row in values]
    assert rp.Market(values, decimals=decimals).to_csv() == rp.Market(texts, decimals=decimals).to_csv()


@pytest.mark.parametrize("share", [0, 0.05, 1])
@pytest.mark.parametrize("width", [None, 0.125])
def test_an_array_is_the_market_that_the_reader_makes_of_it(share, width):
    random = np.random.default_rng(2)
    low = random.integers(1, 99, (210, 160)) * (random.random((210, 160)) < share)
    ends = [low] if width is None else [low, low + width * (low > 0)]
    names = {"buyers": range(210), "items": range(160)}
    frames = [pd.DataFrame(end) for end in ends]
    assert rp.Market(*ends, **names, cost=0.0001).to_csv() == rp.Market(*frames, cost=0.0001).to_csv()


def test_lows_and_highs_come_back_as_arrays():
    low = np.array([[0.1, 0, 999999999.25], [7, 6.5, 0]])
    market = rp.Market(low, low + 2)
    assert np.array_equal(market.low, low) and np.array_equal(market.high, low + 2)
    scenarios = rp.Market(
        pd.DataFrame({"scenario": ["s", "t"], "buyer": "A", "item": "x", "value": [6, 5]}), cost=1
    )
    assert (scenarios.low.tolist(), scenarios.high.tolist(), scenarios.scenarios) == (
        [[5]],
        [[6]],
        ["s", "t"],
    )


def test_every_answer_has_a_view_for_notebooks_in_which_names_stay_text():
    market = rp.Market([[5, 0]], buyers=["<script>"], items=["<b>&", "<i>"])
    solution = rp.solve(market)
    answers = [solution, rp.mechanism(market), rp.evaluate(market, [5, None]), rp.compare(market)]
    for answer in [
        *answers,
        rp.verify(market, {"sales": [{"buyer": "<script>", "item": "<i>", "price": 9}]}),
    ]:
        view = answer._repr_html_()
        assert "<table>" in view and not any(tag in view for tag in ("<script>", "<b>", "<i>"))
    assert "<td>&lt;script&gt;</td><td>&lt;b&gt;&amp;</td><td>5</td>" in solution._repr_html_()


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
@pytest.mark.parametrize("number", [1.234, Decimal("1.234")])
@pytest.mark.parametrize("options", [{}, {"decimal": "comma"}])
def test_a_typed_number_is_not_read_again_under_another_columns_mark(make, number, options):
    market = rp.Market(make({"buyer": ["A"], "x": [number], "y": ["1,5"], "z": [7]}), **options)
    assert market.low.tolist() == [[1.234, 1.5, 7]]
    with pytest.raises(ValueError, match="row 0, column `demand`: the demand `1.234` is no count"):
        rp.Market(make({"buyer": ["A"], "x": ["1,5"], "demand": [number]}), **options)


def test_typed_numbers_stay_so_among_text_in_an_array_and_in_prices():
    mixed = pd.DataFrame({"x": [np.float32(1.234), "1,5", None, np.int8(3)]}, index=list("ABCD"))
    assert rp.Market(mixed).low.ravel().tolist() == [1.234, 1.5, 0, 3]
    assert rp.Market(np.full((4, 1), 0.125), mixed.fillna(2), decimal="comma").low.max() == 0.125
    prices = pd.DataFrame({"item": ["x", "y"], "price": [1.234, "2,5"]})
    assert rp.evaluate(rp.Market([[2, 0]], items=["x", "y"]), prices).guaranteed_profit == Decimal("1.234")


@pytest.mark.parametrize(
    "make",
    [pd.DataFrame, pl.DataFrame, pa.table, lambda data: np.rec.fromarrays(data.values(), names=[*data])],
)
def test_bytes_are_text(make):
    market = rp.Market(make({"buyer": [b"a", "Zoë".encode()], "x": [b"5..6", b"7"]}))
    assert (market.buyers, market.high.tolist()) == (["a", "Zoë"], [[6], [7]])
    assert rp.Market([[1]], buyers=np.array([b"a"]), items=[b"x"], cost={b"x": 1}).buyers == ["a"]
    with pytest.raises(ValueError, match="UTF-8"):
        rp.Market(make({"buyer": [b"\xff"], "x": [5]}))


def test_a_categorical_has_the_numbers_of_its_categories():
    values = pd.Series([12.3, 0.1, None, 12.3], dtype="float32")
    encoded = pa.array(values).dictionary_encode()
    for frame in [
        pd.DataFrame({"x": values.astype("category")}),
        pd.DataFrame({"x": pd.arrays.ArrowExtensionArray(encoded)}),
        pa.table({"x": encoded}),
    ]:
        assert rp.Market(frame).low.ravel().tolist() == [12.3, 0.1, 0, 12.3]


def test_a_refusal_offers_keywords_that_work():
    frame = pd.DataFrame({"id": list("aabb"), "price": [4, 8] * 2, "answer": ["Likely", "Unlikely"] * 2})
    with pytest.raises(ValueError, match="give form='yes-no', yes='Likely' if .*: a values item at 4 to 8"):
        rp.Market(frame)
    assert rp.Market(frame, form="yes-no", yes="Likely").high.tolist() == [[8], [8]]
