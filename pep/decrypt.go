package pep

import (
	"context"
	"crypto"
	"crypto/rsa"
	"errors"
	"fmt"
	"io"

	"github.com/xxacf/xxacf/internal/enforce/xmlenc"
)

// ErrDamaged is the error of [Decrypt] for a document that is damaged or was
// changed. It is the same whatever the fault, so it tells a forger nothing.
var ErrDamaged = xmlenc.ErrDamaged

// Decrypt writes the view that a document from [Enforcer.Encrypt] holds for the
// owner of key: an *rsa.PrivateKey, or a device that does RSA-OAEP. It needs no
// policies, and writes nothing until the whole view is verified.
//
// The error matches [ErrDenied] if the key is not a recipient's. Success does not
// prove who published the document, since anyone can encrypt to a public key.
func Decrypt(ctx context.Context, key crypto.Decrypter, dst io.Writer, src io.Reader) error {
	if private, ok := key.(*rsa.PrivateKey); key == nil || ok && private == nil {
		return errors.New("the key is missing")
	}
	view, err := xmlenc.Open(ctx, key, src)
	if errors.Is(err, xmlenc.ErrNoRecipient) {
		return fmt.Errorf("%w: %w", ErrDenied, err)
	}
	if err != nil {
		return err
	}
	_, err = dst.Write(view)
	return err
}
