package reload

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/textfile"
	"github.com/xxacf/xxacf/internal/decision/policy"
)

// manifestName is the optional list of a folder's files, as sha256sum writes it.
const manifestName = "SHA256SUMS"

const maxLooks = 10

// snapshot is the policy files at one moment.
type snapshot struct {
	sources []policy.Source
	err     error

	// vouchedFor says that a manifest lists exactly these files.
	vouchedFor bool
}

func take(location string) *snapshot {
	sources, err := policy.ReadSources(location)
	if err != nil || sources[0].Name == location {
		return &snapshot{sources: sources, err: err}
	}
	s := &snapshot{sources: sources}
	manifest, err := textfile.Read(filepath.Join(location, manifestName))
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		s.err = err
	default:
		s.err = s.check(string(manifest))
		s.vouchedFor = s.err == nil
	}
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
	return &snapshot{err: errors.New("the policy files keep changing")}
}

func (s *snapshot) check(manifest string) error {
	// A manifest that is itself half copied could match half a folder.
	if !strings.HasSuffix(manifest, "\n") {
		return fmt.Errorf("%s does not end with a line break", manifestName)
	}
	listed := map[string]string{}
	for line := range strings.Lines(manifest) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		name = path.Base(strings.TrimLeft(name, " *"))
		if strings.EqualFold(path.Ext(name), ".xml") {
			listed[name] = sum
		}
	}
	for _, source := range s.sources {
		name, sum := filepath.Base(source.Name), sha256.Sum256(source.Data)
		if !strings.EqualFold(listed[name], hex.EncodeToString(sum[:])) {
			return fmt.Errorf("%s does not match %s", source.Name, manifestName)
		}
		delete(listed, name)
	}
	if len(listed) > 0 {
		return fmt.Errorf("%s lists %s: %w", manifestName, slices.Min(slices.Collect(maps.Keys(listed))), os.ErrNotExist)
	}
	return nil
}

func (s *snapshot) equal(other *snapshot) bool {
	return fmt.Sprint(s.err) == fmt.Sprint(other.err) && s.vouchedFor == other.vouchedFor &&
		slices.EqualFunc(s.sources, other.sources, func(a, b policy.Source) bool { return a.Name == b.Name && bytes.Equal(a.Data, b.Data) })
}

func (s *snapshot) lacksFileOf(other *snapshot) bool {
	present := map[string]bool{}
	for _, source := range s.sources {
		present[source.Name] = true
	}
	return slices.ContainsFunc(other.sources, func(source policy.Source) bool { return !present[source.Name] })
}
