//! The values that a template sees: its own, then those of what it is within.

use std::sync::Arc;

use minijinja::Value;
use minijinja::value::Object;

use super::numbers::AS_NUMBER;

#[derive(Debug)]
pub struct Scope {
    pub values: Vec<(&'static str, Value)>,
    pub outer: Option<Arc<Scope>>,
}

impl Object for Scope {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let key = key.as_str()?;
        let Some(name) = key.strip_suffix(AS_NUMBER) else { return self.get(key).cloned() };
        // What is compared is what would be written.
        let value = self.get(name)?;
        Some(value.as_str().and_then(|digits| digits.parse::<f64>().ok()).map_or_else(|| value.clone(), Value::from))
    }
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<&Value> {
        let own = self.values.iter().find(|(own, _)| *own == name);
        own.map(|entry| &entry.1).or_else(|| self.outer.as_ref()?.get(name))
    }

    pub fn with(self: &Arc<Self>, values: Vec<(&'static str, Value)>) -> Arc<Self> {
        Arc::new(Self { values, outer: Some(Arc::clone(self)) })
    }
}
