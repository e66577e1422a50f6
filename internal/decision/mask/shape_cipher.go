package mask

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
	"sync"
)

const (
	feistelRounds = 10
	// symbolsPerBlock fit in one AES block, behind two bytes for the step and the round.
	symbolsPerBlock = 7
	// Among this many values of a shape, one is too unlikely to be its own pseudonym to guard against.
	manyValues = 1 << 32
)

// These tell the uses of AES apart.
const (
	stepShape byte = iota
	stepRound
	stepOrder
)

// shapeCipher is a keyed permutation of all the values that have one shape. It is a
// Feistel network like FF1, which does not serve: that takes a single alphabet, and
// no value as short as a house number.
type shapeCipher struct {
	aes cipher.Block
	// successors has, for each alphabet, the pseudonyms of the values with a single symbol.
	successors []func() []int
	works      sync.Pool
}

// cipherWork is the state of one value.
type cipherWork struct {
	aes          cipher.Block
	symbols      []symbol
	shape, block [aes.BlockSize]byte
}

func newShapeCipher(key [32]byte) *shapeCipher {
	block, _ := aes.NewCipher(key[:]) // it fails only for a key of another size
	c := &shapeCipher{aes: block, works: sync.Pool{New: func() any { return &cipherWork{aes: block} }}}
	for _, a := range alphabets {
		c.successors = append(c.successors, sync.OnceValue(func() []int { return c.cycleThrough(a) }))
	}
	return c
}

func (c *shapeCipher) encipher(value string) (string, error) {
	w := c.works.Get().(*cipherWork)
	defer c.works.Put(w)
	w.symbols = w.symbols[:0]
	for _, r := range value {
		s, err := symbolOf(r)
		if err != nil {
			return "", err
		}
		if s.alphabet != nil {
			w.symbols = append(w.symbols, s)
		}
	}
	if len(w.symbols) == 1 {
		s := &w.symbols[0]
		s.index = c.successors[s.alphabet.number]()[s.index]
	} else if len(w.symbols) > 1 {
		w.permute()
	}
	return respell(value, w.symbols), nil
}

func respell(value string, symbols []symbol) string {
	var result strings.Builder
	result.Grow(len(value))
	for _, r := range value {
		if s, _ := symbolOf(r); s.alphabet != nil {
			r, symbols = symbols[0].inPlaceOf(r), symbols[1:]
		}
		result.WriteRune(r)
	}
	return result.String()
}

// cycleThrough puts an alphabet in a keyed order, and returns the successor of each symbol in it.
func (c *shapeCipher) cycleThrough(a *alphabet) []int {
	ranks, order := make([][aes.BlockSize]byte, a.size), make([]int, a.size)
	for i := range order {
		order[i] = i
		ranks[i] = [aes.BlockSize]byte{stepOrder, a.number, byte(i >> 8), byte(i)}
		c.aes.Encrypt(ranks[i][:], ranks[i][:])
	}
	slices.SortFunc(order, func(x, y int) int { return bytes.Compare(ranks[x][:], ranks[y][:]) })
	successors := make([]int, a.size)
	for i, index := range order {
		successors[index] = order[(i+1)%a.size]
	}
	return successors
}

// permute gives a short value its successor in a keyed order, which is never itself.
func (w *cipherWork) permute() {
	w.hashShape()
	for round := range feistelRounds {
		w.round(round, false)
	}
	if !w.isShort() {
		return
	}
	for i := range w.symbols {
		s := &w.symbols[i]
		s.index = (s.index + 1) % s.alphabet.size
		if s.index != 0 {
			break
		}
	}
	for round := feistelRounds - 1; round >= 0; round-- {
		w.round(round, true)
	}
}

func (w *cipherWork) isShort() bool {
	values := uint64(1)
	for _, s := range w.symbols {
		values *= uint64(s.alphabet.size)
		if values >= manyValues {
			return false
		}
	}
	return true
}

// hashShape is CBC-MAC over the number of symbols and their alphabets.
func (w *cipherWork) hashShape() {
	w.shape = [aes.BlockSize]byte{stepShape}
	binary.BigEndian.PutUint32(w.shape[1:], uint32(len(w.symbols)))
	at := 5
	for _, s := range w.symbols {
		if at == aes.BlockSize {
			w.aes.Encrypt(w.shape[:], w.shape[:])
			at = 0
		}
		w.shape[at] ^= s.alphabet.number
		at++
	}
	w.aes.Encrypt(w.shape[:], w.shape[:])
}

// round adds to each symbol of one half a number that the other half gives, or takes it off again.
func (w *cipherWork) round(round int, undo bool) {
	changed, kept := w.symbols[:len(w.symbols)/2], w.symbols[len(w.symbols)/2:]
	if round%2 == 1 {
		changed, kept = kept, changed
	}
	w.hashHalf(round, kept)
	var random uint64
	for i := range changed {
		if i%8 == 0 && i > 0 {
			w.aes.Encrypt(w.block[:], w.block[:])
		}
		if i%4 == 0 {
			random = binary.BigEndian.Uint64(w.block[i%8*2:])
		}
		size := uint64(changed[i].alphabet.size)
		var step uint64
		step, random = bits.Mul64(random, size)
		if undo {
			step = size - step
		}
		// This is the sum modulo size, with no branch: below size, the difference wraps round.
		sum := uint64(changed[i].index) + step
		changed[i].index = int(min(sum, sum-size))
	}
}

// hashHalf continues the shape's CBC-MAC over some symbols, and leaves the result in block.
func (w *cipherWork) hashHalf(round int, symbols []symbol) {
	previous, words := &w.shape, [2]uint64{uint64(stepRound)<<56 | uint64(round)<<48}
	for ; len(symbols) > 0; previous, words = &w.block, [2]uint64{} {
		count := min(len(symbols), symbolsPerBlock)
		for i, s := range symbols[:count] {
			words[(i+1)/4] |= uint64(s.index) << (48 - (i+1)%4*16)
		}
		binary.BigEndian.PutUint64(w.block[:], binary.BigEndian.Uint64(previous[:])^words[0])
		binary.BigEndian.PutUint64(w.block[8:], binary.BigEndian.Uint64(previous[8:])^words[1])
		w.aes.Encrypt(w.block[:], w.block[:])
		symbols = symbols[count:]
	}
}
