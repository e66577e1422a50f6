// Package atomicfile replaces files all or nothing.
package atomicfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/xxacf/xxacf/internal/base/audience"
	"github.com/xxacf/xxacf/internal/base/realpath"
)

// openStream matches the names of a process's own streams, which may lead to a file that it is appending to.
var openStream = regexp.MustCompile(`^/(dev/(std(out|err)|fd/\d+)|proc/self/fd/\d+)$`)

// Write gives path what fill writes, or leaves it as it was if fill or the disk fails.
// A symbolic link stays one. An existing file keeps its mode, as far as limit allows.
func Write(path string, limit audience.Audience, fill func(io.Writer) error) error {
	return write(path, limit, fill, nil)
}

// WriteDurably is Write, with no limit, that also survives a loss of power.
func WriteDurably(path string, fill func(io.Writer) error) error {
	return write(path, audience.Everyone, fill, (*os.File).Sync)
}

// Replaces reports whether a Write to path would take the place of a file.
func Replaces(path string) bool {
	existing, err := os.Stat(path)
	return err == nil && !isDevice(path, existing)
}

func isDevice(path string, info fs.FileInfo) bool {
	return !info.Mode().IsRegular() || openStream.MatchString(path)
}

// write is durable if it is given beforeRename, which must sync the draft.
func write(path string, limit audience.Audience, fill func(io.Writer) error, beforeRename func(draft *os.File) error) error {
	existing, err := os.Stat(path)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case err == nil && isDevice(path, existing):
		return writeToDevice(path, fill)
	}
	path = realpath.Of(path)
	draft, err := newDraft(path, existing, limit)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	defer discard(draft)
	if err := commit(draft, path, fill, beforeRename); err != nil {
		return err
	}
	if beforeRename != nil {
		return syncFolder(filepath.Dir(path))
	}
	return nil
}

// commit fills the draft and renames it to path.
func commit(draft *os.File, path string, fill func(io.Writer) error, beforeRename func(*os.File) error) error {
	if err := fill(draft); err != nil {
		return err
	}
	if beforeRename != nil {
		if err := beforeRename(draft); err != nil {
			return err
		}
	}
	if err := draft.Close(); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

// writeToDevice serves a pipe or a device, which a rename would destroy.
func writeToDevice(path string, fill func(io.Writer) error) error {
	var all bytes.Buffer
	if err := fill(&all); err != nil {
		return err
	}
	device, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = all.WriteTo(device)
	return errors.Join(err, device.Close())
}
