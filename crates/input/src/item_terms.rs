//! What a file of terms says of a market's items.

use std::collections::HashMap;

use robust_pricing_model::{Id, Item, MarketBuilder, Nanos, Supply};

/// Each is none where the file leaves it to the market, or to a flag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct OfItem {
    pub cost: Option<Nanos>,
    pub supply: Option<Supply>,
    pub cap: Option<Nanos>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ItemTerms {
    /// Whether the market is read only for the names of its items, which the file is then read against. No cap is known
    /// yet, so an open range ends where it starts.
    pub are_to_come: bool,
    /// What a message calls the file.
    pub file: String,
    pub by_item: HashMap<String, OfItem>,
}

impl ItemTerms {
    pub fn of(&self, item: &str) -> OfItem {
        self.by_item.get(item).copied().unwrap_or_default()
    }

    /// The file may repeat what the market says, but not contradict it.
    pub fn add_to(&self, builder: &mut MarketBuilder) -> Result<(), String> {
        for item in Item::all(builder.item_names().len()) {
            let found = self.by_item.get_key_value(&builder.item_names()[item.index()]);
            let Some((name, &OfItem { cost, supply, .. })) = found else { continue };
            let term = match (cost, supply) {
                (Some(cost), _) if builder.set_cost(item, cost).is_err() => format!("cost {cost}"),
                (_, Some(supply)) if builder.set_supply(item, supply).is_err() => format!("supply {supply}"),
                _ => continue,
            };
            let file = &self.file;
            return Err(format!("`{name}` has the {term} in {file}, and another here; keep one of the two"));
        }
        Ok(())
    }
}
