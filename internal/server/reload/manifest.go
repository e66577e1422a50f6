package reload

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// manifestName is the optional list of a folder's files, as sha256sum writes it.
const manifestName = "SHA256SUMS"

// check demands that the manifest lists exactly the policy files, and is right about any named file that it lists.
func (s *snapshot) check(folder, manifest string) error {
	// A manifest that is itself half copied could match half a folder.
	if !strings.HasSuffix(manifest, "\n") {
		return fmt.Errorf("%s does not end with a line break", manifestName)
	}
	policies, others := map[string]string{}, map[string]string{}
	for line := range strings.Lines(manifest) {
		sum, name, _ := strings.Cut(strings.TrimSpace(line), " ")
		name = strings.TrimLeft(name, " *")
		if strings.EqualFold(path.Ext(name), ".xml") {
			policies[path.Base(name)] = sum
		} else {
			others[resolve(filepath.Join(folder, name))] = sum
		}
	}
	for _, source := range s.sources {
		name, sum := filepath.Base(source.Name), sha256.Sum256(source.Data)
		if !strings.EqualFold(policies[name], hex.EncodeToString(sum[:])) {
			return fmt.Errorf("%s does not match %s", source.Name, manifestName)
		}
		delete(policies, name)
	}
	if len(policies) > 0 {
		return fmt.Errorf("%s lists %s: %w", manifestName, slices.Min(slices.Collect(maps.Keys(policies))), os.ErrNotExist)
	}
	for _, name := range slices.Sorted(maps.Keys(s.named)) {
		file := s.named[name]
		if sum, listed := others[file.resolved]; listed && !strings.EqualFold(sum, file.sum) {
			return fmt.Errorf("%s does not match %s", name, manifestName)
		}
	}
	return nil
}
