package xmlenc

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

const (
	ownPrefix     = "xxacf"
	fragmentStart = `<xxacf:fragment xmlns:xxacf="` + formatNamespace + `">`
	fragmentEnd   = `</xxacf:fragment>`

	// Plaintexts are padded to a multiple of this, which blurs the length of short values.
	paddingBytes = 64

	// A longer namespace URI is not repeated in every fragment that uses it.
	maxRepeatedURI = 256
	standInURI     = formatNamespace + ":prefix:"
)

var errTooLarge = fmt.Errorf("a node is too large: an encrypted fragment is limited to %d bytes", maxFragmentBytes)

// encoder turns runs into plaintexts. An element is written the same way whether
// or not more of it follows in other fragments.
type encoder struct {
	plain []byte

	// out writes the nodes of one <nodes> element to body.
	out  *xmlio.Writer
	body bytes.Buffer
	open []*dom.Node

	// declared counts the declarations of each prefix on the open elements.
	declared map[string]int

	// inherited has a name for each prefix that is declared outside the <nodes> element.
	inherited   []*dom.Name
	isInherited map[string]bool
}

func newEncoder() *encoder {
	e := &encoder{declared: map[string]int{}}
	// Inside an element, the writer adds no declaration and no line ends.
	e.out = xmlio.NewWriter(&e.body)
	e.out.Open(&dom.Node{Name: &dom.Name{}})
	e.out.Leaf(&dom.Node{Kind: dom.Text})
	e.takeBody()
	return e
}

// encode returns bytes that are valid until the next call.
func (e *encoder) encode(run []item) ([]byte, error) {
	e.plain = append(e.plain[:0], fragmentStart...)
	for ; len(run) > 0 && run[0].node.Kind == dom.Attribute; run = run[1:] {
		e.detachedAttribute(run[0])
	}
	for len(run) > 0 {
		depth := run[0].depth
		run = e.siblings(run)
		e.wrapBody(depth)
	}
	for (len(e.plain)+len(fragmentEnd))%paddingBytes != 0 {
		e.plain = append(e.plain, ' ')
	}
	e.plain = append(e.plain, fragmentEnd...)
	if len(e.plain) > maxFragmentBytes {
		return nil, errTooLarge
	}
	return e.plain, nil
}

func (e *encoder) detachedAttribute(it item) {
	e.plain = append(e.plain, "<xxacf:attribute"...)
	e.plain = appendAttribute(e.plain, "name", it.node.Name.Qualified)
	e.plain = appendAttribute(e.plain, "value", it.node.Value)
	if it.before > 0 {
		e.plain = appendAttribute(e.plain, "before", strconv.Itoa(it.before))
	}
	e.plain = append(e.plain, "/>"...)
}

// siblings writes the items up to the first that lies above the first one, and returns the rest.
func (e *encoder) siblings(run []item) []item {
	e.inherited = e.inherited[:0]
	e.isInherited = map[string]bool{}
	top := run[0].depth
	for len(run) > 0 && run[0].depth >= top {
		it := run[0]
		e.closeTo(it.depth - top)
		run = run[1:]
		if it.node.Kind == dom.Element {
			run = e.startTag(it.node, run)
		} else {
			e.out.Leaf(it.node)
		}
	}
	e.closeTo(0)
	return run
}

// startTag takes the element's attributes from the front of run, and returns the rest.
func (e *encoder) startTag(element *dom.Node, run []item) []item {
	e.open = append(e.open, element)
	e.countDeclarations(element, 1)
	e.use(element.Name)
	e.out.Open(element)
	for a := element.Attr; a != nil; a = a.Next {
		switch {
		case a.Kind == dom.Namespace:
			e.out.Attribute(a)
		case len(run) > 0 && run[0].node == a:
			e.use(a.Name)
			e.out.Attribute(a)
			run = run[1:]
		}
	}
	return run
}

func (e *encoder) closeTo(depth int) {
	for len(e.open) > depth {
		element := e.open[len(e.open)-1]
		e.open = e.open[:len(e.open)-1]
		e.countDeclarations(element, -1)
		e.out.End(element)
	}
}

func (e *encoder) countDeclarations(element *dom.Node, change int) {
	for a := element.Attr; a != nil; a = a.Next {
		if a.Kind == dom.Namespace {
			e.declared[a.Name.Local] += change
		}
	}
}

func (e *encoder) use(name *dom.Name) {
	if name.URI != "" && name.Prefix != "xml" && e.declared[name.Prefix] == 0 && !e.isInherited[name.Prefix] {
		e.inherited = append(e.inherited, name)
		e.isInherited[name.Prefix] = true
	}
}

// wrapBody puts what siblings wrote in a <nodes> element that declares its inherited prefixes.
func (e *encoder) wrapBody(depth int) {
	prefix := ownPrefix
	for e.isInherited[prefix] {
		prefix += "_"
	}
	e.plain = fmt.Appendf(e.plain, `<%s:nodes depth="%d"`, prefix, depth)
	if prefix != ownPrefix {
		e.plain = appendAttribute(e.plain, "xmlns:"+prefix, formatNamespace)
	}
	for _, name := range e.inherited {
		uri := name.URI
		if len(uri) > maxRepeatedURI || strings.HasPrefix(uri, standInURI) {
			uri = standInURI + name.Prefix
		}
		e.plain = appendAttribute(e.plain, strings.TrimSuffix("xmlns:"+name.Prefix, ":"), uri)
	}
	e.plain = append(append(e.plain, '>'), e.takeBody()...)
	e.plain = fmt.Appendf(e.plain, "</%s:nodes>", prefix)
}

func (e *encoder) takeBody() []byte {
	_ = e.out.Close() // it only flushes, and a bytes.Buffer does not fail
	return e.body.Next(e.body.Len())
}

func newAttribute(name, value string) *dom.Node {
	return &dom.Node{Kind: dom.Attribute, Name: &dom.Name{Qualified: name}, Value: value}
}

func appendAttribute(tag []byte, name, value string) []byte {
	return append(append(tag, ' '), xmlio.Fragment(newAttribute(name, value))...)
}
