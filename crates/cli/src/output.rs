//! Where answers and markets go, and in what format.

use std::collections::HashSet;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::ensure;
use clap::Args;
use robust_pricing::{Market, write_market};
use robust_pricing_input::needs_guard;
use robust_pricing_output::{Format, MOST_SHEET_ROWS, Render, write_atomically, write_market_workbook};

use crate::arguments::choice;
use crate::terminal;

const FORMATS: &[(&str, Format)] =
    &[("table", Format::Table), ("json", Format::Json), ("csv", Format::Csv), ("xlsx", Format::Xlsx)];

/// A name with one of these endings promises a format. If it is not among those that are written, it is refused.
const PROMISING: [&str; 24] = [
    "xls", "xlsm", "xlsb", "ods", "numbers", "lp", "mps", "pdf", "html", "htm", "xml", "docx", "png", "svg",
    "parquet", "feather", "pkl", "rds", "mat", "sav", "dta", "zip", "gz", "xlsx",
];

/// What goes into a file.
#[derive(Clone, Copy)]
pub struct Content {
    /// The endings that name its formats.
    endings: &'static [&'static str],
    /// What it is written as under any other name; none if the user has said so.
    otherwise: Option<&'static str>,
}

impl Content {
    pub const MARKET: Self = Self { endings: &["csv", "xlsx"], otherwise: Some("CSV") };
    pub const PAGE: Self = Self { endings: &["html", "htm"], otherwise: Some("HTML") };
    pub const PROOF: Self = Self { endings: &["proof", "txt"], otherwise: None };
    pub const TRACE: Self = Self { endings: &["csv"], otherwise: Some("CSV") };
    pub const MODEL: Self = Self { endings: &["lp", "mps"], otherwise: None };
    const ANSWER: Self =
        Self { endings: &["xlsx", "csv", "json", "txt"], otherwise: Some("a table for people") };

    fn check(self, path: &Path) -> anyhow::Result<()> {
        let (ending, path) = (extension(path), path.display());
        if ending.is_empty() || self.endings.contains(&&*ending) {
            return Ok(());
        }
        let known = self.endings.join(" or .");
        ensure!(
            !PROMISING.contains(&&*ending),
            "cannot write {path}: .{ending} files are not written here; end the name in .{known}"
        );
        if let Some(format) = self.otherwise {
            terminal::note(format!("{path} is written as {format}, since its name does not end in .{known}"));
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct AnswerArguments {
    /// How to print the answer
    #[arg(long, default_value = "table", value_parser = choice(FORMATS))]
    format: Format,
    /// Also write the answer to this file, as its name says: .xlsx, .csv, .json or .txt
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl AnswerArguments {
    /// Refuses, before the work, what could not be written after it. `others` are the files of the command's other results.
    pub fn check(&self, inputs: &[&Path], others: &[Option<&Path>]) -> anyhow::Result<()> {
        ensure!(
            self.format != Format::Xlsx || !io::stdout().is_terminal(),
            "a workbook cannot be shown in a terminal; give --out FILE.xlsx instead"
        );
        let mut places = HashSet::new();
        for path in others.iter().copied().chain([self.out.as_deref()]).flatten() {
            ensure!(
                places.insert(place_of(path)),
                "two results would go to {}; name another file for one",
                path.display()
            );
        }
        if let Some(path) = &self.out {
            let otherwise = Content::ANSWER.otherwise.filter(|_| self.format == Format::Table);
            Output::check(path, Content { otherwise, ..Content::ANSWER }, inputs)?;
        }
        Ok(())
    }

    /// Neither copy is lost for the other's sake.
    pub fn deliver(&self, answer: &impl Render) -> io::Result<()> {
        let printed = terminal::print(|out| answer.render(self.format, out));
        if let Some(path) = &self.out {
            let named = FORMATS.iter().find(|(name, _)| extension(path) == *name);
            let format = named
                .map_or(if extension(path) == "txt" { Format::Table } else { self.format }, |named| named.1);
            write_atomically(path, |out| answer.render(format, out))?;
        }
        printed
    }
}

/// The same for all names of one file, whether it exists yet or not.
fn place_of(path: &Path) -> PathBuf {
    let in_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A file to write, checked before the work that leads to it.
#[derive(Clone, Copy)]
pub struct Output<'a>(&'a Path);

impl<'a> Output<'a> {
    pub fn check(path: &'a Path, content: Content, inputs: &[&Path]) -> anyhow::Result<Self> {
        ensure!(
            folder_of(path).is_dir()
                && !path.is_dir()
                && !path.to_string_lossy().ends_with(std::path::is_separator),
            "cannot write {}; name a file in a folder that exists",
            path.display()
        );
        let is_input = path.canonicalize().is_ok_and(|path| {
            inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == path))
        });
        ensure!(!is_input, "{} is an input and would be overwritten; name another file", path.display());
        content.check(path)?;
        Ok(Self(path))
    }

    pub fn check_if_given(
        path: Option<&'a Path>,
        content: Content,
        inputs: &[&Path],
    ) -> anyhow::Result<Option<Self>> {
        path.map(|path| Self::check(path, content, inputs)).transpose()
    }

    /// Refuses a workbook that could not hold `scenarios` of a market like this one.
    pub fn check_room(self, market: &Market, scenarios: usize) -> anyhow::Result<()> {
        let rows = market.buyer_names().len() * market.item_names().len() * scenarios.max(1);
        ensure!(
            extension(self.0) != "xlsx" || rows < MOST_SHEET_ROWS,
            "cannot write {}: {rows} rows are more than a worksheet holds; end the name in .csv",
            self.0.display()
        );
        Ok(())
    }

    pub fn write(self, market: &Market) -> anyhow::Result<()> {
        self.check_room(market, market.scenario_names().len())?;
        Ok(write_atomically(self.0, |out| match extension(self.0) == "xlsx" {
            true => write_market_workbook(market, needs_guard, out),
            false => write_market(market, out),
        })?)
    }

    pub fn write_text(self, text: &str) -> io::Result<()> {
        write_atomically(self.0, |out| out.write_all(text.as_bytes()))
    }

    pub fn write_or_print(output: Option<Self>, market: &Market) -> anyhow::Result<()> {
        match output {
            Some(output) => output.write(market),
            None => Ok(terminal::print(|out| write_market(market, out))?),
        }
    }
}
