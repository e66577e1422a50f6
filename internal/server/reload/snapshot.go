package reload

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

const maxLooks = 10

var errChanging = errors.New("the policy files keep changing")

// snapshot is the policy files, and the files that they name, at one moment.
type snapshot struct {
	sources []policy.Source
	named   map[string]namedFile
	err     error

	// vouchedFor says that a manifest lists exactly these policy files.
	vouchedFor bool
}

func take(location string, named []string) *snapshot {
	s := &snapshot{named: map[string]namedFile{}}
	for _, path := range named {
		s.named[path] = lookAt(path)
	}
	s.sources, s.err = policy.ReadSources(nil, location)
	if s.err != nil || s.sources[0].Name == location {
		return s
	}
	// Lstat, so that a dangling link does not pass for a folder without a manifest.
	manifestPath := filepath.Join(location, manifestName)
	if _, err := os.Lstat(manifestPath); errors.Is(err, fs.ErrNotExist) {
		return s
	}
	manifest, err := textfile.Read(manifestPath)
	if err != nil {
		s.err = err
		return s
	}
	s.err = s.check(location, string(manifest))
	s.vouchedFor = s.err == nil
	return s
}

// stableSnapshot looks until two looks agree. One alone could straddle the swap of a
// symbolic link, and hold files of two sets.
func stableSnapshot(look func() *snapshot) *snapshot {
	last := look()
	for range maxLooks {
		next := look()
		if next.equal(last) {
			return next
		}
		last = next
	}
	return &snapshot{err: errChanging}
}

func (s *snapshot) equal(other *snapshot) bool {
	return fmt.Sprint(s.err) == fmt.Sprint(other.err) && s.vouchedFor == other.vouchedFor && !s.namedFilesDiffer(other) &&
		slices.EqualFunc(s.sources, other.sources, func(a, b policy.Source) bool { return a.Name == b.Name && bytes.Equal(a.Data, b.Data) })
}

func (s *snapshot) lacksFileOf(other *snapshot) bool {
	for path, file := range s.named {
		if file.sum == "" && other.named[path].sum != "" {
			return true
		}
	}
	present := map[string]bool{}
	for _, source := range s.sources {
		present[source.Name] = true
	}
	return slices.ContainsFunc(other.sources, func(source policy.Source) bool { return !present[source.Name] })
}
