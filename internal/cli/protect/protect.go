// Package protect keeps a command from writing over what it reads.
package protect

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xxacf/xxacf/internal/base/printable"
	"github.com/xxacf/xxacf/internal/base/realpath"
)

// The paths of the process's own streams, which may be redirected from and to files.
const (
	Stdin  = "/dev/stdin"
	Stdout = "/dev/stdout"
)

// Inputs lists the files that a run reads. It knows a file through any link.
type Inputs struct {
	files   []file
	byStamp map[stamp][]file
	folders []folder
	logs    []string

	documents []string
}

type file struct {
	what, path string
	info       fs.FileInfo
}

// stamp narrows the search for a file among many.
type stamp struct{ size, modified int64 }

func stampOf(info fs.FileInfo) stamp { return stamp{info.Size(), info.ModTime().UnixNano()} }

// folder is one in which a new file with one of the extensions would be read by the next run.
type folder struct {
	file
	extensions []string
}

func (f folder) takes(name string) bool {
	return !strings.HasPrefix(name, ".") && slices.Contains(f.extensions, strings.ToLower(filepath.Ext(name)))
}

// Add lists those of the paths that are regular files. what names them in messages.
func (in *Inputs) Add(what string, paths ...string) {
	if in.byStamp == nil {
		in.byStamp = map[stamp][]file{}
	}
	for _, path := range paths {
		if info := statRegular(path); info != nil {
			f := file{what, path, info}
			in.files = append(in.files, f)
			in.byStamp[stampOf(info)] = append(in.byStamp[stampOf(info)], f)
		}
	}
}

// AddSecret is Add for files of which no output shows anything. All and Paths leave them out.
func (in *Inputs) AddSecret(what string, paths ...string) {
	shown := len(in.files)
	in.Add(what, paths...)
	in.files = in.files[:shown]
}

// AddDocument is Add for a document that the run works on.
func (in *Inputs) AddDocument(what, path string) {
	in.Add(what, path)
	in.documents = append(in.documents, path)
}

// AddFolder lists the present and future files directly in a folder that have one of the extensions.
func (in *Inputs) AddFolder(what, path string, extensions ...string) {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return
	}
	f := folder{file{what, path, info}, extensions}
	in.folders = append(in.folders, f)
	entries, _ := os.ReadDir(path) // an error shows when the folder is read
	for _, entry := range entries {
		if f.takes(entry.Name()) {
			in.Add(what, filepath.Join(path, entry.Name()))
		}
	}
}

// AddLog lists a decision log, which need not exist yet. An empty path is none.
func (in *Inputs) AddLog(path string) {
	if path != "" {
		in.logs = append(in.logs, path)
	}
}

// All returns every file that is listed, but for the logs.
func (in *Inputs) All() []string {
	paths := make([]string, len(in.files))
	for i, f := range in.files {
		paths[i] = f.path
	}
	return paths
}

// Paths returns the files that were listed as what.
func (in *Inputs) Paths(what string) []string {
	var paths []string
	for _, f := range in.files {
		if f.what == what {
			paths = append(paths, f.path)
		}
	}
	return paths
}

// CheckLog refuses a decision log that is an input.
func (in *Inputs) CheckLog(path string) error {
	if harm := in.harm(path, "write into"); harm != "" {
		return fmt.Errorf("the decision log %s would %s", printable.Name(path), harm)
	}
	return nil
}

// CheckOutput refuses an output that is an input or a decision log.
func (in *Inputs) CheckOutput(path string) error {
	if path == Stdout {
		// It may share a file with the log, since it replaces nothing.
		if f, found := in.find(path); found {
			return fmt.Errorf("standard output would write into %s", f.what)
		}
		return nil
	}
	if slices.ContainsFunc(in.logs, func(log string) bool { return SameFile(log, path) || sameVacancy(log, path) }) {
		return fmt.Errorf("the output %s would overwrite the decision log", printable.Name(path))
	}
	if harm := in.harm(path, "overwrite"); harm != "" {
		return fmt.Errorf("the output %s would %s", printable.Name(path), harm)
	}
	return nil
}

// harm says what writing to path would do to an input, or is empty.
func (in *Inputs) harm(path, verb string) string {
	if f, found := in.find(path); found {
		return verb + " " + f.what
	}
	if in.mayNeedAsSchema(path) {
		return verb + " an XML Schema"
	}
	for _, f := range in.folders {
		// A link in the folder is read too, wherever it leads.
		for _, name := range []string{path, realpath.Of(path)} {
			parent, _ := os.Stat(filepath.Dir(name)) // it need not exist yet
			if f.takes(filepath.Base(name)) && os.SameFile(parent, f.info) {
				return fmt.Sprintf("be read as part of %s in %s", f.what, printable.Name(f.path))
			}
		}
	}
	return ""
}

func (in *Inputs) find(path string) (file, bool) {
	info := statRegular(path)
	if info == nil {
		return file{}, false
	}
	for _, f := range in.byStamp[stampOf(info)] {
		if os.SameFile(f.info, info) {
			return f, true
		}
	}
	return file{}, false
}

// SameFile reports whether two paths lead to one regular file.
func SameFile(a, b string) bool { return os.SameFile(statRegular(a), statRegular(b)) }

// sameVacancy reports whether two paths lead to one place where there is no file yet.
func sameVacancy(a, b string) bool {
	if _, err := os.Stat(a); err == nil {
		return false
	}
	a, b = realpath.Of(a), realpath.Of(b)
	folderA, _ := os.Stat(filepath.Dir(a)) // a missing folder is the same as none
	folderB, _ := os.Stat(filepath.Dir(b))
	return filepath.Base(a) == filepath.Base(b) && os.SameFile(folderA, folderB)
}

// statRegular returns nil for all but a regular file. Errors show when the file is opened.
func statRegular(path string) fs.FileInfo {
	info, err := stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	return info
}

// stat also serves the systems that have no paths for streams.
func stat(path string) (fs.FileInfo, error) {
	switch path {
	case Stdin:
		return os.Stdin.Stat()
	case Stdout:
		return os.Stdout.Stat()
	}
	return os.Stat(path)
}
