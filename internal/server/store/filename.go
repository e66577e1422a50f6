package store

import (
	"crypto/sha256"
	"encoding/hex"
	"net/url"
	"regexp"
	"strings"
)

const (
	// maxNameBytes leaves room for an extension, even on encrypted file systems.
	maxNameBytes = 120

	// hashedMark begins the name of a long id, which is then kept in the document's notes.
	hashedMark = "~"
)

// deviceName matches what Windows does not take as a file, whatever the extension.
var deviceName = regexp.MustCompile(`^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)

// fileName has only lower-case ASCII, so no file system takes two ids for one.
func fileName(id string) string {
	name := make([]byte, 0, len(id))
	for i, c := range []byte(id) {
		plain := 'a' <= c && c <= 'z' || '0' <= c && c <= '9' || c == '-' || c == '_' || c == '.'
		if plain && (i > 0 || c != '.' && !deviceName.MatchString(id)) {
			name = append(name, c)
		} else {
			name = hex.AppendEncode(append(name, '%'), []byte{c})
		}
	}
	if len(name) > maxNameBytes {
		sum := sha256.Sum256([]byte(id))
		return hashedMark + hex.EncodeToString(sum[:])
	}
	return string(name)
}

// idOf undoes fileName. It returns "" for a name that no id has.
func (f *folder) idOf(name string) (string, error) {
	id, _ := url.PathUnescape(name)
	if strings.HasPrefix(name, hashedMark) {
		n, err := f.readNotes(name)
		if err != nil {
			return "", err
		}
		id = n.ID
	}
	if CheckID(id) != nil || fileName(id) != name {
		return "", nil
	}
	return id, nil
}
