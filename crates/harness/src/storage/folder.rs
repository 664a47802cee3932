//! A folder of results, which one process at a time may write to.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use robust_pricing_input::load;
use robust_pricing_library::ReadError;
use robust_pricing_output::is_bad_place;

use crate::error::{HarnessError, Result};
use crate::plan::Plan;

pub(crate) const JOURNAL: &str = "journal.log";
pub(crate) const PLAN: &str = "plan.json";
pub(crate) const RUNS: &str = "runs.csv";
pub(crate) const TRACES: &str = "traces.csv";

pub(crate) struct Folder {
    pub path: PathBuf,
    /// The system releases the lock when the process ends, however it ends.
    _lock: File,
}

impl Folder {
    pub fn claim(path: PathBuf, notes: &mut Vec<String>) -> Result<Self> {
        // Windows cannot lock a file that is open only for appending.
        let open =
            || File::options().read(true).write(true).create(true).truncate(false).open(path.join(".lock"));
        let lock =
            fs::create_dir_all(&path).and_then(|()| open()).map_err(|cause| unusable(&path, &cause))?;
        accept_lock(lock.try_lock(), &path, notes)?;
        Ok(Self { path, _lock: lock })
    }

    /// The folder that an experiment's results go to by default.
    pub fn default_for(plan: &Plan) -> PathBuf {
        let whole = Path::new("results").join(&plan.name);
        plan.shard
            .map_or(whole.clone(), |shard| whole.join(format!("shard-{}-of-{}", shard.index, shard.count)))
    }
}

fn accept_lock(attempt: Result<(), TryLockError>, path: &Path, notes: &mut Vec<String>) -> Result<()> {
    match attempt {
        Ok(()) => Ok(()),
        Err(TryLockError::WouldBlock) => Err(refuse(path, "another process is using it and has it locked")),
        Err(TryLockError::Error(cause)) if has_no_locks(&cause) => {
            notes.push(format!(
                "{} cannot be locked on this file system; let only one process use it at a time",
                path.display()
            ));
            Ok(())
        }
        Err(TryLockError::Error(cause)) => Err(unusable(path, &cause)),
    }
}

/// Cluster file systems such as Lustre are often mounted without locks.
fn has_no_locks(cause: &io::Error) -> bool {
    #[cfg(unix)]
    if cause
        .raw_os_error()
        .is_some_and(|code| [libc::ENOSYS, libc::ENOLCK, libc::EOPNOTSUPP, libc::ENOTSUP].contains(&code))
    {
        return true;
    }
    cause.kind() == io::ErrorKind::Unsupported
}

pub(crate) fn refuse(path: &Path, fault: impl std::fmt::Display) -> HarnessError {
    HarnessError::Refused(format!(
        "cannot use the folder {}: {fault}; choose another with --out",
        path.display()
    ))
}

fn unusable(path: &Path, cause: &io::Error) -> HarnessError {
    if is_bad_place(cause) {
        return refuse(path, cause);
    }
    io::Error::new(cause.kind(), format!("cannot use the folder {}: {cause}", path.display())).into()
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_lock_is_open_for_reading_as_windows_needs_it() {
        let place = tempfile::tempdir().unwrap();
        let mut folder = Folder::claim(place.path().to_owned(), &mut Vec::new()).unwrap();
        assert_eq!(io::Read::read(&mut folder._lock, &mut [0]).unwrap(), 0);
    }

    #[test]
    fn a_file_system_without_locks_gets_a_note_and_other_faults_an_error() {
        for (code, is_accepted) in
            [(libc::ENOSYS, true), (libc::ENOLCK, true), (libc::EOPNOTSUPP, true), (libc::EIO, false)]
        {
            let (fault, mut notes) = (TryLockError::Error(io::Error::from_raw_os_error(code)), Vec::new());
            assert_eq!(accept_lock(Err(fault), Path::new("f"), &mut notes).is_ok(), is_accepted);
            assert_eq!(notes.len(), usize::from(is_accepted));
        }
    }
}
