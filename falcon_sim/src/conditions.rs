//! What makes a flight's world unkind.

use crate::error::{Error, quote};

/// The keys that [`Conditions::assign`] takes.
const KEYS: [&str; 3] = ["people", "dark", "drift"];
/// The most people. Each adds to the cost of every step and frame.
const MAX_PEOPLE: usize = 100;
/// The most drift, m for each metre. It is far past that of any odometry fit to fly on.
const MAX_DRIFT: f64 = 0.1;

/// What makes a flight's world unkind. By default it is still and well lit, and odometry does not drift.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    /// How many people walk about, at up to 1.4 m/s. They stand in the way and in doors, but take no step towards a
    /// vehicle within 1.5 m.
    pub people: usize,
    /// Those people walk on as if the vehicle were not there, and may walk into it. It has no key.
    pub heedless: bool,
    /// The share of surfaces, in patches of 0.3 to 3 m, that give no reading.
    pub dark: f64,
    /// Odometry's error for each metre flown, m. Yaw drifts too.
    pub drift: f64,
}

impl Conditions {
    /// Sets one condition from `KEY=VALUE`. On an error nothing changes.
    pub fn assign(&mut self, assignment: &str) -> Result<(), Error> {
        let Some((key, value)) = assignment.split_once('=') else {
            return Err(Error::BadCondition(format!(
                "the condition {} must be written KEY=VALUE, such as people=6",
                quote(assignment)
            )));
        };
        let (key, value) = (key.trim(), value.trim());

        let mut changed = self.clone();
        match key {
            "people" => changed.people = value.parse().map_err(|_| bad_value(key, value))?,
            "dark" => changed.dark = value.parse().map_err(|_| bad_value(key, value))?,
            "drift" => changed.drift = value.parse().map_err(|_| bad_value(key, value))?,
            _ => return Err(unknown_key(key)),
        }
        changed.validate()?;
        *self = changed;
        Ok(())
    }

    /// `KEY=VALUE` for each condition that is in force.
    pub fn assignments(&self) -> Vec<String> {
        let values = [self.people as f64, self.dark, self.drift];
        KEYS.iter()
            .zip(values)
            .filter(|(_, value)| *value != 0.0)
            .map(|(key, value)| format!("{key}={value}"))
            .collect()
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.people > MAX_PEOPLE {
            return Err(bad_value("people", &self.people.to_string()));
        }
        if !(0.0..=1.0).contains(&self.dark) {
            return Err(bad_value("dark", &self.dark.to_string()));
        }
        if !(0.0..=MAX_DRIFT).contains(&self.drift) {
            return Err(bad_value("drift", &self.drift.to_string()));
        }
        Ok(())
    }
}

fn bad_value(key: &str, value: &str) -> Error {
    let allowed = match key {
        "people" => format!("a whole number from 0 to {MAX_PEOPLE}"),
        "dark" => "a share from 0 to 1".into(),
        _ => format!("from 0 to {MAX_DRIFT} m for each metre flown"),
    };
    Error::BadCondition(format!(
        "condition `{key}` must be {allowed}, not {}",
        quote(value)
    ))
}

fn unknown_key(key: &str) -> Error {
    let nearest = KEYS
        .into_iter()
        .min_by_key(|known| strsim::damerau_levenshtein(known, key))
        .unwrap_or_default();
    Error::BadCondition(format!(
        "unknown condition {}; did you mean `{nearest}`? The conditions are {}",
        quote(key),
        KEYS.join(", ")
    ))
}
