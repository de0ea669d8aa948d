//! What makes a flight's world unkind.

use crate::error::{Error, quote};

/// The keys that [`Conditions::assign`] takes.
const KEYS: [&str; 7] = [
    "people",
    "dark",
    "drift",
    "radio_range",
    "radio_loss",
    "radio_delay",
    "lose_vehicle",
];
/// The most people. Each adds to the cost of every step and frame.
const MAX_PEOPLE: usize = 100;
/// The most drift, m for each metre. It is far past that of any odometry fit to fly on.
const MAX_DRIFT: f64 = 0.1;
/// The longest delay, s. Every packet on its way is kept in memory.
const MAX_RADIO_DELAY: f64 = 10.0;

/// What makes a flight's world unkind. By default it is still and well lit, odometry does not drift, and a team's
/// radio is perfect.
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
    /// How far a team's radio carries, through walls too, m. `None` is any distance.
    pub radio_range: Option<f64>,
    /// The share of packets that a vehicle in range misses.
    pub radio_loss: f64,
    /// Each packet takes from half of this time to all of it, s, so packets overtake each other.
    pub radio_delay: f64,
    /// At this time the last vehicle's computer dies, s. It finishes its trajectory, and hovers for good.
    pub lose_vehicle: Option<f64>,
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

        let number = || value.parse::<f64>().map_err(|_| bad_value(key, value));
        let mut changed = self.clone();
        match key {
            "people" => changed.people = value.parse().map_err(|_| bad_value(key, value))?,
            "dark" => changed.dark = number()?,
            "drift" => changed.drift = number()?,
            "radio_range" => changed.radio_range = unless_never(number()?),
            "radio_loss" => changed.radio_loss = number()?,
            "radio_delay" => changed.radio_delay = number()?,
            "lose_vehicle" => changed.lose_vehicle = unless_never(number()?),
            _ => return Err(unknown_key(key)),
        }
        changed.validate()?;
        *self = changed;
        Ok(())
    }

    /// `KEY=VALUE` for each condition that is in force.
    pub fn assignments(&self) -> Vec<String> {
        let unless_zero = |value: f64| (value != 0.0).then_some(value);
        let values = [
            unless_zero(self.people as f64),
            unless_zero(self.dark),
            unless_zero(self.drift),
            self.radio_range,
            unless_zero(self.radio_loss),
            unless_zero(self.radio_delay),
            self.lose_vehicle,
        ];
        KEYS.iter()
            .zip(values)
            .filter_map(|(key, value)| Some(format!("{key}={}", value?)))
            .collect()
    }

    /// Checks that they can be flown by so many vehicles.
    pub fn validate_for(&self, vehicles: usize) -> Result<(), Error> {
        if self.lose_vehicle.is_some() && vehicles < 2 {
            return Err(Error::BadCondition(
                "condition `lose_vehicle` needs a team of 2 vehicles or more".into(),
            ));
        }
        self.validate()
    }

    fn validate(&self) -> Result<(), Error> {
        if self.people > MAX_PEOPLE {
            return Err(bad_value("people", &self.people.to_string()));
        }
        for (key, value, most) in [
            ("dark", self.dark, 1.0),
            ("drift", self.drift, MAX_DRIFT),
            ("radio_range", self.radio_range.unwrap_or(0.0), f64::MAX),
            ("radio_loss", self.radio_loss, 1.0),
            ("radio_delay", self.radio_delay, MAX_RADIO_DELAY),
            ("lose_vehicle", self.lose_vehicle.unwrap_or(0.0), f64::MAX),
        ] {
            if !(0.0..=most).contains(&value) {
                return Err(bad_value(key, &value.to_string()));
            }
        }
        Ok(())
    }
}

/// `inf` takes a limit away again.
fn unless_never(value: f64) -> Option<f64> {
    (value != f64::INFINITY).then_some(value)
}

fn bad_value(key: &str, value: &str) -> Error {
    let allowed = match key {
        "people" => format!("a whole number from 0 to {MAX_PEOPLE}"),
        "dark" | "radio_loss" => "a share from 0 to 1".into(),
        "radio_range" => "a distance of 0 m or more, or inf".into(),
        "radio_delay" => format!("from 0 to {MAX_RADIO_DELAY} s"),
        "lose_vehicle" => "a time of 0 s or more, or inf".into(),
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
