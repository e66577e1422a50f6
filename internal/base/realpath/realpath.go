// Package realpath finds where a path leads, also when nothing is there yet.
package realpath

import (
	"os"
	"path/filepath"
)

// maxLinks ends a loop of links, which then fails where the path is used.
const maxLinks = 255

// Of follows the symbolic links in path, even one whose target does not exist.
func Of(path string) string {
	for range maxLinks {
		// Split, unlike Dir, leaves "link/.." for the file system to interpret.
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return path
		}
		path = filepath.Join(folder, name)
		target, err := os.Readlink(path)
		if err != nil {
			return path
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return path
}

// Folder returns the folder that holds, or would hold, the file that path leads to.
func Folder(path string) string { return filepath.Dir(Of(path)) }
