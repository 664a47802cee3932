//! What a title or a label says that its column or row holds.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use crate::currencies::{currency_in, is_currency};

macro_rules! roles {
    ($($(#[$doc:meta])* $role:ident: $synonyms:literal, $hints:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Role { $($(#[$doc])* $role,)+ }

        const VOCABULARY: &[(Role, &str, &str)] = &[$((Role::$role, $synonyms, $hints)),+];
    };
}

// Each role has its own name and its synonyms, and then its hints.
roles! {
    Scenario: "scenario, scenarios", "";
    Buyer: "buyer, buyers, customer, customers, client, bidder, participant, consumer, agent, person, \
        respondent, subject, user, tenant, response id, käufer, kunde, acheteur, comprador, cliente, покупатель",
        "name, names, applicant, sponsor, company, firm, trader, vendor, member, student, guest, \
        household, family, renter, advertiser, driver, player, team, who, row labels, nom, nombre, имя";
    Item: "item, items, product, products, good, goods, lot, object, sku, article, artikel, produkt, \
        produit, producto, товар",
        "variable, room, rooms, flat, flats, apartment, house, property, listing, slot, slots, time slot, \
        stall, stalls, booth, seat, space, plot, ticket, option, alternative, service, package, plan, \
        model, asset";
    Low: "low, lo, lower, lowest, min, minimum, lb, from, lows, at least", "floor, left, pessimistic, l, von";
    High: "high, hi, upper, highest, higher, max, maximum, ub, to, highs, at most, up to",
        "ceiling, right, optimistic, h, u, bis";
    Value: "value, values, valuation, valuations, wtp, willingness to pay, bid, worth, val, amount, \
        reservation price, wert, valeur, valor", "offer";
    Price: "price, prices, list price, current price, posted price, asking price", "rent, fee, rate, asking";
    Demand: "demand, demands, max items, max demand", "";
    /// A demand or a supply; its content decides.
    Quantity: "quantity, qty, capacity", "";
    Budget: "budget, budgets, max budget, total budget, spending limit, max spend", "";
    Count: "count, counts, segment size", "";
    /// How many people answered in a row of a sample, where its count does not say so.
    Answers: "answers in sample", "";
    Supply: "supply, supplies, in stock, units available, quantity available, copies",
        "stock, inventory, available, units";
    Cost: "cost, costs, unit cost, cost per unit, marginal cost, cost price, reserve price, \
        reserve prices", "reserve, floor price";
    Currency: "currency, ccy", "";
    /// A key that can name the buyers.
    Id: "id, ids, uid, uuid, pid, key, caseid", "email, e mail, email address, code, ref, reference";
    /// A count of the rows, which names the buyers only if nothing else does.
    Numbering: "index, idx, no, nr, num, number, row, row number, row id, obs, seq, serial, s n, sr no, \
        sl no", "";
    /// Something about the buyer or the record, and no valuation.
    Remark: "note, notes, comment, comments, remark, remarks, description, phone, telephone, date, \
        timestamp, start date, end date, recorded date, submitted, created, created at, updated, \
        start time, completion time, duration, progress, finished, status, ip address, latitude, longitude, \
        location latitude, location longitude, age, gender, sex, income, education, household size, zip, \
        zip code, postcode, postal code, address, region, city, country, segment, wave, survey weight, \
        sample weight",
        "year, weight, rank, score, rating, group, priority, time, version, round";
    Total: "total, totals, sum, grand total, subtotal, average, mean, avg, median, summe, gesamt, итого, \
        合計, 合计", "all, overall, std, sd";
}

/// How well a title fits its role, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// The role's own name.
    Own,
    Synonym,
    /// One of those beside a word such as "id" or "bound".
    Dressed,
    /// It could as well be the name of an item or a buyer, so the content must agree.
    Hint,
}

/// Words that may stand beside the name of a key, and of an amount, without changing it.
const KEY_FILLERS: &str = "id name code no nr number your full";
const AMOUNT_FILLERS: &str =
    "bound limit end estimate value valuation price wtp bid offer amount your willingness pay range";

/// Roles that the last word of a title hints at, as in "monthly budget".
const LAST_WORDS: [Role; 7] =
    [Role::Value, Role::Price, Role::Budget, Role::Supply, Role::Cost, Role::Id, Role::Total];

static NAMES: LazyLock<HashMap<String, (Role, Fit)>> = LazyLock::new(|| {
    let mut names = HashMap::new();
    for &(role, synonyms, hints) in VOCABULARY {
        for (position, name) in synonyms.split(", ").enumerate() {
            names.insert(name.replace(' ', ""), (role, if position == 0 { Fit::Own } else { Fit::Synonym }));
        }
        names.extend(hints.split_terminator(", ").map(|name| (name.replace(' ', ""), (role, Fit::Hint))));
    }
    names
});

impl Role {
    pub fn name(self) -> &'static str {
        VOCABULARY[self as usize].1.split(", ").next().unwrap_or_default()
    }

    /// The role that `title` names.
    pub fn of(title: &str) -> Option<(Self, Fit)> {
        if matches!(title, "#" | "№" | "N°") {
            return Some((Self::Numbering, Fit::Synonym));
        }
        if title.len() > 60 || !title.contains(char::is_alphabetic) {
            return None;
        }
        // Units in brackets say nothing of the role. In a corner such as `buyer\item`, the rows come first.
        let words = words(title.split(['(', '[', '（', '\\']).next()?);
        let without = |fillers: &str| {
            let core = String::from_iter(words.iter().filter(|word| !is_among(word, fillers)).cloned());
            let (role, fit) =
                *NAMES.get(core.strip_suffix("to").filter(|rest| rest.len() > 1).unwrap_or(&core))?;
            Some((role, fit.max(Fit::Dressed)))
        };
        let is_key =
            |(role, _): &(Self, Fit)| matches!(role, Self::Scenario | Self::Buyer | Self::Item | Self::Id);
        let is_amount = |(role, _): &(Self, Fit)| {
            matches!(role, Self::Low | Self::High | Self::Value | Self::Demand | Self::Budget | Self::Supply)
        };
        let by_last_word = || match *NAMES.get(words.last()?)? {
            _ if words.last()? == "name" => Some((Self::Buyer, Fit::Hint)),
            (role, Fit::Own | Fit::Synonym) if LAST_WORDS.contains(&role) => Some((role, Fit::Hint)),
            _ => None,
        };
        let as_count = || counts_people(title, &words).then_some((Self::Count, Fit::Dressed));
        (NAMES.get(&words.concat()).copied().filter(|_| !title.starts_with('#') || as_count().is_none()))
            .or_else(as_count)
            .or_else(|| without(KEY_FILLERS).filter(is_key))
            .or_else(|| without(AMOUNT_FILLERS).filter(is_amount))
            .or_else(by_last_word)
    }

    /// The role that `title` names by more than a hint.
    pub fn surely_of(title: &str) -> Option<Self> {
        Self::of(title).filter(|&(_, fit)| fit < Fit::Hint).map(|(role, _)| role)
    }

    /// The parts of a market that `titles` surely name, each once.
    pub fn of_market<'a>(titles: impl Iterator<Item = &'a str>) -> Vec<Self> {
        let mut roles = Vec::new();
        let asides = [Self::Currency, Self::Id, Self::Numbering, Self::Remark, Self::Total];
        for role in titles.filter_map(Self::surely_of).filter(|role| !asides.contains(role)) {
            roles.extend((!roles.contains(&role)).then_some(role));
        }
        roles
    }

    /// Whether `name` is that of a term, which `--ignore` takes though no column is called so.
    pub fn names_a_term(name: &str) -> bool {
        use Role::{Budget, Cost, Count, Demand, Supply};
        matches!(Self::of(name), Some((Demand | Budget | Count | Supply | Cost, Fit::Own)))
    }

    pub fn is_end(self) -> bool {
        matches!(self, Self::Low | Self::High)
    }
}

