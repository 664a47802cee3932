//! The least price of an item at which nobody envies its buyer, whoever that is.

use robust_pricing_model::{Buyer, Item, Kernel, Money};
use robust_pricing_numerics::TopTwo;

/// For each buyer, the price below which he would want an item. Whoever gets it pays at least the highest of the others'.
pub(crate) type LeastPrice = TopTwo<Buyer, Money>;

/// The most utility that a sale of one item can leave its buyer, if each other buyer bears envy up to `bearable`.
pub(crate) fn most_utility(
    kernel: &Kernel,
    item: Item,
    bearable: impl Fn(Buyer) -> Money,
) -> impl Fn(Buyer) -> Money {
    // No buyer bears less than nothing, so those who value the item below the price so far cannot raise it.
    let mut price = LeastPrice::at(Money::ZERO);
    for &(buyer, value) in kernel.bidders(item).iter().take_while(|_| kernel.is_separable()) {
        if value <= price.second() {
            break;
        }
        price.raise(buyer, kernel.least_envy_free_price((buyer, item), value, bearable(buyer)));
    }
    move |buyer| {
        let (pair, own) = ((buyer, item), kernel.own[(buyer, item)]);
        let mut upper = own - price.beside(buyer);
        for &(envier, value) in kernel.bidders(item).iter().take_while(|_| !kernel.is_separable()) {
            if own - value >= upper || upper < Money::ZERO {
                break;
            }
            if envier != buyer {
                upper = upper.min(bearable(envier) - kernel.envy(pair, envier));
            }
        }
        upper
    }
}
