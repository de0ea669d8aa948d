//! The lines of a recording's check-up.

use falcon_report::Finding;

#[derive(Default)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    pub fn warn(&mut self, text: String) {
        self.add(true, text);
    }

    pub fn note(&mut self, text: String) {
        self.add(false, text);
    }

    pub fn add(&mut self, is_warning: bool, text: String) {
        self.0.push(Finding { is_warning, text });
    }
}
