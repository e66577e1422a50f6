package decisionlog

import (
	"bytes"
	"os"
	"sync"

	"github.com/xxacf/xxacf/internal/base/filelock"
)

// File appends lines to a file that other processes may append to as well. It is safe for concurrent use.
type File struct {
	path string

	mu      sync.Mutex
	current *openFile
}

// OpenFile opens a log for appending. A new one is for its owner alone.
func OpenFile(path string) (*File, error) {
	current, err := open(path)
	if err != nil {
		return nil, err
	}
	return &File{path: path, current: current}, nil
}

// Path is the path that the log was opened by.
func (f *File) Path() string { return f.path }

// Write appends one line. If any process cut the line before it short, it ends that one first.
func (f *File) Write(line []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.current.appendLine(line)
}

// Reopen goes on in the file that now has the path, as after a rotation. If it fails, the old file stays in use.
func (f *File) Reopen() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	// A pipe is not rotated, and opening one could wait for ever.
	if !f.current.regular {
		return nil
	}
	next, err := open(f.path)
	if err != nil {
		return err
	}
	old := f.current
	f.current = next
	return old.close()
}

// Close closes the file.
func (f *File) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.current.close()
}

type openFile struct {
	out     *os.File
	regular bool

	// in reads the same file. It is nil for a pipe, and for a file that may only be written.
	in *os.File
}

func open(path string) (*openFile, error) {
	out, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	f := &openFile{out: out}
	if info, err := out.Stat(); err == nil && info.Mode().IsRegular() {
		f.regular = true
		f.in = openAgain(path, info)
	}
	return f, nil
}

// openAgain returns nil unless path can be read and is still the same file.
func openAgain(path string, written os.FileInfo) *os.File {
	in, err := os.Open(path)
	if err != nil {
		return nil
	}
	if info, err := in.Stat(); err != nil || !os.SameFile(info, written) {
		_ = in.Close() // nothing was written to it
		return nil
	}
	return in
}

func (f *openFile) appendLine(line []byte) (int, error) {
	if f.regular {
		// Another process must not write between the look at the end and the write.
		defer filelock.Turn(f.out)()
	}
	text := line
	if f.endsInsideLine() && !bytes.HasPrefix(line, []byte{'\n'}) {
		text = append([]byte{'\n'}, line...)
	}
	n, err := f.out.Write(text)
	return max(0, n-(len(text)-len(line))), err
}

func (f *openFile) endsInsideLine() bool {
	if f.in == nil {
		return false
	}
	info, err := f.in.Stat()
	if err != nil {
		return false
	}
	var last [1]byte
	_, err = f.in.ReadAt(last[:], info.Size()-1) // it fails for an empty file
	return err == nil && last[0] != '\n'
}

func (f *openFile) close() error {
	if f.in != nil {
		_ = f.in.Close() // nothing was written to it
	}
	return f.out.Close()
}
