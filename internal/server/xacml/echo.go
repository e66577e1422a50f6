package xacml

import (
	"slices"
)

// echo returns the attributes marked IncludeInResult, and their estimated size. A
// result for a single node leaves out the selector and the scope, which named many nodes.
func echo(categories []*category, forNode bool) (echoed []*category, size int) {
	for _, c := range categories {
		var kept []attribute
		for _, a := range c.attributes {
			if !a.echo || a.values == nil || forNode && (isSelector(a.id) || isScope(a.id)) {
				continue
			}
			kept = append(kept, a)
			size += resultBytes/4 + len(c.name) + len(a.id) + len(a.issuer)
			for i := range a.values {
				size += a.values[i].size()
			}
		}
		if kept != nil {
			echoed = append(echoed, &category{name: c.name, attributes: kept})
		}
	}
	return echoed, size
}

// withSelector adds the path of one node, in the name of whoever issued the request's selector.
func withSelector(echoed []*category, path value, issuer string) []*category {
	selector := attribute{id: selectorID, issuer: issuer, echo: true, values: []value{path}}
	at := slices.IndexFunc(echoed, func(c *category) bool { return c.name == resourceCategory })
	echoed = slices.Clone(echoed)
	if at < 0 {
		return append(echoed, &category{name: resourceCategory, attributes: []attribute{selector}})
	}
	echoed[at] = &category{name: resourceCategory, attributes: append(slices.Clip(echoed[at].attributes), selector)}
	return echoed
}

func (v *value) size() int {
	size := resultBytes/8 + len(v.dataType) + len(v.text) + len(v.markup) + len(v.xpathCategory)
	for _, text := range v.others {
		size += resultBytes/32 + len(text)
	}
	for prefix, uri := range v.namespaces {
		size += resultBytes/16 + len(prefix) + len(uri)
	}
	return size
}

func (r *result) size() int {
	return resultBytes*(1+len(r.obligations)) + resultBytes/4*(len(r.policies)+len(r.status.missing)) + len(r.status.text())
}
