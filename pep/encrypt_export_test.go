package pep

import (
	"context"
	"strings"

	"github.com/xxacf/xxacf/internal/enforce/xmlenc"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

// CountWalks encrypts a document and counts the recipients' views, each of which took one walk to make.
func (e *Enforcer) CountWalks(ctx context.Context, request pdp.Request, recipients []Recipient, document string) (int, error) {
	doc, err := xmlio.Parse(strings.NewReader(document), xmlio.Options{})
	if err != nil {
		return 0, err
	}
	p, views := newPublication(ctx, e, doc, encryptOptions{}), map[*xmlenc.View]bool{}
	_, err = p.seal(request, recipients)
	for _, read := range p.reads {
		views[read.view] = true
	}
	return len(views), err
}
