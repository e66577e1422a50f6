package policy

import (
	"path/filepath"
	"strings"

	"github.com/xxacf/xxacf/internal/xml/dom"
)

func (l *loader) schema(e element) {
	schema := &Schema{Target: Target{ID: e.required("id"), Defaults: e.defaults(), At: e.at()}, Root: rootName(e), Location: schemaLocation(e)}
	if first := l.set.Schemas[schema.ID]; first != nil {
		e.problemIn("id", "duplicate schema %q, first declared at %s", schema.ID, first.At)
	} else if schema.ID != "" {
		root := [2]string{schema.Root.URI, schema.Root.Local}
		l.set.Schemas[schema.ID] = schema
		l.set.byRoot[root] = append(l.set.byRoot[root], schema)
	}
}

// schemaLocation resolves a relative path against the policy file's folder.
func schemaLocation(e element) string {
	location := e.optional("location")
	if location == "" || strings.Contains(location, "://") {
		return location
	}
	path := filepath.FromSlash(strings.ReplaceAll(location, `\`, "/"))
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(e.name), path)
}

// rootName follows XPath: a name with no prefix is in no namespace.
func rootName(e element) dom.Name {
	name := dom.Name{Qualified: e.required("root")}
	prefix, local, prefixed := strings.Cut(name.Qualified, ":")
	name.Local = name.Qualified
	if prefixed {
		name.Prefix, name.Local = prefix, local
		name.URI, _ = e.node.LookupPrefix(prefix)
	}
	switch {
	case name.Qualified == "":
	case !dom.IsNCName(name.Local) || prefixed && !dom.IsNCName(prefix):
		e.problemIn("root", "root is %q, but must be an element name such as h:ClinicalDocument", name.Qualified)
	case prefixed && name.URI == "":
		e.problemIn("root", "unknown namespace prefix %q", prefix)
	}
	return name
}

func (l *loader) document(e element) {
	if id := e.required("id"); id != "" {
		l.describeDocument(e, l.documentTarget(id))
	}
}

func (l *loader) describeDocument(e element, target *Target) {
	target.Defaults = e.defaults()
	target.TiedTo = e.optional("schema")
	if target.TiedTo != "" && l.set.Schemas[target.TiedTo] == nil {
		e.problemIn("schema", "unknown schema %q%s", target.TiedTo, hint(target.TiedTo, l.set.Schemas))
	}
	if target.At != (Position{}) {
		e.problem("duplicate document %q, first declared at %s", target.ID, target.At)
	} else {
		target.At = e.at()
	}
}

func (l *loader) documentTarget(id string) *Target {
	if l.set.Documents[id] == nil {
		l.set.Documents[id] = &Target{ID: id}
	}
	return l.set.Documents[id]
}
