//! The signs and codes of currencies.

const SIGNS: &str = "$€£¥₹₽₩₪₺₫₴₦฿₱￥￦";
const CODES: [&str; 37] = [
    "usd", "eur", "gbp", "jpy", "chf", "cad", "aud", "nzd", "cny", "inr", "pln", "sek", "nok", "dkk", "czk",
    "huf", "brl", "mxn", "zar", "rub", "krw", "hkd", "sgd", "us$", "r$", "a$", "c$", "zł", "kr", "kr.", "kč",
    "円", "元", "원", "руб", "руб.", "р.",
];

/// Each sign, and then what it may stand for.
const ALIASES: &str = "$ usd cad aud nzd hkd sgd mxn us$ a$ c$, € eur, £ gbp, ¥ jpy cny ￥ 円 元, ₽ rub руб руб. р., \
                       ₩ krw ￦ 원, ₹ inr, zł pln, Kč czk, Ft huf";

pub(crate) fn is_currency_sign(letter: char) -> bool {
    SIGNS.contains(letter)
}

/// The forint's `Ft` needs its capital, since `ft` is a foot.
pub(crate) fn is_currency(text: &str) -> bool {
    text == "Ft"
        || (text.chars().count() == 1 && SIGNS.contains(text))
        || CODES.iter().any(|code| text.eq_ignore_ascii_case(code))
}

/// The currency that a title gives in brackets, as in `loft (in EUR)`.
pub(crate) fn currency_in(title: &str) -> Option<&str> {
    let unit = title[title.rfind(['(', '['])? + 1..].strip_suffix([')', ']'])?.trim();
    Some(unit.strip_prefix("in ").unwrap_or(unit)).filter(|unit| is_currency(unit))
}

pub(crate) fn is_same_currency(a: &str, b: &str) -> bool {
    let stands_for = |sign: &str, code: &str| {
        let mut aliases = ALIASES.split(", ").filter_map(|alias| alias.strip_prefix(sign)?.strip_prefix(' '));
        aliases.any(|codes| codes.split(' ').any(|known| known.eq_ignore_ascii_case(code)))
    };
    a.eq_ignore_ascii_case(b) || stands_for(a, b) || stands_for(b, a)
}
