use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::dual::{Limits, Simplex, Variable, Warm};

#[test]
fn any_starting_basis_ends_feasible_with_no_duality_gap() {
    let mut simplex = Simplex::default();
    for seed in 0..300 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (rows, count) = (rng.random_range(1..80usize), rng.random_range(1..160usize));
        let warm = |rng: &mut ChaCha8Rng| if rng.random_bool(0.3) { Warm::BASIC } else { Warm::AT_ZERO };
        let mut columns = Vec::new();
        simplex.clear();
        for _ in 0..count {
            let entries: Vec<_> = (0..rows as u32)
                .filter_map(|row| {
                    [-1.0, 1.0, 1.0, 2.0].get(rng.random_range(0..24usize)).map(|&entry| (row, entry))
                })
                .collect();
            let variable = Variable { cost: rng.random_range(-0.2..1.0), upper: 1.0, warm: warm(&mut rng) };
            simplex.add_column(variable, entries.iter().copied());
            columns.push((variable.cost, entries));
        }
        for _ in 0..rows {
            simplex.add_row(Variable { cost: 0.0, upper: 200.0, warm: warm(&mut rng) }, 1.0);
        }
        assert!(
            simplex.solve(Limits { pivots: 100_000, cutoff: f64::MIN }, &|| false).is_optimal,
            "seed {seed}"
        );

        let (values, duals) = (simplex.values(), simplex.duals());
        let (mut used, mut primal, mut dual) = (vec![0.0; rows], 0.0, duals.iter().sum::<f64>());
        for ((cost, entries), value) in columns.iter().zip(values) {
            assert!((-1e-6..1.0 + 1e-6).contains(&value));
            entries.iter().for_each(|&(row, entry)| used[row as usize] += entry * value);
            primal += cost * value;
            dual += (cost - entries.iter().map(|&(row, entry)| entry * duals[row as usize]).sum::<f64>())
                .max(0.0);
        }
        assert!(used.iter().all(|&used| used < 1.0 + 1e-6) && duals.iter().all(|&dual| dual > -1e-8));
        assert!((primal - dual).abs() < 1e-6, "seed {seed}: {primal} against {dual}");
    }
}
