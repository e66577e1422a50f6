package xmlenc

import (
	"bufio"
	"encoding/base64"
	"fmt"
	"io"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// maxLinkedCopies keeps the size from growing with fragments times recipients.
// In a larger group, only the first fragment links to each copy of its key.
const maxLinkedCopies = 16

// envelopeWriter ignores errors, since bufio keeps the first one for Flush.
type envelopeWriter struct {
	*bufio.Writer
	method string
}

// Write writes the document.
func (e *Envelope) Write(dst io.Writer) error {
	w := envelopeWriter{bufio.NewWriterSize(dst, 64<<10), e.transport.methodElement()}
	w.printf(`%s<xxacf:encrypted xmlns:xxacf="%s" xmlns:xenc="%s" xmlns:ds="%s" version="%s">`+"\n", xmlio.Declaration, formatNamespace, xenc, dsig, version)
	for _, entry := range e.entries {
		w.recipient(entry)
	}
	groupsSeen := 0
	for _, f := range e.fragments {
		w.fragment(f, f.key.number > groupsSeen || len(f.key.copies) <= maxLinkedCopies)
		groupsSeen = max(groupsSeen, f.key.number)
	}
	w.printf("</xxacf:encrypted>\n")
	return w.Flush()
}

func (t transport) methodElement() string {
	if t == oaepSHA1 {
		return `<xenc:EncryptionMethod Algorithm="` + t.algorithm + `"/>`
	}
	return fmt.Sprintf(`<xenc:EncryptionMethod Algorithm="%s"><ds:DigestMethod Algorithm="%s"/><MGF xmlns="%s" Algorithm="%s"/></xenc:EncryptionMethod>`, t.algorithm, t.digest, xenc11, t.mask)
}

func (w envelopeWriter) recipient(e *entry) {
	w.printf(`<xxacf:recipient%s key="%s">`+"\n", appendAttribute(nil, "user", e.ID), e.fingerprint)
	recipient, keyName := appendAttribute(nil, "Recipient", e.ID), xmlio.Fragment(&dom.Node{Kind: dom.Text, Value: e.ID})
	for _, key := range e.wrappedKeys {
		w.printf(`  <xenc:EncryptedKey Id="k%d"%s>%s<ds:KeyInfo><ds:KeyName>%s</ds:KeyName></ds:KeyInfo>`, key.number, recipient, w.method, keyName)
		w.cipherData(key.value)
		w.printf("<xenc:CarriedKeyName>g%d</xenc:CarriedKeyName></xenc:EncryptedKey>\n", key.group.number)
	}
	w.printf("  <xxacf:manifest>%s", w.method)
	w.cipherData(e.manifest)
	w.printf("</xxacf:manifest>\n</xxacf:recipient>\n")
}

func (w envelopeWriter) fragment(f fragment, linked bool) {
	w.printf(`<xenc:EncryptedData Type="` + elementType + `"><xenc:EncryptionMethod Algorithm="` + aes256GCM + `"/><ds:KeyInfo>`)
	if linked {
		for _, number := range f.key.copies {
			// With no DTD or schema, a tool cannot know that Id is an ID, and "#k1" would lead nowhere.
			w.printf(`<ds:RetrievalMethod Type="`+xenc+`EncryptedKey" URI="#xpointer(/*/*/*[@Id='k%d'])"/>`, number)
		}
	}
	w.printf("<ds:KeyName>g%d</ds:KeyName></ds:KeyInfo>", f.key.number)
	w.cipherData(f.ciphertext)
	w.printf("</xenc:EncryptedData>\n")
}

func (w envelopeWriter) cipherData(value []byte) {
	w.printf("<xenc:CipherData><xenc:CipherValue>")
	_, _ = w.Write(base64.StdEncoding.AppendEncode(w.AvailableBuffer(), value))
	w.printf("</xenc:CipherValue></xenc:CipherData>")
}

func (w envelopeWriter) printf(format string, args ...any) { _, _ = fmt.Fprintf(w, format, args...) }
