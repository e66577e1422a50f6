package xmlenc

import (
	"cmp"
	"encoding/base64"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

// encrypted is what matters in an EncryptedData, an EncryptedKey or a manifest.
type encrypted struct {
	algorithm, digest, mask string
	keyName, carriedKeyName string
	cipherValue             string
}

// encrypted reads such an element. It follows no reference of any kind.
func (c *cursor) encrypted(element *dom.Node) (e encrypted, err error) {
	err = c.descendants(element, func(n *dom.Node, level int) error {
		if n.Kind != dom.Element || level > 1 {
			return nil
		}
		name, parent := n.Name, n.Parent.Name
		switch {
		case level == 0 && name.Is(xenc, "EncryptionMethod"):
			return setOnce(&e.algorithm, attribute(n, "Algorithm"))
		case level == 0 && name.Is(xenc, "CarriedKeyName"):
			return c.textOnce(&e.carriedKeyName, n)
		case level == 0 && (name.Is(dsig, "KeyInfo") || name.Is(xenc, "CipherData")):
			return nil
		case parent.Is(xenc, "EncryptionMethod") && name.Is(dsig, "DigestMethod"):
			return setOnce(&e.digest, attribute(n, "Algorithm"))
		case parent.Is(xenc, "EncryptionMethod") && name.Is(xenc11, "MGF"):
			return setOnce(&e.mask, attribute(n, "Algorithm"))
		case parent.Is(dsig, "KeyInfo") && name.Is(dsig, "KeyName"):
			return c.textOnce(&e.keyName, n)
		case parent.Is(dsig, "KeyInfo") && name.Is(dsig, "RetrievalMethod"):
			return nil
		case parent.Is(xenc, "CipherData") && name.Is(xenc, "CipherValue"):
			return c.textOnce(&e.cipherValue, n)
		}
		return ErrDamaged
	})
	return e, err
}

func (c *cursor) textOnce(field *string, n *dom.Node) error {
	text, err := c.text(n)
	if err != nil {
		return err
	}
	return setOnce(field, text)
}

func setOnce(field *string, value string) error {
	if *field != "" || value == "" {
		return ErrDamaged
	}
	*field = value
	return nil
}

// transport fills in the defaults of XML Encryption.
func (e *encrypted) transport() transport {
	return transport{e.algorithm, cmp.Or(e.digest, oaepSHA1.digest), cmp.Or(e.mask, oaepSHA1.mask)}
}

var withoutBlanks = strings.NewReplacer(" ", "", "\t", "")

func (e *encrypted) ciphertext() ([]byte, error) {
	// The decoder itself passes over line ends.
	return base64.StdEncoding.Strict().DecodeString(withoutBlanks.Replace(e.cipherValue))
}
