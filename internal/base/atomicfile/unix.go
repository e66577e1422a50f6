//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives the draft the existing owner, if the user may.
func keepOwner(draft *os.File, existing fs.FileInfo) {
	if stat, ok := existing.Sys().(*syscall.Stat_t); ok {
		_ = draft.Chown(int(stat.Uid), -1)
	}
}

// keepGroup gives the draft the existing group, and reports whether the user may.
func keepGroup(draft *os.File, existing fs.FileInfo) bool {
	stat, ok := existing.Sys().(*syscall.Stat_t)
	return ok && draft.Chown(-1, int(stat.Gid)) == nil
}

func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	defer folder.Close()
	return folder.Sync()
}

// lock takes flock(2) on the file itself, so it leaves nothing behind and works with flock(1).
func lock(path string) (unlock func(), err error) {
	for {
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX)
		// The holder before us may have renamed a new file into place.
		locked, _ := file.Stat()
		if now, _ := os.Stat(path); err == nil && locked != nil && now != nil && os.SameFile(locked, now) {
			return func() { _ = file.Close() }, nil
		}
		_ = file.Close()
		if err != nil && !errors.Is(err, syscall.EINTR) {
			return nil, err
		}
	}
}
