package conformance

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// maxLineBytes bounds one line of the protocol.
const maxLineBytes = 64 << 20

type questionLine struct {
	Version int `json:"version"`
	ID      int `json:"id"`
	Question
}

type answerLine struct {
	ID int `json:"id"`

	// Error says that the implementation itself broke.
	Error string `json:"error,omitempty"`
	Answer
}

func writeLine[T questionLine | answerLine](dst io.Writer, line T) error {
	encoder := json.NewEncoder(dst)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(line)
}

// lineReader replaces bufio.Scanner, which is slow on a long line: it searches all of it again after each read.
type lineReader struct{ *bufio.Reader }

func newLineReader(src io.Reader) lineReader { return lineReader{bufio.NewReader(src)} }

// next returns the next line that is not blank, or io.EOF.
func (r lineReader) next() (line []byte, _ error) {
	for {
		piece, err := r.ReadSlice('\n')
		line = append(line, piece...)
		if len(line) > maxLineBytes {
			return nil, fmt.Errorf("a line is longer than %d bytes", maxLineBytes)
		}
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
		if len(line) > 0 {
			return line, nil
		}
		if err != nil {
			return nil, err
		}
	}
}

// Serve plays the implementation's side of the protocol: it answers each line of
// questions with one line on answers, until the questions end. A line that is no
// question gets an answer with an error.
func Serve(ctx context.Context, implementation Implementation, answers io.Writer, questions io.Reader) error {
	for lines := newLineReader(questions); ctx.Err() == nil; {
		line, err := lines.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := writeLine(answers, answerOne(ctx, implementation, line)); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func answerOne(ctx context.Context, implementation Implementation, line []byte) answerLine {
	var q questionLine
	if err := json.Unmarshal(line, &q); err != nil {
		return answerLine{ID: q.ID, Error: "the line is not a question: " + err.Error()}
	}
	if q.Version != formatVersion {
		return answerLine{ID: q.ID, Error: fmt.Sprintf("the question has version %d, and only %d is known", q.Version, formatVersion)}
	}
	a, err := answerSafely(ctx, implementation, q.Question)
	if err != nil {
		return answerLine{ID: q.ID, Error: err.Error()}
	}
	return answerLine{ID: q.ID, Answer: a}
}
