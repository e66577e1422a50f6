package policy

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

// ErrSchemaFile matches a failure to load the XSD that a <schema> names, which is no fault of the request.
var ErrSchemaFile = errors.New("loading the XML Schema")

// Position is a place in a policy file.
type Position struct {
	File         string
	Line, Column int
}

func (p Position) String() string { return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column) }

// Compare orders positions as a reader meets them.
func (p Position) Compare(q Position) int {
	return cmp.Or(strings.Compare(p.File, q.File), p.Line-q.Line, p.Column-q.Column)
}

// Problem is one mistake in a policy file.
type Problem struct {
	Position
	Message string
}

// Problems is every mistake of a policy set, in order.
type Problems []Problem

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.String() + ": " + p.Message
	}
	return strings.Join(lines, "\n")
}
