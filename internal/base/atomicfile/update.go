package atomicfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/xxacf/xxacf/internal/base/audience"
)

const updateAttempts = 5

var errChanged = errors.New("another program keeps changing the file")

// Update replaces a file by what change makes of its content, durably.
//
// Updates of one file take turns under a lock. A writer that takes no lock is
// noticed just before the rename, and change then runs again on its content.
func Update(path string, change func(dst io.Writer, current []byte) error) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return fmt.Errorf("%s is not a regular file", path)
	}
	for range updateAttempts {
		err = updateOnce(path, change)
		if !errors.Is(err, errChanged) {
			break
		}
	}
	return err
}

func updateOnce(path string, change func(io.Writer, []byte) error) error {
	unlock, err := lock(path)
	if err != nil {
		return fmt.Errorf("locking %s: %w", path, err)
	}
	defer unlock()
	current, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return write(path, audience.Everyone, func(dst io.Writer) error { return change(dst, current) }, func(draft *os.File) error {
		if err := draft.Sync(); err != nil {
			return err
		}
		latest, err := os.ReadFile(path)
		if err == nil && !bytes.Equal(latest, current) {
			return errChanged
		}
		return err
	})
}
