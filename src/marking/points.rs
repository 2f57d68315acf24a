//! The worth of a case.

use std::fmt;

use crate::support::toml::Value;

const SCALE: u64 = 1000;
const MAX_POINTS: f64 = 1e6;

/// Counted in thousandths, so that 0.1 and 0.2 make 0.3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Points(u64);

#[derive(Debug, thiserror::Error)]
#[error("`points` is a number from 0 to {MAX_POINTS}, such as 2 or 0.5")]
pub struct BadPoints;

impl Points {
    pub const ONE: Points = Points(SCALE);

    pub fn as_f64(self) -> f64 {
        self.0 as f64 / SCALE as f64
    }
}

impl TryFrom<&Value> for Points {
    type Error = BadPoints;

    fn try_from(value: &Value) -> Result<Points, BadPoints> {
        let number = match *value {
            Value::Number(whole) => Some(whole as f64),
            Value::Fraction(number) => Some(number),
            _ => None,
        };
        let number = number.filter(|number| (0.0..=MAX_POINTS).contains(number)).ok_or(BadPoints)?;
        Ok(Points((number * SCALE as f64).round() as u64))
    }
}

impl std::iter::Sum for Points {
    fn sum<I: Iterator<Item = Points>>(parts: I) -> Points {
        Points(parts.map(|part| part.0).sum())
    }
}

impl From<Points> for serde_json::Value {
    fn from(points: Points) -> serde_json::Value {
        if points.0.is_multiple_of(SCALE) { (points.0 / SCALE).into() } else { points.as_f64().into() }
    }
}

impl fmt::Display for Points {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.as_f64().fmt(formatter)
    }
}