/// Words for several buyers.
pub(crate) const PEOPLE: &str =
    "customers buyers people persons respondents users clients consumers households subscribers kunden";

/// Whether `word` is one of `words`, which spaces divide.
pub(crate) fn is_among(word: &str, words: &str) -> bool {
    // This is quicker than a search for each space.
    words.as_bytes().split(|&byte| byte == b' ').any(|known| known == word.as_bytes())
}

/// "Number of customers", "# buyers" or "customer count"; but a "customer number" is a key.
fn counts_people(title: &str, words: &[String]) -> bool {
    match Vec::from_iter(words.iter().map(String::as_str))[..] {
        [people] | ["of", people] => title.starts_with('#') && is_among(people, PEOPLE),
        [person, "count"] => is_among(person, PEOPLE) || is_among(&format!("{person}s"), PEOPLE),
        [number, people] | [number, "of", people] => {
            is_among(number, "number no nr num n count anzahl") && is_among(people, PEOPLE)
        }
        _ => false,
    }
}

/// The words of a title in lower case, without its currency. "BuyerName" is two.
pub(crate) fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut before = ' ';
    for letter in title.nfkc() {
        if before.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
        before = letter;
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    let mut words: Vec<String> = words.filter(|word| !word.is_empty()).map(String::from).collect();
    if words.len() > 1 && words.last().is_some_and(|word| is_currency(word)) {
        words.pop();
        words.pop_if(|word| word == "in");
    }
    if words.len() > 1 {
        words.retain(|word| !is_currency(word));
    }
    words
}

