//! The least price of an item at which nobody envies its buyer, whoever that is.

use robust_pricing_model::{Buyer, Id, Item, Kernel, Money};

/// The two highest prices that different buyers hold an item up to.
#[derive(Clone, Copy)]
pub(crate) struct Keenest {
    buyer: u32,
    first: Money,
    second: Money,
}

impl Keenest {
    pub const NOBODY: Self =
        Self { buyer: u32::MAX, first: Money(-Money::MAX.0), second: Money(-Money::MAX.0) };

    pub const AT_ZERO: Self = Self { buyer: u32::MAX, first: Money::ZERO, second: Money::ZERO };

    /// Takes in that `buyer` would want the item below `price`.
    #[inline]
    pub fn raise(&mut self, buyer: Buyer, price: Money) {
        if price <= self.second {
            return;
        }
        if buyer.index() as u32 == self.buyer {
            self.first = self.first.max(price);
        } else if price > self.first {
            *self = Self { buyer: buyer.index() as u32, first: price, second: self.first };
        } else {
            self.second = price;
        }
    }

    /// The price that all but `buyer` hold it up to.
    #[inline]
    pub fn without(&self, buyer: Buyer) -> Money {
        if buyer.index() as u32 == self.buyer { self.second } else { self.first }
    }
}

/// The most utility that a sale of one item can leave its buyer, if each other buyer bears envy up to his `bearable`.
pub(crate) fn most_utility(
    kernel: &Kernel,
    item: Item,
    bearable: impl Fn(Buyer) -> Money,
) -> impl Fn(Buyer) -> Money {
    // No tolerance is negative, so those who value the item below the price so far cannot raise it.
    let mut keenest = Keenest::AT_ZERO;
    for &(buyer, value) in kernel.admirers(item).iter().take_while(|_| kernel.is_separable()) {
        if value <= keenest.second {
            break;
        }
        keenest.raise(buyer, kernel.least_envy_free_price((buyer, item), value, bearable(buyer)));
    }
    move |buyer| {
        let (pair, own) = ((buyer, item), kernel.own[(buyer, item)]);
        let mut upper = own - keenest.without(buyer);
        for &(envier, value) in kernel.admirers(item).iter().take_while(|_| !kernel.is_separable()) {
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
