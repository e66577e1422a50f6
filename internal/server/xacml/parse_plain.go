package xacml

import (
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
	"github.com/xxacf/xxacf/internal/xml/xmlio"
)

// plainScanner reads the everyday XML request without building a tree, which
// would cost more than all the rest of a decision. It knows only ASCII with no
// references, comments or prefixed elements, and no Content. At anything else it
// gives up, and the full parser decides. FuzzPlainAgreesWithFull holds the two together.
type plainScanner struct {
	rest   string
	gaveUp bool

	// attributes are those of the last start tag, and empty says that it ended in />.
	attributes [][2]string
	room       [maxPlainAttributes][2]string
	empty      bool
}

const (
	maxPlainAttributes = 8
	maxPlainBytes      = 64 << 10
	plainDepth         = 4
)

var plainDeclarations = []string{`<?xml version="1.0"?>`, `<?xml version="1.0" encoding="UTF-8"?>`, `<?xml version="1.0" encoding="utf-8"?>`,
	`<?xml version='1.0' encoding='UTF-8'?>`, `<?xml version='1.0' encoding='utf-8'?>`, `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`}

// plainByte marks the bytes that stand for themselves in both text and attribute values.
var plainByte = func() (table [256]bool) {
	for c := ' '; c <= '~'; c++ {
		table[c] = c != '<' && c != '>' && c != '&'
	}
	return table
}()

// parsePlain returns nil for a request that is not plain.
func parsePlain(m Message, limits xmlio.Limits) *request {
	if limits = limits.WithDefaults(); len(m.Body) > min(maxPlainBytes, limits.TokenBytes) || limits.Depth < plainDepth || limits.Attributes < maxPlainAttributes ||
		m.Charset != "" && !strings.EqualFold(m.Charset, "utf-8") {
		return nil
	}
	s := plainScanner{rest: string(m.Body)}
	for _, declaration := range plainDeclarations {
		if s.take(declaration) {
			break
		}
	}
	s.need(s.open("Request") && s.attribute("xmlns") == namespace)
	r := &request{listPolicies: s.flag("ReturnPolicyIdList"), combine: s.flag("CombinedDecision")}
	s.children("Request", "Attributes", func() { r.categories = append(r.categories, s.category()) })
	if s.skipSpace(); s.gaveUp || s.rest != "" || r.categories == nil {
		return nil
	}
	return r
}

func (s *plainScanner) category() *category {
	c := &category{name: s.required("Category")}
	s.children("Attributes", "Attribute", func() {
		a := attribute{id: s.required("AttributeId"), issuer: s.attribute("Issuer"), echo: s.flag("IncludeInResult")}
		s.children("Attribute", "AttributeValue", func() { a.values = append(a.values, s.value()) })
		s.need(a.values != nil && !isSelector(a.id))
		c.attributes = append(c.attributes, a)
	})
	return c
}

func (s *plainScanner) value() value {
	v := value{dataType: s.required("DataType")}
	if s.need(v.dataType != xpathType); !s.empty {
		v.text = s.until('<')
		s.need(s.take("/AttributeValue>"))
	}
	return v
}

// children reads the rest of the open element, whose children must all have one name.
func (s *plainScanner) children(parent, child string, read func()) {
	if s.empty {
		return
	}
	for !s.gaveUp && s.open(child) {
		read()
	}
	s.need(s.take("</") && s.take(parent) && s.take(">"))
}

// open reads a start tag if one comes next, which must then have this name.
func (s *plainScanner) open(element string) bool {
	if s.skipSpace(); strings.HasPrefix(s.rest, "</") {
		return false
	}
	s.need(s.take("<") && s.take(element))
	for s.attributes = s.room[:0]; !s.gaveUp; {
		spaced := s.skipSpace()
		if s.empty = s.take("/>"); s.empty || s.take(">") {
			return true
		}
		name, text := s.until('='), ""
		if s.take("'") {
			text = s.until('\'')
		} else if s.need(s.take(`"`)) {
			text = s.until('"')
		}
		s.need(spaced && text != "" && text == strings.TrimSpace(text) && len(s.attributes) < maxPlainAttributes && s.attribute(name) == "" && s.knows(element, name, text))
		s.attributes = append(s.attributes, [2]string{name, text})
	}
	return false
}

func (s *plainScanner) knows(element, name, text string) bool {
	switch name {
	case "ReturnPolicyIdList", "CombinedDecision", "Category", "AttributeId", "Issuer", "IncludeInResult", "DataType":
		return true
	case "xmlns":
		return text == namespace
	case "xmlns:xsi":
		return text == dom.XSINamespace
	}
	return name == "xsi:schemaLocation" && element == "Request" && s.attribute("xmlns:xsi") != ""
}

func (s *plainScanner) attribute(name string) string {
	for i := range s.attributes {
		if s.attributes[i][0] == name {
			return s.attributes[i][1]
		}
	}
	return ""
}

func (s *plainScanner) required(name string) string {
	text := s.attribute(name)
	s.need(text != "")
	return text
}

func (s *plainScanner) flag(name string) bool {
	text := s.attribute(name)
	s.need(text == "" || text == "true" || text == "false")
	return text == "true"
}

// until returns the plain bytes before end, and passes over that.
func (s *plainScanner) until(end byte) string {
	text, rest, found := strings.Cut(s.rest, string(end))
	for i := range len(text) {
		found = found && plainByte[text[i]]
	}
	s.rest = rest
	s.need(found)
	return text
}

func (s *plainScanner) take(prefix string) (found bool) {
	s.rest, found = strings.CutPrefix(s.rest, prefix)
	return found
}

func (s *plainScanner) skipSpace() (skipped bool) {
	for s.rest != "" && dom.IsSpace(rune(s.rest[0])) {
		s.rest, skipped = s.rest[1:], true
	}
	return skipped
}

func (s *plainScanner) need(holds bool) bool {
	s.gaveUp = s.gaveUp || !holds
	return holds
}
