"""Watches the calls that change a folder, to fill the disk or cut the power at any one of them."""

import errno
import io
import os
import stat
import threading
from pathlib import Path

_TAKE_ROOM = {"write", "fsync", "create"}


class FailingDisk:
    """Counts `calls`. From the one numbered `full_from`, all that need room fail.

    `after_power_cuts` collects what a cut could leave, as bytes by relative path. A file's content
    is safe once it has been synced, and its name once its folder has.
    """

    def __init__(self, root, monkeypatch, full_from=None, failing=_TAKE_ROOM):
        self.calls, self.after_power_cuts = [], []
        self._root, self._full_from, self._failing = Path(root), full_from, failing
        self._lock, self._held = threading.RLock(), {}
        self._real = {name: getattr(os, name) for name in ("open", "fsync", "replace", "unlink")}
        self._names = self._listing()
        self._safe_names, self._last_change = dict(self._names), {}
        self._safe_content = {inode: self._content(inode) for inode in self._names.values()}
        self._patch(monkeypatch)

    def close(self):
        for descriptor in self._held.values():
            os.close(descriptor)

    def possible_now(self):
        """As after `kill -9`; with only synced content; and without some changes of names."""
        with self._lock:
            self._note_names()
            reordered = self._safe_names | self._last_change
            return [
                {name: self._content(inode) for name, inode in self._names.items()},
                *(
                    {name: self._safe_content.get(i, b"") for name, i in names.items() if i}
                    for names in (self._names, self._safe_names, reordered)
                ),
            ]

    def _patch(self, monkeypatch):
        disk, real, real_open = self, self._real, io.open

        class File(io.FileIO):
            def write(self, data):
                disk._step("write", self.name)
                return super().write(data)

        def open_file(path, mode="r", buffering=-1, *args, **options):
            if mode != "wb" or not self._is_watched(path):
                return real_open(path, mode, buffering, *args, **options)
            self._step("create", path)
            return io.BufferedWriter(File(path, "w")) if buffering else File(path, "w")

        def open_descriptor(path, flags, *args, **options):
            if flags & os.O_CREAT:
                self._step("create", path)
            return real["open"](path, flags, *args, **options)

        def fsync(descriptor):
            path, status = Path(f"/proc/self/fd/{descriptor}").readlink(), os.fstat(descriptor)
            with self._lock:
                self._step("fsync", path)
                if self._is_watched(path):
                    self._make_safe(path, status)

        def watched(name):
            def call(path, *args, **options):
                self._step(name, path)
                return real[name](path, *args, **options)

            return call

        monkeypatch.setattr(io, "open", open_file)
        for name, call in ("open", open_descriptor), ("fsync", fsync):
            monkeypatch.setattr(os, name, call)
        for name in "replace", "unlink":
            monkeypatch.setattr(os, name, watched(name))

    def _is_watched(self, path):
        """The locks and the looks are no part of any change to what is stored."""
        path = Path(str(path))
        return path.is_relative_to(self._root) and not path.name.startswith((".", "looks"))

    def _step(self, call, path):
        if not self._is_watched(path):
            return
        with self._lock:
            self.calls.append((call, Path(path).name))
            if self._full_from is None:
                cuts = self.after_power_cuts
                for each in self.possible_now():
                    cuts += [each] * (each not in cuts)
            elif len(self.calls) > self._full_from and call in self._failing:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _make_safe(self, path, status):
        self._note_names()
        if not stat.S_ISDIR(status.st_mode):
            self._safe_content[status.st_ino] = self._content(status.st_ino)
            return
        folder = path.relative_to(self._root)
        safe = {name: i for name, i in self._safe_names.items() if name.parent != folder}
        self._safe_names = safe | {n: i for n, i in self._names.items() if n.parent == folder}
        self._last_change = {}

    def _note_names(self):
        old, self._names = self._names, self._listing()
        new = self._names
        if changed := {n: new.get(n) for n in old.keys() | new.keys() if old.get(n) != new.get(n)}:
            self._last_change = changed

    def _listing(self):
        names = {}
        for path in self._root.rglob("*"):
            if self._is_watched(path) and path.is_file():
                inode = names[path.relative_to(self._root)] = path.stat().st_ino
                if inode not in self._held:  # which also keeps its number from being used again
                    self._held[inode] = self._real["open"](path, os.O_RDONLY)
        return names

    def _content(self, inode):
        return os.pread(self._held[inode], 1 << 20, 0)
