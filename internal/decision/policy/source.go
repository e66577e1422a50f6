package policy

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Source is the text of one policy file. Locations in it are relative to Name.
type Source struct {
	Name string
	Data []byte
}

// ReadSources reads one file, or every *.xml directly in a folder. As in a
// shell, names that begin with a dot do not match: editors leave such files.
func ReadSources(path string) ([]Source, error) {
	names, err := sourceNames(path)
	if err != nil {
		return nil, fmt.Errorf("reading policies: %w", err)
	}
	sources := make([]Source, len(names))
	for i, name := range names {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, fmt.Errorf("reading policies: %w", err)
		}
		sources[i] = Source{name, data}
	}
	return sources, nil
}

func sourceNames(path string) (names []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && name[0] != '.' && strings.EqualFold(filepath.Ext(name), ".xml") {
			names = append(names, filepath.Join(path, name))
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("the folder %s holds no *.xml file", path)
	}
	return names, nil
}

func version(base string, sources []Source) string {
	sum := sha256.New()
	sum.Write([]byte(base))
	for _, source := range sources {
		file := sha256.Sum256(source.Data)
		sum.Write(file[:])
	}
	return hex.EncodeToString(sum.Sum(nil)[:8])
}
