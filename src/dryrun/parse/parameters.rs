//! A program's parameters, and lines with their values put in.

use rustc_hash::FxHashMap;

use super::expression::{Parser, Value, digits};

/// `#1` to this are a subroutine's own. Those above it outlast a program.
const LAST_LOCAL: u32 = 30;

/// Gives the value of a parameter that the controller keeps, if the dry run models it.
pub type Controller<'a> = &'a dyn Fn(&str) -> Option<Value>;

#[derive(Clone)]
pub struct Assignment {
    pub name: String,
    pub value: Value,
}

/// A line of code whose expressions have been worked out.
#[derive(Default)]
pub struct Worked {
    pub words: Vec<(char, Value)>,
    pub assignments: Vec<Assignment>,
}

impl Worked {
    /// With assumptions in place of what the controller holds.
    pub fn plain(&self) -> String {
        self.words.iter().map(|(letter, value)| format!("{letter}{}", digits(value.number))).collect()
    }
}

impl Assignment {
    pub fn text(&self) -> String {
        format!("{} = {}", self.name, self.value.text())
    }

    pub fn is_local(&self) -> bool {
        is_local(&self.name)
    }
}

fn is_local(name: &str) -> bool {
    name[1..].parse().map_or(!name.starts_with("#<_"), |number: u32| number <= LAST_LOCAL)
}

type Scope = FxHashMap<String, Value>;

#[derive(Default)]
pub struct Parameters {
    main: Scope,
    /// One for each subroutine that has been called and has not returned.
    calls: Vec<Scope>,
}

impl Parameters {
    fn get(&self, name: &str, controller: Controller<'_>) -> Option<Value> {
        let scope = self.calls.last().filter(|_| is_local(name)).unwrap_or(&self.main);
        let unset = || match (is_local(name), name.starts_with("#<")) {
            (true, true) => None,
            (true, false) => Some(Value::known(0.0)),
            (false, _) => controller(name).or(Some(Value { number: 0.0, held: Some(name.into()) })),
        };
        scope.get(name).cloned().or_else(unset)
    }

    pub fn set(&mut self, Assignment { name, value }: &Assignment) {
        let scope = self.calls.last_mut().filter(|_| is_local(name)).unwrap_or(&mut self.main);
        scope.insert(name.clone(), Value { number: value.number, held: value.held.as_ref().map(|_| name.clone()) });
    }

    pub fn call(&mut self, arguments: Vec<Value>) {
        self.calls.push(Scope::default());
        for (value, number) in arguments.into_iter().zip(1..) {
            self.set(&Assignment { name: format!("#{number}"), value });
        }
    }

    pub fn end_call(&mut self) {
        self.calls.pop();
    }

    pub fn depth(&self) -> usize {
        self.calls.len()
    }

    /// Values in a row, as follow an o-word.
    pub fn values(&self, code: &str, controller: Controller<'_>) -> Result<Vec<Value>, String> {
        let parameter = |name: &str| self.get(name, controller);
        let mut parser = Parser::new(code, &parameter);
        let mut values = Vec::new();
        while !parser.rest.is_empty() {
            values.push(parser.value()?);
        }
        Ok(values)
    }

    /// A line's assignments take effect only after all of it has been read.
    pub fn work_out(&mut self, code: &str, controller: Controller<'_>) -> Result<Worked, String> {
        let parameter = |name: &str| self.get(name, controller);
        let (mut parser, mut worked) = (Parser::new(code, &parameter), Worked::default());
        while let Some(letter) = parser.rest.chars().next() {
            parser.rest = &parser.rest[letter.len_utf8()..];
            if letter == '#' {
                let name = parser.name()?;
                parser.expect("=")?;
                worked.assignments.push(Assignment { name, value: parser.value()? });
            } else {
                worked.words.push((letter, parser.value()?));
            }
        }
        worked.words.retain(|word| word.0 != 'N');
        worked.assignments.iter().for_each(|assignment| self.set(assignment));
        Ok(worked)
    }
}
