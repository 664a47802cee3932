//! Integers that remember an overflow.

#[derive(Clone, Copy)]
pub struct Checked(Option<i128>);

impl Checked {
    pub fn of(number: impl Into<Self>) -> Self {
        number.into()
    }

    pub fn get(self) -> Result<i128, &'static str> {
        self.0.ok_or("a sum or a product does not fit into 128 bits")
    }
}

impl<T: Into<i128>> From<T> for Checked {
    fn from(number: T) -> Self {
        Self(Some(number.into()))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $checked:ident),+) => {$(
        impl<T: Into<Checked>> std::ops::$trait<T> for Checked {
            type Output = Self;
            fn $method(self, other: T) -> Self {
                Self(self.0.zip(other.into().0).and_then(|(left, right)| left.$checked(right)))
            }
        }
    )+};
}
operators!(Add add checked_add, Sub sub checked_sub, Mul mul checked_mul);
