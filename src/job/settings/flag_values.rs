//! The model's choices as the values of flags.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::model::{
    ChargeBy, Choices, Corner, Entry, Islands, LeadStyle, Objective, Overlaps, Paths, Pick, Rapids, RouteCost,
    Sequence, SheetSide, Treatment,
};

fn flag_value(choice: impl Choices) -> PossibleValue {
    let value = PossibleValue::new(choice.name()).aliases(&choice.words()[1..]);
    if choice.help().is_empty() { value } else { value.help(choice.help()) }
}

macro_rules! flag_values {
    ($($kind:ty),*) => {$(
        impl ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                Self::ALL
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(flag_value(*self))
            }
        }
    )*};
}
flag_values!(
    ChargeBy, Corner, Entry, Islands, LeadStyle, Objective, Overlaps, Paths, Pick, Rapids, RouteCost, Sequence,
    SheetSide, Treatment
);
