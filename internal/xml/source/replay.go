package source

import (
	"bytes"
	"errors"
	"hash/maphash"
	"io"

	"github.com/xxacf/xxacf/internal/base/memory"
)

const (
	// smallDocument is the size up to which holding a document costs less than reading it twice.
	smallDocument = 64 << 10
	blockSize     = 64 << 10
)

var errChanged = errors.New("the document changed while it was being read")

// replay is an input that a second reader can go through first. It writes nothing to disk.
type replay struct {
	current io.Reader
	// head has the bytes that were read until opened was set. spent says that more were, or that the input ended.
	head          []byte
	opened, spent bool
}

func (r *replay) Read(p []byte) (int, error) {
	n, err := r.current.Read(p)
	if !r.opened {
		r.head = append(r.head, p[:n]...)
	}
	r.spent = r.spent || r.opened || err != nil
	return n, err
}

// fork returns a reader from the start of the input, or nil. It must not be used once r is read again.
func (r *replay) fork(budget memory.Size) io.Reader {
	if r.spent {
		return nil
	}
	src := r.current
	var next bytes.Buffer
	if _, err := io.CopyN(&next, src, smallDocument); err != nil {
		r.current = io.MultiReader(&next, failure{err})
		return nil
	}
	first, second := twice(src, budget)
	r.current = io.MultiReader(bytes.NewReader(next.Bytes()), second)
	return io.MultiReader(bytes.NewReader(r.head), &next, first)
}

type failure struct{ err error }

func (f failure) Read([]byte) (int, error) { return 0, f.err }

// twice goes back in a file. Of any other input it keeps in memory what the first reader takes.
func twice(src io.Reader, budget memory.Size) (first, second io.Reader) {
	file, canSeek := src.(io.ReadSeeker)
	if !canSeek {
		return throughMemory(src, budget)
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return throughMemory(src, budget) // such as an *os.File that is a pipe
	}
	d := &digests{file: file, start: start, seed: maphash.MakeSeed()}
	return &blocks{src: file, after: d.record}, &blocks{src: file, before: d.rewind, after: d.verify}
}

func throughMemory(src io.Reader, budget memory.Size) (first, second io.Reader) {
	kept := &queue{claim: memory.Claim{Budget: budget, Use: memory.Lookahead}}
	return io.TeeReader(src, kept), io.MultiReader(kept, src)
}

// queue lets go of bytes as they are read, which a bytes.Buffer does not.
type queue struct {
	chunks  [][]byte
	written int
	claim   memory.Claim
}

func (q *queue) Write(p []byte) (int, error) {
	q.chunks = append(q.chunks, bytes.Clone(p))
	q.written += len(p)
	return len(p), q.claim.Grow(q.written)
}

func (q *queue) Read(p []byte) (int, error) {
	if len(q.chunks) == 0 {
		return 0, io.EOF
	}
	n := copy(p, q.chunks[0])
	q.chunks[0] = q.chunks[0][n:]
	if len(q.chunks[0]) == 0 {
		q.chunks[0] = nil
		q.chunks = q.chunks[1:]
	}
	return n, nil
}

// digests makes sure that decisions from the first pass are applied to the same bytes in the second.
type digests struct {
	file  io.Seeker
	start int64
	seed  maphash.Seed
	sums  []uint64
}

func (d *digests) record(block []byte) error {
	d.sums = append(d.sums, maphash.Bytes(d.seed, block))
	return nil
}

func (d *digests) rewind() error {
	_, err := d.file.Seek(d.start, io.SeekStart)
	return err
}

// verify takes any block behind the place at which the first pass had its answers.
func (d *digests) verify(block []byte) error {
	if len(d.sums) == 0 {
		return nil
	}
	sum := d.sums[0]
	d.sums = d.sums[1:]
	if sum != maphash.Bytes(d.seed, block) {
		return errChanged
	}
	return nil
}

// blocks hands out no byte of a block until after has passed it. The last block is short, and may be empty.
type blocks struct {
	src io.Reader
	// before, if not nil, is called ahead of the first block.
	before func() error
	after  func(block []byte) error

	buffer, unread []byte
	err            error
}

func (b *blocks) Read(p []byte) (int, error) {
	for len(b.unread) == 0 {
		if b.err != nil {
			return 0, b.err
		}
		b.unread, b.err = b.next()
	}
	n := copy(p, b.unread)
	b.unread = b.unread[n:]
	return n, nil
}

func (b *blocks) next() ([]byte, error) {
	if b.buffer == nil && b.before != nil {
		if err := b.before(); err != nil {
			return nil, err
		}
	}
	block := bytes.NewBuffer(b.buffer[:0])
	_, end := io.CopyN(block, b.src, blockSize)
	b.buffer = block.Bytes()
	if end != nil && !errors.Is(end, io.EOF) {
		return nil, end
	}
	if err := b.after(b.buffer); err != nil {
		return nil, err
	}
	return b.buffer, end
}
