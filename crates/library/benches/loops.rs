//! The inner loops, and whole solves of each family.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use robust_pricing_mechanisms::with_forty_passes;
use robust_pricing_model::{Allocation, Family, Instance, Kernel, Market, Supply, WelfareWeight, Width};
use robust_pricing_solvers::{Settings, probes, solve};

fn market(family: Family, buyers: usize, items: usize) -> Market {
    Instance { family, buyers, items, demand: 1, seed: 1, repetition: 1 }
        .generate()
        .expect("valid parameters")
}

fn uniform(delta: i64) -> Family {
    Family::Uniform { min: 10, max: 500, delta: Width::Ticks(delta) }
}

fn inner_loops(criterion: &mut Criterion) {
    let (weight, narrow, large) =
        (WelfareWeight::default(), market(uniform(5), 50, 50), market(uniform(1), 200, 200));
    let rival =
        |market: &Market| Kernel::rival(market, &Allocation::nothing_sold(market.items().count()), weight);
    let (kernel, allocation) = (rival(&large), probes::matching(&large));
    criterion.bench_function("matching/200", |bencher| bencher.iter(|| probes::matching(black_box(&large))));
    criterion.bench_function("least utilities/200", |bencher| {
        bencher.iter(|| kernel.price(black_box(allocation.clone())))
    });
    criterion
        .bench_function("withholding/50", |bencher| bencher.iter(|| probes::withholding(black_box(&narrow))));
    criterion.bench_function("auction/200", |bencher| {
        bencher.iter(|| probes::steps(&large, Kernel::seller(&large, weight), 1))
    });
    criterion.bench_function("simplex and Lagrangian/50", |bencher| {
        bencher.iter(|| probes::steps(&narrow, rival(&narrow), 6))
    });
    for k in [100, 500, 1000, 5000] {
        let sparse = market(Family::Sparse { min: 10, max: 500, delta: 0.into(), wanted: 8 }, k, k);
        with_forty_passes(&sparse.with_supply(Supply::Unlimited), |passes| {
            criterion.bench_function(&format!("40 passes/{k}"), |bencher| bencher.iter(&mut *passes));
        });
    }
}

fn whole_solves(criterion: &mut Criterion) {
    let spread = "2%".parse().expect("a spread");
    let markets = [
        ("table 1/15", market(uniform(30), 15, 15)),
        ("table 1/50", market(uniform(30), 50, 50)),
        ("narrow/30", market(uniform(5), 30, 30)),
        ("wide/12x36", market(uniform(30), 12, 36)),
        ("correlated/15", market(Family::Correlated { spread }, 15, 15)),
        ("sparse/50", market(Family::Sparse { min: 10, max: 500, delta: 30.into(), wanted: 8 }, 50, 50)),
    ];
    let mut settings = Settings::default();
    settings.threads = 1.try_into().ok();
    for (name, market) in markets {
        criterion.bench_function(&format!("solve/{name}"), |bencher| {
            bencher.iter(|| solve(black_box(&market), &settings))
        });
    }
}

fn main() {
    let criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    let mut criterion = criterion.configure_from_args();
    inner_loops(&mut criterion);
    whole_solves(&mut criterion);
    criterion.final_summary();
}
