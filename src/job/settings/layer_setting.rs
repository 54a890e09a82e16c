//! `NAME=WORK`: what one layer or colour becomes, with its own power, feed and passes.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::drawing::{LayerRule, Role};
use crate::model::{Bare, Feed, LayerValues, Number, Result, Treatment, Unit, checked, read_as_typed};
use crate::text::{excerpt, suggest};

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct LayerSetting {
    /// Without its feed, which may be a bare number.
    rule: LayerRule,
    feed: Option<Feed>,
}

impl LayerSetting {
    pub fn of(entry: &str, treatment: Treatment) -> Self {
        let role = match treatment {
            Treatment::Cut => Role::Cut,
            Treatment::Mark => Role::Mark,
            Treatment::Ignore => Role::IGNORED,
        };
        Self { rule: LayerRule { entry: entry.trim().into(), role, values: LayerValues::default() }, feed: None }
    }

    pub fn entry(&self) -> &String {
        &self.rule.entry
    }

    pub fn has_cutting_values(&self) -> bool {
        self.rule.role == Role::Cut && (self.feed.is_some() || self.rule.values != LayerValues::default())
    }

    pub fn rule(mut self) -> Result<LayerRule> {
        self.rule.values.feed = self.feed.map(|feed| feed.within("a layer's feed", LayerValues::FEEDS)).transpose()?;
        Ok(self.rule)
    }
}

impl Bare for LayerSetting {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.feed.read_in(unit)
    }
}

impl FromStr for LayerSetting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (entry, work) = text.split_once('=').filter(|(entry, _)| !entry.trim().is_empty()).ok_or_else(|| {
            format!("`{}` says no layer and what it becomes. Write it like logo=mark,power=20", excerpt(text))
        })?;
        let work = work.to_lowercase();
        let mut words = work.split(',').map(str::trim);
        let name = words.next().unwrap_or_default();
        let (_, role) = Role::NAMED.into_iter().find(|role| role.0 == name).ok_or_else(|| {
            format!("a layer cannot become `{}`. {}", excerpt(name), suggest(name, Role::NAMED.map(|role| role.0)))
        })?;
        let (mut values, mut feed) = (LayerValues::default(), None);
        for word in words.filter(|word| !word.is_empty()) {
            let (key, value) = word.split_once('=').map_or((word, ""), |(key, value)| (key.trim(), value.trim()));
            let unreadable =
                || format!("`{}` has no usable value. Write it like power=20.5, feed=3000 or passes=2", excerpt(word));
            let within = |value: f64, range| checked(key, value, range).map_err(|error| error.to_string());
            match key {
                "power" => {
                    let percent = value.trim_end_matches('%').parse().map_err(|_| unreadable())?;
                    values.power = Some(within(percent, LayerValues::POWERS)?);
                }
                "feed" | "speed" => feed = Some(value.parse()?),
                "passes" => {
                    let passes: u32 = value.parse().map_err(|_| unreadable())?;
                    values.passes = within(passes.into(), LayerValues::PASSES).map(|_| Some(passes))?;
                }
                _ => {
                    return Err(format!(
                        "a layer has no `{}`. {}",
                        excerpt(key),
                        suggest(key, ["power", "feed", "passes"])
                    ));
                }
            }
        }
        Ok(Self { rule: LayerRule { entry: entry.trim().to_owned(), role, values }, feed })
    }
}

impl From<LayerSetting> for String {
    fn from(LayerSetting { rule, feed }: LayerSetting) -> Self {
        let work = Role::NAMED.into_iter().find(|own| own.1 == rule.role).map_or("ignore", |own| own.0);
        let values = [
            rule.values.power.map(|power| format!(",power={power}")),
            feed.map(|feed| format!(",feed={}mm/min", feed.value())),
            rule.values.passes.map(|passes| format!(",passes={passes}")),
        ];
        format!("{}={work}{}", rule.entry, values.into_iter().flatten().collect::<String>())
    }
}

read_as_typed!(LayerSetting: String);
