//! The table of offers that `mechanism` and `evaluate` both show.

use robust_pricing_mechanisms::Offer;
use robust_pricing_model::text::grouped;
use robust_pricing_solvers::MechanismFamily;

use crate::table::{align, same_decimals};
use crate::typical;

/// A line for each offer, under the columns of its `family`.
pub(crate) fn table(offers: &[Offer], family: MechanismFamily) -> Vec<String> {
    let (titles, names): (&[&str], usize) = match family {
        MechanismFamily::ReservedOffers => (&["Offered to", "Item", "Price"], 2),
        MechanismFamily::Posted => (&["Item", "Price", "Sure to sell", "Typically", "At most"], 1),
        _ => (&["Item", "Price", "Typically sells"], 1),
    };
    let show = same_decimals(offers.iter().map(|offer| offer.price));
    let mut rows = vec![titles.iter().map(|&title| title.to_owned()).collect()];
    for offer in offers {
        let [sure, most] = [offer.sure_copies, offer.most_copies].map(|copies| copies.map(grouped));
        let listed = [offer.buyer.clone(), Some(offer.item.clone()), Some(show(offer.price))];
        let copies = [sure, offer.typical_copies.map(typical::copies), most];
        rows.push(listed.into_iter().chain(copies).flatten().collect());
    }
    align(&rows, names)
}
