//! From the price rules of the settings to the lists that they allow, or to a refusal if there are none.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use robust_pricing_model::Value::Blank;
use robust_pricing_model::{Decimal, Item, Market, Money, PerItem, message, set};
use robust_pricing_solvers::{Result, Settings, SolveError, unsuitable};

use super::allowed::{Allowed, Grid};

fn refuse<T>(message: String) -> Result<T> {
    Err(SolveError::Unsuitable(message))
}

/// `market` in ticks that are fine enough for the rules of `settings`.
pub(crate) fn in_ticks_of_rules<'a>(market: &'a Market, settings: &Settings) -> Result<Cow<'a, Market>> {
    let limits = settings.between.iter().flat_map(|limits| [limits.least, limits.greatest]);
    let amounts = limits.chain([settings.step, settings.ending, settings.apart]).flatten();
    let decimals = amounts.map(Decimal::decimals).fold(market.decimals(), u32::max);
    market.with_decimals(decimals).or_else(|_| {
        refuse(format!("price rules with {decimals} decimals are too fine for values this large; round them"))
    })
}

impl Allowed {
    /// The lists that the rules of `settings` allow, for a `market` in their ticks.
    pub fn by_rules(market: &Market, settings: &Settings) -> Result<Self> {
        let (mut rules, names) = (Self::any(market), Names::of(market));
        // A chain of steps on top of any limit must still be an amount.
        let room = Money::MAX.wide() / (2 + settings.ascending.iter().map(Vec::len).sum::<usize>() as i128);
        let ticks = |amount: Decimal| match amount
            .units_at(market.decimals())
            .filter(|ticks| (0..=room).contains(ticks))
        {
            Some(ticks) => Ok(Money(ticks as i64)),
            None => refuse(format!(
                "{amount} is out of range for a price rule; give an amount like the market's values"
            )),
        };
        match (settings.step.map(ticks).transpose()?, settings.ending.map(ticks).transpose()?) {
            (Some(step), ending) if step.is_positive() => {
                rules.grid = Grid { step, ending: ending.unwrap_or_default() }
            }
            (None, None) => {}
            _ => {
                return Err(unsuitable(
                    message!("an ending needs a step above 0; give {}", set("step", Blank("AMOUNT"))),
                    settings.spelling,
                ));
            }
        }
        if settings.apart.is_some() && settings.ascending.is_empty() {
            let cure = set("ascending", Blank("CHEAPER,DEARER"));
            let fault = message!("only items in an order can be kept apart; give {}", cure);
            return Err(unsuitable(fault, settings.spelling));
        }
        let apart = settings.apart.map(ticks).transpose()?.unwrap_or_default().max(Money::TICK);
        // Two prices on the grid differ by whole steps.
        rules.apart = ticks(market.amount(Grid { ending: Money::ZERO, ..rules.grid }.up(apart).wide()))?;
        // For each item, the rules that set its least and its greatest price.
        let cost_rule = |(item, &cost): (Item, &Money)| {
            let rule = format!("the cost of `{}`, {}", market.items()[item], market.amount(cost.wide()));
            Vec::from_iter(cost.is_positive().then_some(rule))
        };
        let mut from_below: PerItem<Vec<String>> = market.terms().costs.iter().map(cost_rule).collect();
        let mut from_above = PerItem::filled(from_below.count(), String::new());
        for limits in &settings.between {
            let (item, rule) = (names.item(&limits.item)?, format!("`between {limits}`"));
            rules.is_required[item] = true;
            if let Some(least) =
                limits.least.map(ticks).transpose()?.filter(|&least| least >= rules.lowest[item])
            {
                (rules.lowest[item], from_below[item]) = (least, vec![rule.clone()]);
            }
            let is_tighter = |&greatest: &Money| greatest < rules.highest[item];
            if let Some(greatest) = limits.greatest.map(ticks).transpose()?.filter(is_tighter) {
                (rules.highest[item], from_above[item]) = (rules.grid.down(greatest), rule);
            }
        }
        for least in rules.lowest.values_mut() {
            *least = rules.grid.up(*least);
        }
        for (cheaper, dearer, rule) in ascending_pairs(&names, settings)? {
            (rules.is_required[cheaper], rules.is_required[dearer]) = (true, true);
            rules.ascending.push((cheaper, dearer));
            if rules.lowest[cheaper] + rules.apart > rules.lowest[dearer] {
                rules.lowest[dearer] = rules.lowest[cheaper] + rules.apart;
                from_below[dearer] = [&from_below[cheaper][..], &[rule]].concat();
            }
        }
        let is_shut = |&(item, &highest): &(Item, &Money)| highest < rules.lowest[item];
        let Some((item, _)) = rules.highest.iter().find(is_shut) else { return Ok(rules) };
        let mut clashing = [&from_below[item][..], &[from_above[item].clone()]].concat();
        clashing.extend(settings.step.map(|step| format!("`step {step}`")));
        clashing.extend(settings.ending.map(|ending| format!("`ending {ending}`")));
        clashing.dedup();
        refuse(format!(
            "the price rules allow no price for `{}`; change one of these: {}",
            market.items()[item],
            clashing.join("; ")
        ))
    }
}