/// A title such as `loft_low`, `min.loft` or `Loft (high)`, taken apart.
pub(crate) struct Half<'a> {
    pub stem: &'a str,
    pub end: Role,
    /// It reads like the name of an item, as "Low season" and "Upper deck" do.
    pub is_phrase: bool,
}

impl<'a> Half<'a> {
    pub fn of(title: &'a str) -> Option<Self> {
        let is_joint = |letter: char| letter.is_whitespace() || "_.-–:,/|()[]".contains(letter);
        let title = match title.rfind(['(', '[']) {
            Some(start) if currency_in(&title[start..]).is_some() => title[..start].trim_end(),
            _ => title,
        };
        let end_of = |text: &str| {
            let first = words(text).into_iter().next()?;
            // The name of the end comes first, so that "loft value low" keeps its stem whole.
            let starts_well = NAMES.get(&first).is_some_and(|(role, _)| role.is_end()) || first == "at";
            Role::surely_of(text.trim_matches(is_joint)).filter(|role| role.is_end() && starts_well)
        };
        let starts_word = |&(before, (_, letter)): &(char, (usize, char))| {
            is_joint(letter) || (!before.is_uppercase() && letter.is_uppercase())
        };
        let pairs = title.chars().zip(title.char_indices().skip(1)).take(199);
        let cuts = Vec::from_iter(pairs.filter(starts_word).map(|(_, (at, _))| at));
        let stem_of = |text: &'a str| {
            let stem = text.trim_matches(|letter| is_joint(letter) && !"()[]".contains(letter));
            Some(stem.trim_end_matches(['(', '[', ' '])).filter(|stem| !stem.is_empty())
        };
        for &cut in cuts.iter().rev() {
            if let Some((end, stem)) = end_of(&title[cut..]).zip(stem_of(&title[..cut])) {
                return Some(Self { stem, end, is_phrase: false });
            }
        }
        let cut = *cuts.first()?;
        let (end, stem) = end_of(&title[..cut]).zip(stem_of(&title[cut..]))?;
        let is_adjective = !title.to_lowercase().starts_with(['m']);
        Some(Self { stem, end, is_phrase: is_adjective && title[cut..].starts_with([' ', '-']) })
    }
}

/// A name without what people do not see as a difference: case, width, spacing and a final stop.
pub(crate) fn folded(name: &str) -> String {
    let letters = name.nfkc().filter(|letter| !letter.is_whitespace()).flat_map(char::to_lowercase);
    let mut folded: String = letters.collect();
    folded.truncate(folded.trim_end_matches(['.', '。']).len());
    folded
}

/// Whether `name` is among those that a flag lists.
pub(crate) fn is_listed(name: &str, list: &[String]) -> bool {
    !list.is_empty() && list.iter().map(|listed| folded(listed)).any(|listed| listed == folded(name))
}
