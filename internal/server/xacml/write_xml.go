package xacml

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"maps"
	"slices"

	"github.com/xxacf/xxacf/internal/xml/xmlio"
	"github.com/xxacf/xxacf/pdp"
)

type xmlWriter struct{ bytes.Buffer }

func writeXML(results []result) []byte {
	w := &xmlWriter{}
	w.Grow(resultBytes * len(results))
	w.WriteString(xmlio.Declaration + `<Response xmlns="` + namespace + `">`)
	for i := range results {
		w.result(&results[i])
	}
	w.WriteString("</Response>\n")
	return w.Bytes()
}

func (w *xmlWriter) result(r *result) {
	w.WriteString("<Result><Decision>")
	w.WriteString(string(r.decision))
	w.WriteString("</Decision>")
	w.status(&r.status)
	if r.obligations != nil {
		w.WriteString("<Obligations>")
		for _, o := range r.obligations {
			w.obligation(o)
		}
		w.WriteString("</Obligations>")
	}
	if r.defaultGrant {
		w.WriteString(`<AssociatedAdvice><Advice AdviceId="` + defaultAdvice + `"/></AssociatedAdvice>`)
	}
	for _, c := range r.echoed {
		w.category(c)
	}
	if r.policies != nil {
		w.WriteString("<PolicyIdentifierList>")
		for _, id := range r.policies {
			w.element("PolicyIdReference", id)
		}
		w.WriteString("</PolicyIdentifierList>")
	}
	w.WriteString("</Result>")
}

func (w *xmlWriter) status(s *status) {
	w.WriteString(`<Status><StatusCode Value="`)
	w.WriteString(s.code)
	w.WriteString(`"/>`)
	if text := s.text(); text != "" {
		w.element("StatusMessage", text)
	}
	if s.missing != nil {
		w.WriteString("<StatusDetail>")
		for _, m := range s.missing {
			w.element("MissingAttributeDetail", "", "Category", m.Category, "AttributeId", m.AttributeID, "DataType", m.DataType)
		}
		w.WriteString("</StatusDetail>")
	}
	w.WriteString("</Status>")
}

func (w *xmlWriter) obligation(o pdp.Obligation) {
	w.open("Obligation", "ObligationId", asURI(o.ID))
	for _, name := range slices.Sorted(maps.Keys(o.Parameters)) {
		w.element("AttributeAssignment", o.Parameters[name], "AttributeId", asURI(name), "DataType", xsd+"string")
	}
	w.WriteString("</Obligation>")
}

func (w *xmlWriter) category(c *category) {
	w.open("Attributes", "Category", asURI(c.name))
	for _, a := range c.attributes {
		attributes := []string{"AttributeId", asURI(a.id), "IncludeInResult", "true"}
		if a.issuer != "" {
			attributes = append(attributes, "Issuer", a.issuer)
		}
		w.open("Attribute", attributes...)
		for i := range a.values {
			w.value(&a.values[i])
		}
		w.WriteString("</Attribute>")
	}
	w.WriteString("</Attributes>")
}

func (w *xmlWriter) value(v *value) {
	attributes := []string{"DataType", asURI(cmp.Or(v.dataType, xsd+"string"))}
	if v.xpathCategory != "" {
		attributes = append(attributes, "XPathCategory", v.xpathCategory)
	}
	for _, prefix := range slices.Sorted(maps.Keys(v.namespaces)) {
		attributes = append(attributes, "xmlns:"+prefix, v.namespaces[prefix])
	}
	w.open("AttributeValue", append(attributes, v.others...)...)
	if v.markup != "" {
		w.WriteString(v.markup)
	} else {
		w.text(v.text)
	}
	w.WriteString("</AttributeValue>")
}

func (w *xmlWriter) element(name, text string, attributes ...string) {
	w.open(name, attributes...)
	w.text(text)
	w.WriteString("</" + name + ">")
}

// open takes attributes as pairs of a name and a value.
func (w *xmlWriter) open(name string, attributes ...string) {
	w.WriteString("<" + name)
	for pair := range slices.Chunk(attributes, 2) {
		w.WriteString(" " + pair[0] + `="`)
		w.text(pair[1])
		w.WriteByte('"')
	}
	w.WriteByte('>')
}

func (w *xmlWriter) text(text string) {
	_ = xml.EscapeText(w, []byte(text)) // a buffer cannot fail
}
