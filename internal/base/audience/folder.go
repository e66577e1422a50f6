package audience

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/xxacf/xxacf/internal/base/realpath"
)

// MakeFolder creates a folder and its missing parents, each no more open than the source folders.
// A folder that exists is left as it is.
func MakeFolder(path string, sources ...string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil
	}
	if parent := filepath.Dir(path); parent != path {
		if err := MakeFolder(parent, sources...); err != nil {
			return err
		}
	}
	limit := Of(path, sources...)
	err := os.Mkdir(path, limit.Widest())
	if errors.Is(err, fs.ErrExist) {
		return os.MkdirAll(path, limit.Widest()) // it tells another run's folder from a file in the way
	}
	if err != nil {
		return err
	}
	// Only now is the folder's group known.
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if mode := limit.Narrow(info.Mode(), OfFile(path, info)); mode != info.Mode() {
		return os.Chmod(path, mode)
	}
	return nil
}

type folder struct {
	path string
	info fs.FileInfo
}

// entrants returns those who can pass through the folder.
func (f folder) entrants() Audience {
	a := OfFile(f.path, f.info)
	a.group = a.group.behindFolder()
	a.others = a.others.behindFolder()
	return a
}

// behindFolder is the most that these rights to a folder leave of the rights to what is in it.
func (r rights) behindFolder() rights {
	if r&search == 0 {
		return 0
	}
	return all
}

// foldersAbove lists the folders that lead to path, nearest first, until it meets one of known.
func foldersAbove(path string, known []folder) ([]folder, error) {
	var found []folder
	for path = realpath.Folder(path); ; path = filepath.Join(path, "..") {
		info, err := os.Stat(path)
		if err != nil {
			return found, err
		}
		same := func(f folder) bool { return os.SameFile(f.info, info) }
		// The root is its own parent.
		if slices.ContainsFunc(known, same) || len(found) > 0 && same(found[len(found)-1]) {
			return found, nil
		}
		found = append(found, folder{path, info})
	}
}
