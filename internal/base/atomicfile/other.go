//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"

	"github.com/gofrs/flock"
)

// These systems have neither numeric owners nor folders that can be synced.

func keepOwner(*os.File, fs.FileInfo) {}

func keepGroup(*os.File, fs.FileInfo) bool { return true }

func syncFolder(string) error { return nil }

// lock uses a file beside path, since a locked file cannot be renamed over here.
func lock(path string) (unlock func(), err error) {
	beside := flock.New(path + ".lock")
	return func() { _ = beside.Unlock() }, beside.Lock()
}
