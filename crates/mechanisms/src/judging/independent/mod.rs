//! Where no item can run out, buyers are independent, and the worst case has a closed form: one who is
//! sure to buy pays the least margin among the items that he may choose, and any other may pay nothing.

pub(crate) mod closed_form;
pub(crate) mod regret;
