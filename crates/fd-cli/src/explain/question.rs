//! The argument of `--why`.

use std::str::FromStr;

use fd_solver::{MAX_VALUE, Var};

use super::words::Words;
use crate::exit::{Error, Result};

/// How many names an error suggests.
const SUGGESTIONS: usize = 12;

/// `VAR=VALUE`, as it was typed.
#[derive(Clone, Debug)]
pub struct Question {
    name: String,
    value: String,
}

impl FromStr for Question {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let sides = text.split_once('=').map(|(name, value)| {
            (name.trim_end_matches('#').trim(), value.trim_start_matches('=').trim())
        });
        match sides.filter(|(name, value)| !name.is_empty() && !value.is_empty()) {
            Some((name, value)) => Ok(Self { name: name.into(), value: value.into() }),
            None => Err("expected a variable and a value, such as X=3"),
        }
    }
}

impl Question {
    /// The variable and the value that are meant.
    pub(crate) fn resolve(&self, words: &Words) -> Result<(Var, i64)> {
        Ok((self.var(words)?, self.value(words)?))
    }

    /// Case and spaces count only where they tell two names apart.
    fn var(&self, words: &Words) -> Result<Var> {
        let named = || words.model.vars().filter_map(|x| Some((x, words.model.name(x)?)));
        let loose = |name: &str| name.replace(' ', "").to_lowercase();
        let wanted = loose(&self.name);
        let alike: Vec<_> = named().filter(|(_, name)| loose(name) == wanted).collect();
        if let Some(&(var, _)) =
            alike.iter().find(|(_, name)| *name == self.name || alike.len() == 1)
        {
            return Ok(var);
        }
        let names = named().map(|(_, name)| name).filter(|name| !name.starts_with("X_INTRODUCED"));
        let mut names: Vec<_> = names.take(SUGGESTIONS + 1).collect();
        if let Some(last) = names.get_mut(SUGGESTIONS) {
            *last = "…";
        }
        let known = match names.is_empty() {
            true => "the problem names none".to_owned(),
            false => format!("the variables are {}", names.join(", ")),
        };
        Err(Error::input(format!("--why: no variable is called `{}`; {known}", self.name)))
    }

    fn value(&self, words: &Words) -> Result<i64> {
        let (text, symbols) = (self.value.as_str(), &words.legend.symbols);
        if !symbols.is_empty() {
            let found = (1..).zip(symbols).find(|(_, symbol)| symbol.eq_ignore_ascii_case(text));
            return found.map(|(value, _)| value).ok_or_else(|| {
                Error::input(format!("--why: `{text}` is not one of {}", symbols.join(", ")))
            });
        }
        let number = text.parse().or_else(|_| text.parse::<bool>().map(i64::from)).ok();
        number.filter(|number| (-MAX_VALUE..=MAX_VALUE).contains(number)).ok_or_else(|| {
            Error::input(format!("--why: `{text}` is not a whole number within ±{MAX_VALUE}"))
        })
    }
}
