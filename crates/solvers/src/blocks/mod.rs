//! Building blocks that the mechanisms share: best matchings, least prices, groups of alike buyers, and boxes of prices.

pub(crate) mod groups;
pub(crate) mod least_price;
pub(crate) mod matching;
pub(crate) mod price_box;
pub(crate) mod transport;
