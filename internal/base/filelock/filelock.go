// Package filelock lets the processes that append to one file take turns.
package filelock

import "os"

// Turn waits until no other process has a turn at file, which is open for writing.
// Where the system has no such locks, it does not wait.
func Turn(file *os.File) (end func()) {
	lock(file)
	return func() { unlock(file) }
}
