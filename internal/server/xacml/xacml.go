// Package xacml answers XACML 3.0 requests, in XML and in the JSON Profile. Only
// the messages are XACML: the policies that decide are XXACF.
package xacml

import (
	"context"
	"errors"
	"fmt"

	"github.com/xxacf/xxacf/internal/server/contexthandler"
	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

const (
	// maxIndividualRequests bounds what repeated categories and MultiRequests may stand for.
	maxIndividualRequests = 1000

	// maxResponseBytes bounds the estimated size of all results. Each counts for
	// resultBytes and for the text that it repeats.
	maxResponseBytes = 64 << 20
	resultBytes      = 512

	// maxBindings bounds the namespace bindings that a request's expressions and
	// contents inherit. A long one counts once more for each bindingBytes.
	maxBindings  = 100_000
	bindingBytes = 128

	// maxNameBytes bounds the names that are repeated for each attribute or value.
	maxNameBytes = 1024
)

const (
	namespace = "urn:oasis:names:tc:xacml:3.0:core:schema:wd-17"

	subjectCategory     = "urn:oasis:names:tc:xacml:1.0:subject-category:access-subject"
	resourceCategory    = "urn:oasis:names:tc:xacml:3.0:attribute-category:resource"
	actionCategory      = "urn:oasis:names:tc:xacml:3.0:attribute-category:action"
	environmentCategory = "urn:oasis:names:tc:xacml:3.0:attribute-category:environment"

	selectorID    = "urn:oasis:names:tc:xacml:3.0:content-selector"
	defaultAdvice = "urn:xxacf:advice:default-grant"

	xsd       = "http://www.w3.org/2001/XMLSchema#"
	xpathType = "urn:oasis:names:tc:xacml:3.0:data-type:xpathExpression"

	statusOK         = "urn:oasis:names:tc:xacml:1.0:status:ok"
	statusMissing    = "urn:oasis:names:tc:xacml:1.0:status:missing-attribute"
	statusSyntax     = "urn:oasis:names:tc:xacml:1.0:status:syntax-error"
	statusProcessing = "urn:oasis:names:tc:xacml:1.0:status:processing-error"
)

// Format is a syntax for messages.
type Format string

// The formats, by their media types.
const (
	XML  Format = "application/xacml+xml"
	JSON Format = "application/xacml+json"
)

// Message is a request as it came.
type Message struct {
	Format  Format
	Charset string
	Body    []byte
}

// ErrMalformed comes with the response to something that is not an XACML request.
var ErrMalformed = errors.New("the request is malformed")

// Answer returns the response in a format. With an error other than ErrMalformed there is none.
func Answer(ctx context.Context, call contexthandler.Call, m Message, format Format) ([]byte, error) {
	write := writeXML
	if format == JSON {
		write = writeJSON
	}
	r, err := m.parse(call.BodyLimits())
	if err != nil {
		return write([]result{indeterminate(syntaxError{err})}), ErrMalformed
	}
	results, err := (&evaluation{Call: call, request: r}).all(ctx)
	if err != nil {
		return nil, err
	}
	return write(results), nil
}

func (m Message) parse(limits xmlio.Limits) (*request, error) {
	parse := parseXML
	if m.Format == JSON {
		parse = parseJSON
	}
	r, err := parse(m, limits)
	if err != nil {
		return nil, err
	}
	return r, r.checkNames()
}

type request struct {
	listPolicies, combine bool
	categories            []*category

	// references holds the ids of each RequestReference.
	references [][]string
}

func (r *request) checkNames() error {
	for _, c := range r.categories {
		longest := len(c.name)
		for i := range c.attributes {
			longest = max(longest, len(c.attributes[i].id))
		}
		if longest > maxNameBytes {
			return fmt.Errorf("the id of a category or an attribute has at most %d bytes", maxNameBytes)
		}
	}
	return nil
}

type category struct {
	name, id   string
	content    *dom.Document
	attributes []attribute
}

type attribute struct {
	id, issuer string
	echo       bool
	values     []value

	// list says that JSON gave an array, which stays one whatever its length.
	list bool
}

type value struct {
	dataType, text string

	// native is set when JSON gave a boolean, a number or an object.
	native any

	// markup is set when XML gave child elements, and wants them back.
	markup string

	// others holds the further attributes that XML gave, and wants back, as pairs of a name and a value.
	others []string

	xpathCategory string
	namespaces    map[string]string
}

type result struct {
	decision pdp.Effect
	status   status

	obligations  []pdp.Obligation
	defaultGrant bool
	echoed       []*category

	// policies is nil unless they were asked for.
	policies []string
}

type status struct {
	code, message string
	missing       []missingAttribute
	unknownRoles  []string
}

type missingAttribute struct {
	Category    string
	AttributeID string `json:"AttributeId"`
	DataType    string
}
