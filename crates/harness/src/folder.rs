//! A folder of results, which one process at a time may write to.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use robust_pricing_formats::{ReadError, load, write_atomically};

use crate::HarnessError;
use crate::plan::Plan;

pub(crate) const JOURNAL: &str = "journal.log";
pub(crate) const PLAN: &str = "plan.json";
pub(crate) const RUNS: &str = "runs.csv";

pub(crate) struct Folder {
    pub path: PathBuf,
    /// The system releases the lock when the process ends, however it ends.
    _lock: File,
}

impl Folder {
    pub fn claim(path: PathBuf) -> Result<Self, HarnessError> {
        let refuse = |fault: &dyn std::fmt::Display| {
            HarnessError::Refused(format!(
                "cannot use the folder {}: {fault}; choose another with --out",
                path.display()
            ))
        };
        let lock = fs::create_dir_all(&path)
            .and_then(|()| File::create(path.join(".lock")))
            .map_err(|cause| refuse(&cause))?;
        match lock.try_lock() {
            Ok(()) => Ok(Self { path, _lock: lock }),
            Err(TryLockError::WouldBlock) => Err(refuse(&"another process is using it and has it locked")),
            Err(TryLockError::Error(cause)) => Err(refuse(&cause)),
        }
    }

    /// The folder that an experiment's results go to by default.
    pub fn default_for(plan: &Plan) -> PathBuf {
        let whole = Path::new("results").join(&plan.name);
        plan.shard
            .map_or(whole.clone(), |shard| whole.join(format!("shard-{}-of-{}", shard.index, shard.count)))
    }

    pub fn write(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        write_atomically(&self.path.join(name), write)
    }

    /// Writes a file, or removes the one that an earlier experiment left under its name.
    pub fn write_or_remove(&self, name: &str, content: Option<&str>) -> io::Result<()> {
        match content {
            Some(content) => self.write(name, |out| out.write_all(content.as_bytes())),
            None => fs::remove_file(self.path.join(name))
                .or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) }),
        }
    }

    pub fn write_plan(&self, plan: &Plan) -> io::Result<()> {
        self.write(PLAN, |out| {
            serde_json::to_writer(&mut *out, plan).map_err(io::Error::from).and_then(|()| writeln!(out))
        })
    }
}

pub(crate) fn read_plan(folder: &Path) -> Result<Plan, ReadError> {
    if !folder.join(PLAN).is_file() {
        return Err(ReadError::new(format!("it has no {PLAN}; give a folder that `run` has written"))
            .in_file(folder.display()));
    }
    load(&folder.join(PLAN), |bytes| {
        let plan: Plan = serde_json::from_slice(bytes)
            .map_err(|fault| ReadError::new(format!("{fault}; run the experiment again to restore it")))?;
        let is_sound = plan.repetitions <= u32::MAX.into()
            && plan.count() <= u32::MAX.into()
            && plan.shard.is_none_or(|shard| shard.to_string().parse() == Ok(shard));
        match plan.format_version {
            ..=Plan::VERSION if is_sound => Ok(plan),
            ..=Plan::VERSION => Err(ReadError::new("it is damaged; run the experiment again to restore it")),
            later => Err(ReadError::new(format!(
                "it has format version {later}; upgrade robust-pricing to read it"
            ))),
        }
    })
}
