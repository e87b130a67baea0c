"""Reading and replacing a file so that no fault can damage it."""

import contextlib
import errno
import os
import stat
import uuid
from itertools import count
from pathlib import Path

from addin.model.limits import MOST_FILE_BYTES
from calc.messages import InputError, at_place


def read_file(path: Path) -> bytes:
    try:
        if not path.exists():
            raise InputError("There is no such file. Check its name and folder.")
        if not path.is_file():
            raise InputError("This is not a file. Give the name of a file, and not of a folder or device.")
        if path.stat().st_size > MOST_FILE_BYTES:
            raise InputError("The file is larger than the limit of {most} MB.", most=MOST_FILE_BYTES >> 20)
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            "The file cannot be read ({reason}). If another program has it open, close it there.",
            reason=error.strerror,
        ) from error


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError("The folder cannot be made ({reason}).", reason=error.strerror).at(str(path)) from error


def backup_of(path: Path) -> Path:
    return path.with_name(f"{path.stem}.backup{path.suffix}")


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".riada-{uuid.uuid4().hex[:12]}.tmp")


def check_writable(path: Path) -> None:
    """Refuse a file that is read-only, or open in Office or LibreOffice, or whose folder is absent or read-only."""
    if not path.parent.is_dir():
        raise InputError("The folder {folder} does not exist.", folder=str(path.parent))
    draft = _draft_beside(path)
    try:  # Only trying tells: on Windows, os.access ignores a folder's permissions.
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise InputError(
                "The folder {folder} is read-only, and Riada must create a new file there in order to save. Allow "
                "writing to it, or save to another folder.",
                folder=str(path.parent),
            ) from error
    if not path.exists():
        return
    if not path.is_file():
        raise InputError("{name} is a folder or device. Give the name of a file.", name=path.name)
    # Word shortens a long name by up to two letters for its lock file.
    shortened = range(3 if path.suffix.lower() == ".docx" else 1)
    for lock in (*(f"~${path.name[cut:]}" for cut in shortened), f".~lock.{path.name}#"):
        if os.path.lexists(path.with_name(lock)):
            raise InputError(
                "{name} is open in another program. Close it there, or save to another file. "
                "If it is not open, delete the lock file {lock}.",
                name=path.name,
                lock=lock,
            )
    if not (path.stat().st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise InputError("{name} is read-only. Allow writing to it, or save to another file.", name=path.name)


def save_file(path: Path, content: bytes, *, replacing: bytes | None = None) -> None:
    """Write beside the file and then swap, so that it is always either the old one or the new.

    With ``replacing``, the file must still hold those bytes, and they are kept as its backup.
    """
    path = path.resolve()
    check_writable(path)
    drafts = []

    def draft(data: bytes) -> Path:
        drafts.append(_draft_beside(path))
        with drafts[-1].open("xb") as file:
            if path.exists():
                drafts[-1].chmod(stat.S_IMODE(path.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        return drafts[-1]

    try:
        new = draft(content)
        if replacing is not None:
            old = draft(replacing)
            if not path.exists() or path.read_bytes() != replacing:
                raise InputError(
                    "{name} was changed by someone else during the run, so nothing was written. Run it again.",
                    name=path.name,
                )
            old.replace(backup_of(path))
        new.replace(path)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise InputError(
                "The disk is full, so {name} was left as it was. Free some space.", name=path.name
            ) from error
        raise InputError(
            "{name} could not be saved ({reason}), and was left as it was. "
            "Close it in other programs, or save to another file.",
            name=path.name,
            reason=error.strerror,
        ) from error
    finally:
        for stale_draft in drafts:
            with contextlib.suppress(OSError):
                stale_draft.unlink()


def keep_backup(output: Path) -> Path | None:
    """An earlier file may hold someone's edits, so no backup replaces another."""
    if not output.exists():
        return None
    first = backup_of(output)
    names = (first if number == 1 else first.with_stem(f"{first.stem}-{number}") for number in count(1))
    backup = next(name for name in names if not name.exists())
    with at_place(output.name):
        save_file(backup, read_file(output))
    return backup
