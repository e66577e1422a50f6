package auth

import (
	"bytes"
	"encoding/pem"
	"errors"
	"regexp"
)

// pemBoundary also matches a BEGIN line that is cut short.
var pemBoundary = regexp.MustCompile(`-----(BEGIN|END) |\n-{1,5}(B|BE|BEG|BEGI|BEGIN)?\z`)

// PEMBlocks returns all blocks of a bundle, or none. Package pem alone passes over a damaged block in silence.
func PEMBlocks(data []byte) ([]*pem.Block, error) {
	var blocks []*pem.Block
	for block, rest := pem.Decode(data); block != nil; block, rest = pem.Decode(rest) {
		blocks = append(blocks, block)
	}
	if len(pemBoundary.FindAll(bytes.TrimSpace(data), -1)) != 2*len(blocks) {
		return nil, errors.New("a PEM block is damaged or cut short")
	}
	if len(blocks) == 0 {
		return nil, errors.New("there is no PEM block")
	}
	return blocks, nil
}
