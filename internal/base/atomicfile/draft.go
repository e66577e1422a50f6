package atomicfile

import (
	"crypto/rand"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"github.com/xxacf/xxacf/internal/base/audience"
)

var (
	// drafts holds the temporary files that are being written, by name.
	drafts sync.Map
	// creating is held for reading while a draft comes into being.
	creating sync.RWMutex
)

// Abandon removes the temporary files of the writes under way, for a process
// about to exit. Any later write waits for ever.
func Abandon() {
	creating.Lock()
	for name := range drafts.Range {
		_ = os.Remove(name.(string)) // nothing more can be done
	}
}

// newDraft creates the temporary file for path, whose existing file may be nil.
// The draft is never more open than that file or than limit.
func newDraft(path string, existing fs.FileInfo, limit audience.Audience) (*os.File, error) {
	if existing == nil {
		return draftOfNewFile(path, limit)
	}
	draft, err := createBeside(path, 0o600)
	if err != nil {
		return nil, err
	}
	if err := takeOver(draft, path, existing, limit); err != nil {
		discard(draft)
		return nil, err
	}
	return draft, nil
}

// draftOfNewFile leaves the umask and the group to the system.
func draftOfNewFile(path string, limit audience.Audience) (*os.File, error) {
	draft, err := createBeside(path, 0o666&limit.Widest())
	if err != nil {
		return nil, err
	}
	info, err := draft.Stat()
	if err != nil {
		discard(draft)
		return nil, err
	}
	mode := limit.Narrow(info.Mode(), audience.OfFile(draft.Name(), info))
	if mode == info.Mode() {
		return draft, nil
	}
	// It got another group, and a chmod would not shut out a member who has opened it already.
	discard(draft)
	return createBeside(path, mode)
}

// takeOver gives the draft the owners and the mode of the existing file, as far as that exposes nothing.
func takeOver(draft *os.File, path string, existing fs.FileInfo, limit audience.Audience) error {
	before := audience.OfFile(path, existing)
	sameGroup := keepGroup(draft, existing)
	if limit.Admits(before) {
		keepOwner(draft, existing)
	}
	if sameGroup && limit.Narrow(existing.Mode(), before) == existing.Mode() {
		if err := audience.CopyAccessList(draft.Name(), path); err != nil {
			return err
		}
		return draft.Chmod(existing.Mode())
	}
	info, err := draft.Stat()
	if err != nil {
		return err
	}
	after := audience.OfFile(draft.Name(), info)
	return draft.Chmod(limit.Narrow(before.Narrow(existing.Mode(), after), after))
}

func createBeside(path string, mode fs.FileMode) (*os.File, error) {
	creating.RLock()
	defer creating.RUnlock()
	name := filepath.Join(filepath.Dir(path), ".xxacf-"+rand.Text()+".tmp")
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, err
	}
	drafts.Store(name, nil)
	return draft, nil
}

// discard removes a draft, unless it has been renamed. Its errors add nothing to the write's own.
func discard(draft *os.File) {
	_ = draft.Close()
	_ = os.Remove(draft.Name())
	drafts.Delete(draft.Name())
}