/// Each cheaper item with its dearer one and the rule that says so, in topological order.
fn ascending_pairs(names: &Names, settings: &Settings) -> Result<Vec<(Item, Item, String)>> {
    let (mut waiting, mut ordered) = (Vec::new(), Vec::new());
    for chain in &settings.ascending {
        let apart = settings.apart.map_or(String::new(), |apart| format!(" with `apart {apart}`"));
        let rule = format!("`ascending {}`{apart}", chain.join(","));
        waiting.extend(names.chain(chain)?.windows(2).map(|pair| (pair[0], pair[1], rule.clone())));
    }
    while !waiting.is_empty() {
        let dearer: HashSet<Item> = waiting.iter().map(|pair| pair.1).collect();
        let before = ordered.len();
        ordered.extend(waiting.extract_if(.., |pair| !dearer.contains(&pair.0)));
        if ordered.len() == before {
            let mut clashing = Vec::from_iter(waiting.into_iter().map(|pair| pair.2));
            clashing.dedup();
            return refuse(format!(
                "the price rules ask for an item to be dearer than itself; change one of these: {}",
                clashing.join("; ")
            ));
        }
    }
    Ok(ordered)
}

struct Names<'a> {
    market: &'a Market,
    items: HashMap<&'a str, Item>,
}

impl<'a> Names<'a> {
    /// How many items an error lists.
    const MOST_NAMED: usize = 8;

    fn of(market: &'a Market) -> Self {
        Self { market, items: market.items().iter().map(|(item, name)| (name.as_str(), item)).collect() }
    }

    fn find(&self, name: &str) -> Option<Item> {
        self.items.get(name).or(self.items.get(name.trim())).copied()
    }

    fn item(&self, name: &str) -> Result<Item> {
        self.find(name).ok_or_else(|| {
            let all = self.market.item_names();
            let some = Vec::from_iter(all.iter().take(Self::MOST_NAMED).map(|name| format!("`{name}`")));
            let rest = if all.len() > some.len() { " and others" } else { "" };
            SolveError::Unsuitable(format!(
                "a price rule names `{name}`, which is no item; the market has {}{rest}",
                some.join(", ")
            ))
        })
    }

    /// Puts a name that has commas together again.
    fn chain(&self, mut parts: &[String]) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        while !parts.is_empty() {
            let length = (1..=parts.len())
                .find(|&length| self.find(&parts[..length].join(",")).is_some())
                .unwrap_or(1);
            items.push(self.item(&parts[..length].join(","))?);
            parts = &parts[length..];
        }
        Ok(items)
    }
}
