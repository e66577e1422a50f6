//go:build unix

package filelock

import (
	"errors"
	"os"
	"syscall"
)

// These are record locks, since a caller may run the whole command under flock(1) on the same file.

func lock(file *os.File) { set(file, &syscall.Flock_t{Type: syscall.F_WRLCK}) }

func unlock(file *os.File) { set(file, &syscall.Flock_t{Type: syscall.F_UNLCK}) }

func set(file *os.File, state *syscall.Flock_t) {
	for {
		err := syscall.FcntlFlock(file.Fd(), syscall.F_SETLKW, state)
		if !errors.Is(err, syscall.EINTR) {
			return
		}
	}
}
