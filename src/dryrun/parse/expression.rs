//! LinuxCNC's numbers, parameters and expressions, read from code in upper case and without blanks.

use crate::text::{excerpt, trimmed};

/// Two values this close are equal.
const EQUAL: f64 = 1e-6;
const DEEPEST: usize = 64;
/// The operators, from those that bind least to those that bind most.
const OPERATORS: [&[&str]; 5] =
    [&["AND", "OR", "XOR"], &["EQ", "NE", "GT", "GE", "LT", "LE"], &["+", "-"], &["*", "/", "MOD"], &["**"]];

type Function = fn(f64) -> f64;
/// Angles are degrees.
const FUNCTIONS: [(&str, Function); 12] = [
    ("ABS", f64::abs),
    ("ACOS", |x| x.acos().to_degrees()),
    ("ASIN", |x| x.asin().to_degrees()),
    ("COS", |x| x.to_radians().cos()),
    ("EXP", f64::exp),
    ("FIX", f64::floor),
    ("FUP", f64::ceil),
    ("LN", f64::ln),
    ("ROUND", f64::round),
    ("SIN", |x| x.to_radians().sin()),
    ("SQRT", f64::sqrt),
    ("TAN", |x| x.to_radians().tan()),
];

#[derive(Clone, Debug)]
pub struct Value {
    pub number: f64,
    /// If only the controller knows it: how to ask for it there. The number is then an assumption.
    pub held: Option<String>,
}

impl Value {
    pub fn known(number: f64) -> Self {
        Self { number, held: None }
    }

    /// As another program may write it.
    pub fn text(&self) -> String {
        self.held.clone().unwrap_or_else(|| digits(self.number))
    }

    fn mapped(&self, number: f64, text: impl FnOnce(&str) -> String) -> Self {
        Self { number, held: self.held.as_deref().map(text) }
    }

    fn joined(&self, other: &Self, number: f64, text: impl FnOnce(String, String) -> String) -> Self {
        Self { number, held: (self.held.is_some() || other.held.is_some()).then(|| text(self.text(), other.text())) }
    }
}

pub fn digits(number: f64) -> String {
    trimmed(number + 0.0, 8)
}

pub struct Parser<'a> {
    pub rest: &'a str,
    /// Looks up a name such as `#12` or `#<width>`.
    parameter: &'a dyn Fn(&str) -> Option<Value>,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(code: &'a str, parameter: &'a dyn Fn(&str) -> Option<Value>) -> Self {
        Self { rest: code, parameter, depth: 0 }
    }

    pub fn take(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.take(token) { Ok(()) } else { Err(self.missing(&format!("`{token}`"))) }
    }

    fn missing(&self, what: &str) -> String {
        match self.rest {
            "" => format!("{what} is missing at its end"),
            rest => format!("{what} is missing before `{}`", excerpt(rest)),
        }
    }

    /// What follows a `#`.
    pub fn name(&mut self) -> Result<String, String> {
        if self.take("<") {
            let (name, rest) = self.rest.split_once('>').ok_or("a parameter's name has no `>`")?;
            self.rest = rest;
            return Ok(format!("#<{}>", name.to_lowercase()));
        }
        Ok(format!("#{}", self.value()?.number.round()))
    }

    pub fn value(&mut self) -> Result<Value, String> {
        self.depth += 1;
        let value = if self.depth > DEEPEST { Err("an expression is nested too deeply".into()) } else { self.term() }?;
        self.depth -= 1;
        // What is only assumed may well divide by zero.
        match (value.number.is_finite(), &value.held) {
            (true, _) => Ok(value),
            (false, Some(_)) => Ok(Value { number: 0.0, ..value }),
            (false, None) => Err("an expression has no value, as when dividing by zero".into()),
        }
    }

    fn term(&mut self) -> Result<Value, String> {
        if self.take("[") {
            let value = self.operation(0)?;
            return self.expect("]").map(|()| value);
        }
        if self.take("#") {
            let name = self.name()?;
            return (self.parameter)(&name).ok_or_else(|| format!("{} has not been set", excerpt(&name)));
        }
        if self.take("+") {
            return self.value();
        }
        if self.take("-") {
            return self.value().map(|value| value.mapped(-value.number, |text| format!("[0 - {text}]")));
        }
        if self.rest.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return self.function();
        }
        let length = self.rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(self.rest.len());
        let number = self.rest[..length].parse().map_err(|_| self.missing("a number"))?;
        self.rest = &self.rest[length..];
        Ok(Value::known(number))
    }

    fn function(&mut self) -> Result<Value, String> {
        if self.take("EXISTS[#") {
            let name = self.name()?;
            let value = (self.parameter)(&name);
            let held = value.as_ref().and_then(|value| value.held.as_ref()).map(|_| format!("EXISTS[{name}]"));
            return self.expect("]").map(|()| Value { number: f64::from(u8::from(value.is_some())), held });
        }
        if self.take("ATAN") {
            let rise = self.value()?;
            self.expect("/")?;
            let run = self.value()?;
            let angle = rise.number.atan2(run.number).to_degrees();
            return Ok(rise.joined(&run, angle, |rise, run| format!("ATAN[{rise}]/[{run}]")));
        }
        let (name, function) =
            FUNCTIONS.into_iter().find(|(name, _)| self.take(name)).ok_or_else(|| self.missing("a number"))?;
        self.value().map(|value| value.mapped(function(value.number), |text| format!("{name}[{text}]")))
    }

    /// Operands joined by the operators of that level and above.
    fn operation(&mut self, level: usize) -> Result<Value, String> {
        let Some(operators) = OPERATORS.get(level) else { return self.value() };
        let mut left = self.operation(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.take(operator)) {
            let right = self.operation(level + 1)?;
            let number = apply(operator, left.number, right.number);
            left = left.joined(&right, number, |left, right| format!("[{left} {operator} {right}]"));
        }
        Ok(left)
    }
}

fn apply(operator: &str, a: f64, b: f64) -> f64 {
    let (truth, equal) = (|holds: bool| f64::from(u8::from(holds)), (a - b).abs() < EQUAL);
    match operator {
        "AND" => truth(a != 0.0 && b != 0.0),
        "OR" => truth(a != 0.0 || b != 0.0),
        "XOR" => truth((a != 0.0) != (b != 0.0)),
        "EQ" => truth(equal),
        "NE" => truth(!equal),
        "GT" => truth(a > b),
        "GE" => truth(a > b || equal),
        "LT" => truth(a < b),
        "LE" => truth(a < b || equal),
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" => a / b,
        "MOD" => a.rem_euclid(b),
        _ => a.powf(b),
    }
}
