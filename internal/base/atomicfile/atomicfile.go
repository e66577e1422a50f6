// Package atomicfile replaces files all or nothing.
package atomicfile

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"sync"
)

// openStream matches the names of a process's own streams, which may lead to a file that it is appending to.
var openStream = regexp.MustCompile(`^/(dev/(std(out|err)|fd/\d+)|proc/self/fd/\d+)$`)

// drafts holds the temporary files that are being written, by name.
var drafts sync.Map

// Write gives path what fill writes, or leaves it as it was if fill or the disk
// fails. An existing file keeps its mode, and a symbolic link stays one.
func Write(path string, fill func(io.Writer) error) error { return write(path, fill, nil) }

// WriteDurably is Write that also survives a loss of power.
func WriteDurably(path string, fill func(io.Writer) error) error {
	return write(path, fill, (*os.File).Sync)
}

// Abandon removes the temporary files of the writes under way, for a process about to exit.
func Abandon() {
	for name := range drafts.Range {
		_ = os.Remove(name.(string)) // nothing more can be done
	}
}

// write is durable if it is given beforeRename, which must sync the draft.
func write(path string, fill func(io.Writer) error, beforeRename func(draft *os.File) error) error {
	existing, err := os.Stat(path)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return err
	case err == nil && (!existing.Mode().IsRegular() || openStream.MatchString(path)):
		return writeToDevice(path, fill)
	}
	path = followLinks(path)
	name := filepath.Join(filepath.Dir(path), ".xxacf-"+rand.Text()+".tmp")
	drafts.Store(name, nil)
	defer drafts.Delete(name)
	draft, err := create(name, existing)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	if err := commit(draft, path, fill, beforeRename); err != nil {
		discard(draft)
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

// discard cleans up after a failure, whose error is the one to report.
func discard(draft *os.File) {
	_ = draft.Close()
	_ = os.Remove(draft.Name())
}

// followLinks also follows a link whose target does not exist yet.
func followLinks(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	target, err := os.Readlink(path)
	if err != nil {
		return path
	}
	if !filepath.IsAbs(target) {
		target = filepath.Join(followLinks(filepath.Dir(path)), target)
	}
	return followLinks(target) // a loop has failed os.Stat already
}

// create never lets the draft be more open than the file that it replaces.
func create(name string, existing fs.FileInfo) (*os.File, error) {
	if existing == nil {
		return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return nil, err
	}
	keepOwner(draft, existing)
	if err := draft.Chmod(existing.Mode()); err != nil {
		discard(draft)
		return nil, err
	}
	return draft, nil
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
