// Command signature is an xxacf plugin that lets users add only their own valid signatures.
//
// Its predicate valid-signature is true when every node being written is an
// enveloped XML signature over the whole document, made with a certificate
// whose common name is subject.id, that chains to a CA in --ca and is on no CRL
// in --crl. Both files are read for each request, so a new CRL counts at once.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"strings"

	"github.com/beevik/etree"

	"github.com/xxacf/xxacf/plugins/sdk"
)

// refusal is a reason for the answer false. Any other error leaves the predicate undecided.
type refusal string

func (r refusal) Error() string { return string(r) }

func main() {
	var trust trustFiles
	flag.StringVar(&trust.ca, "ca", "ca.pem", "the trusted CA certificates, in PEM or DER")
	flag.StringVar(&trust.crl, "crl", "crl.pem", "a current CRL from each CA that issues in the chain, in PEM or DER")
	flag.Parse()
	log.SetFlags(0)
	sdk.Serve(sdk.Plugin{Predicates: []sdk.Predicate{{
		Name:          "valid-signature",
		Description:   "each written node is the subject's valid signature of the whole document",
		Needs:         []string{"subject.id", "env.time"},
		ReadsDocument: true,
		ReadsWritten:  true,
		Evaluate: func(_ context.Context, r *sdk.Request) (bool, error) {
			err := judge(r, trust)
			if reason, refused := errors.AsType[refusal](err); refused {
				log.Println("signature refused:", reason)
				return false, nil
			}
			return err == nil, err
		},
	}}})
}

func judge(r *sdk.Request, trust trustFiles) error {
	user, errUser := r.Attributes.Text("subject.id")
	now, errTime := r.Attributes.Time("env.time")
	doc := etree.NewDocument()
	if err := errors.Join(errUser, errTime, doc.ReadFromBytes(r.Document)); err != nil {
		return err
	}
	signed := false
	for _, node := range r.Written {
		if len(bytes.TrimSpace(node.XML)) == 0 {
			continue
		}
		certificates, err := verify(doc, locate(&doc.Element, node.Path))
		if err != nil {
			return err
		}
		if certificates[0].Subject.CommonName != user {
			return refusal("the certificate is not the subject's")
		}
		if err := trust.check(certificates, now); err != nil {
			return err
		}
		signed = true
	}
	if !signed {
		return refusal("no signature is being written")
	}
	return nil
}

// locate returns the element at a path like /order[1]/ds:Signature[2], or nil.
// The written node is judged in place, so no other signature can stand in for it.
func locate(parent *etree.Element, path string) *etree.Element {
	if path == "" {
		return parent
	}
	seen := map[string]int{}
	for _, child := range parent.ChildElements() {
		seen[child.FullTag()]++
		if rest, found := strings.CutPrefix(path, fmt.Sprintf("/%s[%d]", child.FullTag(), seen[child.FullTag()])); found {
			return locate(child, rest)
		}
	}
	return nil
}
