//! An empty folder in which to run the binary.

use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_robust-pricing");

/// An empty folder to run commands in.
pub struct Sandbox(TempDir);

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().unwrap_or(-1), out, err }
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies a file of the repository, given from this crate's folder, under its own name.
    pub fn copy(&self, path: &str) -> &Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
        self.write(source.file_name().unwrap().to_str().unwrap(), std::fs::read(&source).unwrap())
    }

    /// Copies what a folder of the repository holds into the folder `to`.
    pub fn copy_folder(&self, path: &str, to: &str) -> &Self {
        std::fs::create_dir_all(self.path(to)).unwrap();
        for entry in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap() {
            let source = entry.unwrap().path();
            let target = Path::new(to).join(source.file_name().unwrap());
            if source.is_dir() {
                self.copy_folder(source.to_str().unwrap(), target.to_str().unwrap());
            } else {
                self.write(target.to_str().unwrap(), std::fs::read(source).unwrap());
            }
        }
        self
    }

    pub fn pipe(&self, line: &str, input: &str) -> Output {
        self.run_with(&Vec::from_iter(line.split(' ').map(String::from)), input)
    }

    pub fn run(&self, words: &[String]) -> Output {
        self.run_with(words, "")
    }

    /// Whatever the test, the advice of a refusal is followed.
    fn run_with(&self, words: &[String], input: &str) -> Output {
        let run = |words: &[String]| {
            let Output { status, out, err } =
                self.command().args(words).write_stdin(input).output().unwrap().into();
            (status, out, err)
        };
        let (status, out, err) = run(words);
        crate::offers::follow_all(words, status, &err, run);
        Output { status, out, err }
    }

    fn command(&self) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(BINARY);
        command.current_dir(self.0.path());
        command
    }

    /// Runs a command line that must end with `status`.
    pub fn expect(&self, status: i32, line: &str) -> Output {
        let output = self.pipe(line, "");
        assert_eq!(output.status, status, "{line}\n{}{}", output.out, output.err);
        output
    }

    pub fn ok(&self, line: &str) -> String {
        self.expect(0, line).out
    }

    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --format json"))).unwrap()
    }

    pub fn assert_refused(&self, line: &str, part: &str) {
        let output = self.expect(2, line);
        assert!(output.out.is_empty() && output.err.contains(part), "{line} gave: {}", output.err);
    }

    pub fn spawn(&self, line: &str) -> Child {
        std::process::Command::new(BINARY)
            .current_dir(self.0.path())
            .args(line.split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub fn journalled(&self, folder: &str) -> usize {
        std::fs::read_to_string(self.path(folder).join("journal.log")).map_or(0, |text| text.lines().count())
    }

    /// The rows of a CSV file, without the times.
    pub fn rows(&self, name: &str) -> Vec<std::collections::BTreeMap<String, String>> {
        let mut rows: Vec<std::collections::BTreeMap<String, String>> =
            csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect();
        rows.iter_mut().for_each(|row| row.retain(|column, _| !column.starts_with("seconds")));
        rows
    }
}

pub fn wait_until(mut is_ready: impl FnMut() -> bool) {
    for _ in 0..60_000 {
        if is_ready() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    panic!("waited in vain");
}

#[cfg(unix)]
pub fn send(signal: &str, child: &Child) {
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}
