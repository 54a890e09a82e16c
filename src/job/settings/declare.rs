//! How a group of settings is declared, and what every group can then do. The settings themselves are in `layers`.

use super::scope::Scope;

/// A setting that has been given a value.
#[derive(PartialEq)]
pub struct Stated {
    /// As flags and files spell it.
    pub name: String,
    pub scope: Scope,
    /// Only for comparing.
    value: String,
}

impl Stated {
    pub(super) fn of(heading: &str, field: &str, value: &Option<impl std::fmt::Debug>) -> Option<Self> {
        let (value, name) = (value.as_ref()?, field.replace('_', "-"));
        Some(Self { scope: Scope::of(heading, &name), name, value: format!("{value:?}") })
    }
}

/// What every group of settings can do.
macro_rules! layered {
    ($layer:ident, $heading:literal { $($name:ident)* }) => {
        impl $layer {
            pub fn over(self, below: Self) -> Self {
                Self { $($name: self.$name.or(below.$name),)* }
            }

            pub fn stated(&self) -> Vec<Stated> {
                [$(Stated::of($heading, stringify!($name), &self.$name),)*].into_iter().flatten().collect()
            }

            fn retain(&mut self, is_kept: &dyn Fn(&Stated) -> bool) {
                $(if Stated::of($heading, stringify!($name), &self.$name).is_some_and(|own| !is_kept(&own)) {
                    self.$name = None;
                })*
            }
        }

        impl Bare for $layer {
            fn read_in(&mut self, unit: Unit) -> bool {
                $(self.$name.read_in(unit))|*
            }
        }
    };
}

/// Declares a group of numeric settings as a layer in which each may be absent, and which resolves to the model's.
macro_rules! numbers {
    ($(#[$about:meta])* $resolved:ident from $layer:ident, $heading:literal {
        $(#[doc = $doc:literal] $name:ident: $kind:ty as $value:literal = $default:expr, $range:expr;)*
    }) => {
        #[derive(Args, Clone, Debug, Default, Deserialize, Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        #[command(next_help_heading = $heading)]
        pub struct $layer {
            $(
                #[doc = $doc]
                #[arg(long, value_name = $value, allow_negative_numbers = true)]
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $name: Option<$kind>,
            )*
        }

        layered!($layer, $heading { $($name)* });

        impl $layer {
            pub fn resolve(&self) -> Result<$resolved> {
                let mut resolved = $resolved { $($name: $default,)* };
                $(if let Some(given) = self.$name {
                    resolved.$name = given.within(stringify!($name), $range)?;
                })*
                Ok(resolved)
            }
        }

        impl ByName for $layer {
            fn numbers(&self) -> Vec<(&'static str, f64)> {
                let numbers = [$(self.$name.map(|given| (stringify!($name), given.value())),)*];
                numbers.into_iter().flatten().collect()
            }

            fn set(&mut self, field: &str, value: Option<f64>) {
                $(if field == stringify!($name) {
                    self.$name = value.map(Number::of);
                })*
            }
        }
    };
}

/// Numeric settings by the names of their fields, as cut charts and rules of thumb deal with them.
pub trait ByName {
    fn numbers(&self) -> Vec<(&'static str, f64)>;
    fn set(&mut self, field: &str, value: Option<f64>);

    fn get(&self, field: &str) -> Option<f64> {
        self.numbers().into_iter().find(|number| number.0 == field).map(|number| number.1)
    }
}

/// Declares a group of settings that keep their own types.
macro_rules! choices {
    ($(#[$more:meta])* $layer:ident, $heading:literal { $($(#[$about:meta])* $name:ident: $kind:ty;)* }) => {
        $(#[$more])*
        #[derive(Args, Clone, Debug, Default, Deserialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        #[command(next_help_heading = $heading)]
        pub struct $layer {
            $($(#[$about])* #[arg(long)] pub $name: Option<$kind>,)*
        }

        layered!($layer, $heading { $($name)* });
    };
}

pub(super) use {choices, layered, numbers};
