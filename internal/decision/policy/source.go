package policy

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/xxacf/xxacf/internal/base/files"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// Source is the text of one policy file. Locations in it are relative to Name.
type Source struct {
	Name string
	Data []byte
}

// ReadSources reads one file, or every *.xml directly in a folder. As in a
// shell, names that begin with a dot do not match: editors leave such files. fsys may be nil.
func ReadSources(fsys fs.FS, path string) ([]Source, error) {
	names, err := sourceNames(fsys, path)
	if err != nil {
		return nil, fmt.Errorf("reading policies: %w", err)
	}
	sources := make([]Source, len(names))
	for i, name := range names {
		data, err := files.ReadFile(fsys, name)
		if err != nil {
			return nil, fmt.Errorf("reading policies: %w", err)
		}
		sources[i] = Source{name, data}
	}
	return sources, nil
}

func sourceNames(fsys fs.FS, path string) (names []string, err error) {
	if info, err := files.Stat(fsys, path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := files.ReadDir(fsys, path)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if entry.Name()[0] == '.' || !strings.EqualFold(filepath.Ext(entry.Name()), ".xml") {
			continue
		}
		// A container's mount of a missing file leaves a folder of its name, and its denies would be lost.
		name := filepath.Join(path, entry.Name())
		if info, err := files.Stat(fsys, name); err == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%s is named like a policy file, but is not a file", name)
		}
		names = append(names, name)
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("the folder %s holds no *.xml file", path)
	}
	return names, nil
}

// AreaFiles lists the GeoJSON files that the sources name. It needs no loaded
// set, since a file that is missing or broken stops the load.
func AreaFiles(sources []Source) (paths []string) {
	for _, source := range sources {
		doc, err := xmlio.Parse(bytes.NewReader(source.Data), xmlio.Options{})
		if err != nil {
			continue // Load reports it
		}
		for n := range doc.Element().Subtree() {
			if !isNamed(n, "parameter", "geojson") || !isNamed(n.Parent, "predicate", "location") {
				continue
			}
			path := trimmedAttribute(n, "value")
			if !filepath.IsAbs(path) {
				path = filepath.Join(filepath.Dir(source.Name), path)
			}
			paths = append(paths, path)
		}
	}
	return paths
}

func isNamed(n *dom.Node, tag, name string) bool {
	return n.Kind == dom.Element && n.Name.Is(Namespace, tag) && trimmedAttribute(n, "name") == name
}

func trimmedAttribute(n *dom.Node, name string) string {
	if a := n.Attribute("", name); a != nil {
		return strings.TrimSpace(a.Value)
	}
	return ""
}

// WithDigests returns the set under a version that also stands for the digests, if there are any.
func (s *Set) WithDigests(digests [][]byte) *Set {
	if len(digests) == 0 {
		return s
	}
	sources := make([]Source, len(digests))
	for i, digest := range digests {
		sources[i].Data = digest
	}
	other := *s
	other.Version = version(s.Version, sources)
	return &other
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
