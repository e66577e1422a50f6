package reload

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"
	"path/filepath"
)

// namedFile is the state of a file that the policies lead to, such as an XSD.
type namedFile struct {
	// resolved has the links in its folder followed. Swapping one changes what the file's own references mean.
	resolved string

	// sum is its SHA-256 in hex, or "" if it cannot be read. The load says why.
	sum string
}

func lookAt(path string) namedFile { return namedFile{resolve(path), sumOf(path)} }

func resolve(path string) string {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return path
	}
	folder, err := filepath.EvalSymlinks(filepath.Dir(absolute))
	if err != nil {
		return absolute
	}
	return filepath.Join(folder, filepath.Base(absolute))
}

func sumOf(path string) string {
	// Opening a pipe would block.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return ""
	}
	return hex.EncodeToString(sum.Sum(nil))
}

// namedFilesDiffer compares the files that both snapshots looked at.
func (s *snapshot) namedFilesDiffer(other *snapshot) bool {
	for path, file := range s.named {
		if otherFile, looked := other.named[path]; looked && otherFile != file {
			return true
		}
	}
	return false
}

func (s *snapshot) lookedAtAll(paths []string) bool {
	for _, path := range paths {
		if _, looked := s.named[path]; !looked {
			return false
		}
	}
	return true
}
