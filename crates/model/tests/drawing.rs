//! The distributions of the lows, relative widths, and decimals.

use robust_pricing_model::{Decimal, Drawing, Family, Instance, Market, Width};

const TENTH: Width = Width::Share(100_000);

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn normal(mean: &str, sd: &str, delta: Width) -> Family {
    Family::Normal { mean: number(mean), sd: number(sd), delta }
}

fn lognormal(median: &str, sigma: &str, delta: Width) -> Family {
    Family::Lognormal { median: number(median), sigma: number(sigma), delta }
}

fn drawn(family: Family, side: usize, decimals: u32, in_common: bool) -> Market {
    let instance = Instance { family, buyers: side, items: side, demand: 1, seed: 1, repetition: 1 };
    instance.generate_by(Drawing { decimals, in_common }).unwrap()
}

fn ends(market: &Market) -> Vec<[Decimal; 2]> {
    let valuations = market.valuations();
    let ends = |pair| [valuations.low[pair], valuations.high[pair]].map(|end| market.amount(end.wide()));
    market.pairs().map(ends).collect()
}

fn lows(market: &Market) -> Vec<f64> {
    ends(market).iter().map(|ends| ends[0].to_f64()).collect()
}

/// Stored experiments depend on these. If this fails, restore the generator; never the figures.
#[test]
fn a_seed_keeps_giving_the_same_instance() {
    let spread = "5%".parse().unwrap();
    let cases = [
        (normal("250", "80", Width::Ticks(30)), 0, false),
        (lognormal("200", "0.5", TENTH), 9, false),
        (lognormal("200", "0.5", TENTH), 0, true),
        (Family::Uniform { min: 50, max: 999, delta: TENTH }, 2, false),
        (Family::Correlated { spread }, 1, false),
        (Family::Survey { bracket: 25 }, 1, false),
        (Family::Scenarios { min: 50, max: 999, spread, scenarios: 3 }, 2, true),
    ];
    let drawn = cases.map(|(family, decimals, in_common)| {
        let ends = ends(&drawn(family, 2, decimals, in_common));
        Vec::from_iter(ends.iter().map(|[low, high]| format!("{low}-{high}"))).join(" ")
    });
    assert_eq!(
        drawn,
        [
            "275-296 226-253 216-219 246-250",
            "224.775324312-238.005449434 377.76140353-414.741798463 151.967999275-156.910122645 271.463044784-295.234029323",
            "224-238 501-551 91-95 117-125",
            "2.5-2.66 6.29-6.62 2.14-2.18 8.64-9.26",
            "79.4-87.8 210.7-232.8 119.6-132.2 138.5-153",
            "440-442.4 815-817.4 612.5-614.9 1205-1207.4",
            "7.02-7.27 3.18-3.28 5.22-5.51 1.29-1.37"
        ]
    );
}

/// The shares below -2, -1, 0, 1 and 2 are those of a table of the normal distribution, within four standard errors.
#[test]
fn the_lows_have_the_distribution_that_is_named() {
    let plain = lows(&drawn(normal("1000", "100", TENTH), 200, 2, false));
    let skewed = lows(&drawn(lognormal("200", "0.5", TENTH), 200, 2, false));
    for scores in [
        Vec::from_iter(plain.iter().map(|low| (low - 1000.0) / 100.0)),
        Vec::from_iter(skewed.iter().map(|low| (low / 200.0).ln() / 0.5)),
    ] {
        for (limit, expected) in (-2..).zip([0.02275, 0.15866, 0.5, 0.84134, 0.97725_f64]) {
            let share = scores.iter().filter(|&&score| score < f64::from(limit)).count() as f64 / 40_000.0;
            assert!(
                (share - expected).abs() < 4.0 * (expected * (1.0 - expected) / 40_000.0).sqrt(),
                "{share}"
            );
        }
    }
}

/// Then they are half-normal, with a mean of sd x sqrt(2 / pi). Cut off at 0 they would have half of that.
#[test]
fn a_low_below_0_is_drawn_again() {
    let lows = lows(&drawn(normal("0", "100", Width::Ticks(0)), 200, 2, false));
    assert!(lows.iter().all(|&low| low >= 0.0) && (lows.iter().sum::<f64>() / 40_000.0 - 79.79).abs() < 1.2);
}

#[test]
fn a_relative_width_reaches_its_share_of_the_low_and_no_more() {
    for in_common in [false, true] {
        let market = drawn(Family::Uniform { min: 39, max: 40, delta: TENTH }, 20, 0, in_common);
        let widths = ends(&market).into_iter().map(|ends| ends.map(|end| end.to_f64() as i64));
        let expected = (39..=42).map(|high| [39, high]).chain((40..=44).map(|high| [40, high]));
        assert_eq!(std::collections::BTreeSet::from_iter(widths), expected.collect());
    }
}

#[test]
fn common_draws_share_the_lows_between_amounts_and_shares() {
    for family in [normal, lognormal] {
        let [one, other] = [TENTH, Width::Ticks(7)].map(|delta| drawn(family("90", "1", delta), 4, 1, true));
        assert!(lows(&one) == lows(&other) && ends(&one) != ends(&other));
    }
}

#[test]
fn whatever_passes_the_check_can_be_drawn_within_the_limits() {
    let (mut passed, most) = (0, Width::Share(10_000_000));
    for (size, spread) in ["0.001", "1", "1e9", "1e12", "1e17"]
        .into_iter()
        .flat_map(|size| ["0", "1", "3", "1e9", "1e17"].map(|spread| (size, spread)))
    {
        for delta in [Width::Ticks(0), Width::Ticks(i64::MAX), most] {
            for (family, decimals) in
                [normal, lognormal].into_iter().flat_map(|family| [(family, 0), (family, 9)])
            {
                let family = family(size, spread, delta);
                let instance = Instance { family, buyers: 5, items: 5, demand: 1, seed: 1, repetition: 1 };
                if instance.check(decimals).is_ok() {
                    passed += 1;
                    let is_valid = |&[low, high]: &[Decimal; 2]| low <= high && high <= number("1e12");
                    assert!(ends(&drawn(family, 5, decimals, true)).iter().all(is_valid));
                }
            }
        }
    }
    assert!((30..200).contains(&passed), "{passed}");
}
