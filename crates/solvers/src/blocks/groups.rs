//! Who holds what, where a row stands for many buyers.

use robust_pricing_model::{Buyer, Item, Market, PerBuyer};

/// Items, each with its number of copies.
pub type Bundle = Vec<(Item, u64)>;

/// Some buyers of one row, each of whom holds the same bundle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// Their row.
    pub buyer: Buyer,
    /// How many they are.
    pub members: u64,
    /// What each of them holds.
    pub bundle: Bundle,
}

/// The copies in a bundle.
pub fn copies(bundle: &[(Item, u64)]) -> u64 {
    bundle.iter().map(|held| held.1).sum()
}

/// Deals `totals` out to `count` buyers, filling the demand of one after another. Each is in some group, be it one
/// without anything.
pub fn deal(buyer: Buyer, mut count: u64, demand: u64, totals: &[(Item, u64)]) -> Vec<Group> {
    let (mut groups, mut begun) = (Vec::new(), Bundle::new());
    let mut add = |members: u64, bundle: Bundle| {
        let members = members.min(count);
        groups.extend((members > 0).then_some(Group { buyer, members, bundle }));
        count -= members;
    };
    for &(item, mut left) in totals.iter().filter(|total| total.1 > 0) {
        if !begun.is_empty() {
            let more = left.min(demand - copies(&begun));
            begun.push((item, more));
            left -= more;
            if copies(&begun) == demand {
                add(1, std::mem::take(&mut begun));
            }
        }
        add(left / demand, vec![(item, demand)]);
        begun.extend((left % demand > 0).then_some((item, left % demand)));
    }
    add(u64::from(!begun.is_empty()), begun);
    add(u64::MAX, Bundle::new());
    groups
}

/// Hands `groups`, which have at most as many members as `rows` have buyers, to one row after another.
pub fn hand_out(groups: impl IntoIterator<Item = Group>, rows: &[Buyer], market: &Market) -> Vec<Group> {
    let mut rows = rows.iter().map(|&row| (row, market.terms().counts[row])).peekable();
    let mut handed = Vec::new();
    for mut group in groups {
        while group.members > 0
            && let Some((buyer, room)) = rows.peek_mut()
        {
            let members = group.members.min(*room);
            handed.extend((members > 0).then(|| Group {
                buyer: *buyer,
                members,
                bundle: group.bundle.clone(),
            }));
            (group.members, *room) = (group.members - members, *room - members);
            rows.next_if(|row| row.1 == 0);
        }
    }
    handed
}

/// The groups of a merged market as those of `market`, whose `rows` it had taken together. They come row by row.
pub fn unmerged(mut groups: Vec<Group>, rows: &PerBuyer<Vec<Buyer>>, market: &Market) -> Vec<Group> {
    groups.sort_by_key(|group| group.buyer);
    let of_one_row = |alike: &[Group]| hand_out(alike.to_vec(), &rows[alike[0].buyer], market);
    let mut groups: Vec<Group> = groups.chunk_by(|a, b| a.buyer == b.buyer).flat_map(of_one_row).collect();
    groups.sort_by_key(|group| group.buyer);
    groups
}
