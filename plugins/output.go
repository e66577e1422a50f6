package plugins

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"
)

const (
	// maxLineBytes cuts each line that a plugin prints.
	maxLineBytes = 4 << 10
	// A plugin may print maxLogBytes in each logWindow. The rest is dropped.
	maxLogBytes = 64 << 10
	logWindow   = 10 * time.Second
	// maxLastWords is how much of the dropped output is printed after all if the plugin then ends.
	maxLastWords = 4 << 10
)

// logMutex is shared because plugins usually share one writer.
var logMutex sync.Mutex

// outputLog passes on what one plugin prints, across restarts.
type outputLog struct {
	out    io.Writer
	prefix string

	// muted drops the plugin's output for good. The host's own notes go on.
	muted     atomic.Bool
	mutedNote sync.Once

	mu      sync.Mutex
	since   time.Time
	written int
}

func (l *outputLog) note(format string, args ...any) {
	logMutex.Lock()
	defer logMutex.Unlock()
	if l.out != nil {
		fmt.Fprintln(l.out, l.prefix+printable(fmt.Sprintf(format, args...)))
	}
}

// close stops all writing to out, since go-plugin may still copy output after the plugin is gone.
func (l *outputLog) close() {
	logMutex.Lock()
	defer logMutex.Unlock()
	l.out = nil
}

// printable keeps a plugin from forging log lines or steering a terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' {
			return ' '
		}
		return r
	}, strings.TrimSpace(text))
}

// admit charges for size bytes, and reports whether they may be printed.
func (l *outputLog) admit(size int) bool {
	l.mu.Lock()
	if time.Since(l.since) > logWindow {
		l.since, l.written = time.Now(), 0
	}
	before := l.written
	l.written = min(before+size, maxLogBytes+1)
	fits := l.written <= maxLogBytes
	l.mu.Unlock()
	if !fits && before <= maxLogBytes {
		l.note("it prints too much; dropping its output for up to %s", logWindow)
	}
	return fits
}

func (l *outputLog) stream() *lineWriter { return &lineWriter{log: l} }

// lineWriter cuts one of a plugin's streams into lines. One goroutine writes to it.
type lineWriter struct {
	log     *outputLog
	pending []byte
	last    string

	// dropped holds the latest lines that the log had no room for, if none was printed since.
	dropped      []string
	droppedBytes int
}

func (w *lineWriter) Write(data []byte) (int, error) {
	for line := range bytes.Lines(data) {
		w.pending = append(w.pending, line[:min(len(line), maxLineBytes-len(w.pending))]...)
		if line[len(line)-1] == '\n' {
			w.flush()
		}
	}
	return len(data), nil
}

func (w *lineWriter) flush() {
	line := string(bytes.TrimSpace(w.pending))
	w.pending = w.pending[:0]
	if line == "" {
		return
	}
	w.last = line
	if w.log.muted.Load() {
		w.log.mutedNote.Do(func() { w.log.note("its output is dropped from now on, since it may quote the values that it masks") })
		return
	}
	if !w.log.admit(len(w.log.prefix) + len(line)) {
		w.drop(line)
		return
	}
	w.dropped, w.droppedBytes = nil, 0
	w.log.note("%s", line)
}

func (w *lineWriter) drop(line string) {
	w.dropped = append(w.dropped, line)
	w.droppedBytes += len(w.log.prefix) + len(line)
	for w.droppedBytes > maxLastWords && len(w.dropped) > 1 {
		w.droppedBytes -= len(w.log.prefix) + len(w.dropped[0])
		w.dropped = w.dropped[1:]
	}
}

// finish prints the plugin's last words even after a flood, since they say why it ended.
func (w *lineWriter) finish() {
	w.flush()
	for _, line := range w.dropped {
		w.log.note("%s", line)
	}
}

// handshake gives go-plugin the first line of standard output, and the log the rest.
type handshake struct {
	rest  *lineWriter
	line  []byte
	ended bool
	ready chan struct{}
	read  int
}

func (h *handshake) Write(data []byte) (int, error) {
	rest := data
	if !h.ended {
		first, after, found := bytes.Cut(data, []byte("\n"))
		h.line = append(h.line, first[:min(len(first), maxLineBytes-len(h.line))]...)
		rest = after
		if found || len(h.line) == maxLineBytes {
			h.finish()
		}
	}
	_, err := h.rest.Write(rest)
	return len(data), err
}

func (h *handshake) finish() {
	if !h.ended {
		h.ended = true
		close(h.ready)
	}
	h.rest.flush()
}

func (h *handshake) Read(into []byte) (int, error) {
	<-h.ready
	if h.read == len(h.line) {
		return 0, io.EOF
	}
	n := copy(into, h.line[h.read:])
	h.read += n
	return n, nil
}
