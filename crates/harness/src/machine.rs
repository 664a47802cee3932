//! What has computed an experiment's runs, for the report.

use robust_pricing_library::build::{VERSION, highs_version};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Machine {
    /// Of robust-pricing.
    pub version: String,
    pub highs: Option<String>,
    pub processor: String,
    /// How many runs went at once, each on one thread.
    pub threads: usize,
}

impl Machine {
    pub fn this(threads: usize) -> Self {
        let (system, architecture) = (std::env::consts::OS, std::env::consts::ARCH);
        let model = processor_model().map_or(String::new(), |model| format!("{}, ", model.trim()));
        let processor = format!("{model}{architecture}, {system}");
        Self { version: VERSION.to_owned(), highs: highs_version(), processor, threads }
    }

    /// Adds it to those that have done other runs of the experiment.
    pub fn join(self, machines: &mut Vec<Self>) {
        if !machines.contains(&self) {
            machines.push(self);
        }
    }
}

fn processor_model() -> Option<String> {
    if cfg!(windows) {
        return std::env::var("PROCESSOR_IDENTIFIER").ok();
    }
    if cfg!(target_os = "macos") {
        let asked =
            std::process::Command::new("/usr/sbin/sysctl").args(["-n", "machdep.cpu.brand_string"]).output();
        return String::from_utf8(asked.ok().filter(|asked| asked.status.success())?.stdout).ok();
    }
    let facts = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    Some(facts.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.to_owned())
}
