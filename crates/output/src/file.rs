//! Writes files whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use atomic_write_file::AtomicWriteFile;

/// Writes a file so that it is either whole or as it was. A pipe or a device is written to directly.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let attempt = || {
        // A name for an open stream may lead to a regular file, which the shell is also writing to.
        let is_stream =
            ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|name| path.starts_with(name));
        if is_stream || path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return write(&mut std::fs::File::options().append(true).open(path)?);
        }
        // Through a link, it is the file that is replaced.
        let mut file = BufWriter::new(AtomicWriteFile::open(path.canonicalize().as_deref().unwrap_or(path))?);
        write(&mut file)?;
        file.into_inner()?.commit()
    };
    attempt()
        .map_err(|cause| io::Error::new(cause.kind(), format!("cannot write {}: {cause}", path.display())))
}

/// Whether writing failed because of the place that the user named, and not because the machine did, as with a full disk.
pub fn is_bad_place(cause: &io::Error) -> bool {
    use io::ErrorKind::{
        AlreadyExists, InvalidFilename, IsADirectory, NotADirectory, NotFound, PermissionDenied,
        ReadOnlyFilesystem,
    };
    matches!(
        cause.kind(),
        AlreadyExists
            | InvalidFilename
            | IsADirectory
            | NotADirectory
            | NotFound
            | PermissionDenied
            | ReadOnlyFilesystem
    )
}
